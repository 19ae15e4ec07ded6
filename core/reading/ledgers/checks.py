"""Checks on a register's data, whatever its headers. Life and condition both run them."""

from collections.abc import Sequence

import numpy as np

from spanlife.core.common import Bools, Floats, Ints, plural
from spanlife.core.life.calendar import find_heaps
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.statuses import MEANINGS, MOST_CODES, Status, fate_choices
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import setting

# A stand-in for "unknown" is written in a few ways at most, where a real batch has many different dates.
_FEW_DATES = 12
# Where fewer rows than this have a status that is understood, the column may be no status at all.
_FEW_UNDERSTOOD = 0.05


def check_years_built(log: RowLog, header: str, built: Floats, excluded: Sequence[int], rows: Bools) -> None:
    """Asks about each year that may stand for "unknown". `rows` has one for each asset."""
    for year, count in find_heaps(built[rows & np.isfinite(built)]).items():
        is_a_batch = len(log.table.values_in(header, built == year)) > _FEW_DATES and year % 100 not in (99, 0, 1)
        if year not in excluded and not is_a_batch:
            text = f"{count:,} assets were built in {year}, far more than in the years around it."
            choice = setting(f"Exclude {year}", SECTION, "exclude_built", [*excluded, year], f"--exclude-built {year}")
            log.guess(f"{text} That year may stand for “unknown”.", f"heap-{year}", choice)


def check_statuses(log: RowLog, header: str | None, says: Ints, undated: Bools) -> None:
    """`undated` rows have nothing but their status to say whether they stand."""
    if not (header and (unclear := log.keep & undated & (says == Status.UNCLEAR)).any()):
        return
    table = log.table
    counts = log.table.labels(header)[unclear].value_counts()
    values = list(counts[counts > 0].sort_values(ascending=False, kind="stable").index)
    text = f"The status of {plural(unclear.sum(), 'row')} is not understood ({quoted(values, 4)})."
    text += " With no year removed, they count as standing."
    if np.isin(says, list(MEANINGS.values())).mean() >= _FEW_UNDERSTOOD:
        log.guess(text, "statuses", *fate_choices(table, values, "never-built", "removed"))
    elif undated.all() and 1 < len(values) <= MOST_CODES:
        choices = (table.meaning_choice(f"{value!r} means removed", [value], "removed") for value in values[:3])
        log.doubt(text, "statuses", *choices, table.meaning_choice("They all stand", values, "standing"))
    else:
        log.note(f"Statuses such as {quoted(values, 4)} are not understood, and are not used.")
