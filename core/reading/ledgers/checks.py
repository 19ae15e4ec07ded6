"""Checks on a register's data, whatever its headers. Life and condition both run them."""

from collections.abc import Sequence

import numpy as np

from spanlife.core.common import Bools, Floats, Ints, plural
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.statuses import MEANINGS, MOST_CODES, Status, Statuses
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.remarks import setting

_FILLER_YEARS = (1800, 1899, 1900, 1901)


def find_heaps(built: Floats) -> dict[int, int]:
    """Years with far more assets than their neighbours, as when one stands in for "unknown"."""
    if not len(built):
        return {}
    years: Ints = built.astype(int)
    counts = np.bincount(years, minlength=years.max() + 6)
    heaps = {}
    for year in np.flatnonzero(counts >= 5).tolist():
        nearby = np.sort(np.delete(counts[year - 5 : year + 6], 5))
        if year in _FILLER_YEARS:
            heaped = counts[year] > 5 * (nearby[-3] + 1)
        else:
            heaped = counts[year] > max(4 * (nearby[-2] + 3), 0.02 * len(years)) and np.count_nonzero(counts) > 15
        if heaped:
            heaps[year] = int(counts[year])
    return heaps


# A stand-in for "unknown" is written in a few ways at most, where a real batch has many different dates.
_FEW_DATES = 12
# Where fewer rows than this have a status that is understood, the column may be no status at all.
_FEW_UNDERSTOOD = 0.05


def check_years_built(log: RowLog, header: str, built: Floats, excluded: Sequence[int], rows: Bools) -> list[int]:
    """Asks about each year that may stand for "unknown", and returns those years. `rows` has one for each asset."""
    table, years = log.table, []
    for year, count in find_heaps(built[rows & np.isfinite(built)]).items():
        spellings = table.text(header, table.positions[built == year]).unique()
        if len(spellings) > _FEW_DATES and year % 100 not in (99, 0, 1):
            continue
        years.append(year)
        if year not in excluded:
            log.guess(
                f"{count:,} assets were built in {year}, far more than in the years around it. That year may stand "
                "for “unknown”.",
                f"heap-{year}",
                setting(f"Exclude {year}", SECTION, "exclude_built", [*excluded, year], f"--exclude-built {year}"),
            )
    return years


def check_statuses(log: RowLog, header: str | None, statuses: Statuses, undated: Bools) -> None:
    """`undated` rows have nothing but their status to say whether they stand."""
    says, table = statuses.of_row, log.table
    if not (header and (unclear := log.keep & undated & (says == Status.UNCLEAR)).any()):
        return
    values = statuses.values_in(unclear)
    quoted = ", ".join(map(repr, values[:4]))
    text = (
        f"The status of {plural(unclear.sum(), 'row')} is not understood ({quoted}). With no year removed, they count "
        "as standing."
    )
    if np.isin(says, list(MEANINGS.values())).mean() >= _FEW_UNDERSTOOD:
        never = table.meaning_choice("They never stood", values, "never-built")
        log.guess(text, "statuses", never, table.meaning_choice("They were removed", values, "removed"))
    elif undated.all() and 1 < len(values) <= MOST_CODES:
        choices = (table.meaning_choice(f"{value!r} means removed", [value], "removed") for value in values[:3])
        log.doubt(text, "statuses", *choices, table.meaning_choice("They all stand", values, "standing"))
    else:
        log.note(f"Statuses such as {quoted} are not understood, and are not used.")
