"""Holds lifetimes against what any real stock of assets is like, and against the other readings of their file."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from spanlife.core.common import InputError, three_figures
from spanlife.core.life.answer import life_answer
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Answer, Change, changed, doubts_in, weigh

# The upper age of an asset that went in the year after it was built.
_FIRST_YEAR = 1.5
# So many removals in the first year are unlike any stock: of the removed, and of all.
_EARLY_OF_REMOVED = 0.3
_EARLY_OF_ALL = 0.1
_MOSTLY_EARLY = 0.7
# With so few survivors the file may list removals alone: where it marks them as standing, and where not.
_FEW_MARKED, _FEW_UNMARKED = 0.03, 0.1
Reader = Callable[[Sequence[Table], RecordSettings], Records]


def check_plausibility(log: RowLog, lifetimes: Lifetimes, marks_survivors: bool, is_calendar: bool) -> None:
    """`marks_survivors`: the file itself marks its survivors, so a few of them are no slip."""
    standing = lifetimes.assets - lifetimes.removed
    fewest = _FEW_MARKED if marks_survivors else _FEW_UNMARKED
    is_a_test_to_the_end = marks_survivors and not is_calendar
    if lifetimes.removed and standing <= fewest * lifetimes.assets and not is_a_test_to_the_end:
        how_many = f"All but {standing:,.0f} of these assets were" if standing else "Every asset here was"
        ages = lifetimes.select(lifetimes.is_removed).merged()
        usual = np.quantile(ages.age, 0.5, weights=ages.count, method="inverted_cdf")
        advice = "If others still stand, add them: with no survivors, the fitted life is often far too short."
        log.doubt(f"{how_many} removed, at a median age of {three_figures(usual)}. {advice}", "no-survivors")
    young = float(lifetimes.count[lifetimes.upper <= _FIRST_YEAR].sum())
    if is_calendar and young >= max(_EARLY_OF_REMOVED * lifetimes.removed, _EARLY_OF_ALL * lifetimes.assets, 3):
        advice = "Check that the two columns are the start and the end of service, and not of construction."
        log.doubt(f"{young:,.0f} assets were removed within about a year of being built. {advice}", "first-year")


def _is_unlike_any(records: Records) -> bool:
    """As the end of construction is: nearly every asset has one, or nearly every one is early."""
    topics, lifetimes = {doubt.topic for doubt in doubts_in(records.remarks)}, records.lifetimes
    is_early = lifetimes.count[lifetimes.upper <= _FIRST_YEAR].sum() > _MOSTLY_EARLY * lifetimes.removed
    return "first-year" in topics and bool(is_early or "no-survivors" in topics)


def weighed(records: Records, read: Reader, tables: Sequence[Table]) -> Records:
    """`read` made these records of the tables, and is tried with the other readings of each guess."""

    def answer(changes: Sequence[Change]) -> Answer:
        if not changes:
            return life_answer(records)
        other = read([table.changed(changes) for table in tables], changed(records.settings, SECTION, changes))
        if _is_unlike_any(other) and not _is_unlike_any(records):
            raise InputError("That reading is unlike any real stock of assets.")
        return life_answer(other)

    return replace(records, remarks=weigh(records.remarks, answer))
