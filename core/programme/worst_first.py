"""The usual rule: spend only on poor assets, by the treatment that lifts them highest, on an equal share of each."""

from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.programme.problem import Problem


class Course(NamedTuple):
    """By year."""

    share_poor: Floats
    spent: Floats


def worst_first(problem: Problem, budgets: Floats) -> Course:
    """A budget of 0 does nothing but what is committed, and an infinite one restores every poor asset."""
    classes, cure = problem.classes, problem.treatments[problem.cure]
    held, course = (
        np.zeros(classes.entering[:, :, 0].shape),
        Course(classes.held_poor.copy(), problem.committed_costs * 1.0),
    )
    for year in range(problem.horizon):
        held = held + classes.entering[:, :, year]
        money = budgets[year] - course.spent[year]
        if problem.carries_over:  # it keeps back what later commitments will need
            money = np.min(np.cumsum(budgets - course.spent)[year:])
        needed = held[0, :, -1].sum() * cure.unit_cost
        share = float(np.clip(money / max(needed, 1e-100), 0, 1))
        treated = share * held[:, :, -1]
        held[:, :, -1] -= treated
        decay = problem.decay[:, year]
        held = np.einsum("wci,wcij->wcj", held, np.array([decay, decay]) if year else classes.untreated)
        held += treated[:, :, None] * decay[:, cure.target]
        course.spent[year] += share * needed
        course.share_poor[year] += held[1, :, -1].sum()
    return course
