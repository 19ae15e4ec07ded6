from collections import defaultdict

import numpy as np
import pytest

from spanlife.core.condition.inspections import in_order


@pytest.mark.parametrize("seed", range(5))
def test_each_date_keeps_one_grade_unless_its_grades_clash(seed):
    asset, time, state = np.random.default_rng(seed).integers(0, [[12], [5], [2]], (3, 80))
    grades = defaultdict(list)
    for row in range(80):
        grades[asset[row], time[row]].append(row)
    agreed = sorted((*key, state[rows[0]]) for key, rows in grades.items() if len(set(state[rows])) == 1)
    clashing = sorted(row for rows in grades.values() if len(set(state[rows])) > 1 for row in rows)

    kept, left_out = in_order(np.arange(80), asset, time, state)
    assert list(zip(asset[kept], time[kept], state[kept], strict=True)) == agreed
    assert sorted(left_out) == clashing
