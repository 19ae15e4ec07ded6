import numpy as np
import pandas as pd
import pytest
from support.grades import GRADES, LONG, YEARS, long_form, read

from spanlife.core.common import InputError
from spanlife.core.remarks import doubts_in


def test_bare_numbers_are_asked_about_and_an_index_needs_its_cuts():
    (doubt,) = doubts_in(read(long_form(YEARS, GRADES, "321")).remarks)
    assert [choice.option for choice in doubt.choices] == ["--grades 1,2,3", "--grades 3,2,1"]
    with pytest.raises(InputError, match="is an index, from 40 to 99"):
        read(LONG.assign(grade=40 + np.arange(len(LONG)) % 60))


@pytest.mark.parametrize(
    ("header", "grades", "poor", "states"),
    [
        ("判定区分", "Ⅰ Ⅱ Ⅲ Ⅳ", "Ⅳ", [0, 1, 2, 3]),
        ("등급", "A C D E", "E", [0, 2, 3, 4]),
        ("grade", "good fair poor critical", "critical", [0, 1, 2, 3]),
        ("grade", "good fair poor critical", "fair", [0, 1, 1, 1]),
        ("grade", "good fair poor bad", "bad", [0, 1, 2, 3]),
        ("deck rating", "8 6 5 3", "5", [0, 1, 2, 2]),
        ("deck rating", "8 5 4 3", "3", [0, 1, 2, 3]),
    ],
)
def test_poor_starts_at_the_named_grade_of_a_known_scale(header, grades, poor, states):
    found = read(pd.DataFrame({"id": list("abcd"), header: grades.split()}), poor=poor)
    assert (found.state.tolist(), len(found.states)) == (states, states[-1] + 1)


def test_a_measure_of_damage_has_no_top_but_its_placeholder_is_listed():
    found = read("id,grade\nA,1.2\nB,3\nC,11.5\nD,99.9\n", cuts=(2.5, 4))
    assert (found.state.tolist(), [entry.value for entry in found.skipped]) == ([0, 1, 2], ["99.9"])


def test_no_damage_is_a_grade():
    assert read("id,grade\nA,0\nB,0\nC,12\nD,54\n", cuts=(10, 25)).state.tolist() == [0, 0, 1, 2]


def test_one_cut_that_makes_most_poor_asks_which_end_is_good():
    text = "id,grade\nA,1.2\nB,2.1\nC,2.4\nD,3.6\n"
    (doubt,) = doubts_in(read(text, cuts=(3,)).remarks)
    assert doubt.choices[1].option == "--good-end low"
    found = read(text, cuts=(3,), good_end="low")
    assert (found.state.tolist(), doubts_in(found.remarks)) == ([0, 0, 0, 1], [])


def test_a_rare_zero_in_an_index_is_asked_about():
    frame = long_form(YEARS, GRADES, "123").assign(grade=lambda rows: rows["grade"].mask(rows.index % 50 == 0, "0"))
    (doubt,) = doubts_in(read(frame, cuts=(1.5, 2.5)).remarks)
    assert doubt.choices[0].option == "--ungraded 0"
    assert len(read(frame, cuts=(1.5, 2.5), ungraded=("0",)).state) == 0.98 * len(frame)
