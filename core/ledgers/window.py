"""Chooses the observation window, and judges it against the removals."""

import numpy as np

from spanlife.core.ledgers.calendar import Ledger, Window
from spanlife.core.ledgers.records import RecordSettings


def find_window(ledger: Ledger, settings: RecordSettings, warnings: list[str]) -> Window:
    recorded = ledger.recorded_window()
    last = settings.last_year or max(recorded.last, settings.first_year or 0)
    window = Window(settings.first_year or min(recorded.first, last), last)
    if np.isnan(ledger.removed).all() or not np.isnan(ledger.observed_from).any():
        return window
    if not (settings.first_year and settings.last_year):
        start = "the year given" if settings.first_year else "the first recorded removal"
        end = "the year given" if settings.last_year else "the latest year in the file"
        warnings.append(
            f"The observation window is taken as {window}, from {start} to {end}. Set it to the years in which "
            "every removal was recorded: the life depends on it."
        )
    # Years with no removals at all are believable only if few removals a year are usual.
    removals_a_year = np.count_nonzero(ledger.removed <= window.last) / max(
        min(window.last, recorded.last) - recorded.first + 1, 1
    )
    for silent, where in (
        (recorded.first - window.first, f"before {recorded.first}"),
        (window.last - recorded.last, f"after {recorded.last}"),
    ):
        if silent * removals_a_year > 7:
            warnings.append(
                f"The window is {window}, but no removal is recorded {where}. If records do not cover those years, "
                "the life comes out too long."
            )
    years = np.unique(ledger.removed[ledger.removed >= window.first])
    if (
        len(years) > 3
        and (gap := np.diff(years[: len(years) // 4 + 1], prepend=years[0])).max() * removals_a_year > 10
        and gap.max() > 4
    ):
        warnings.append(
            f"A few removals are dated long before the rest, which start in {years[gap.argmax()]:.0f}. If complete "
            "records start then, so should the window, or the life comes out too long."
        )
    return window
