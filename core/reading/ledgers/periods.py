"""Rows that follow one another under one id: replacements, or periods of one asset."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Bools, Floats, Ints, plural
from spanlife.core.life.calendar import DAY, Ledger
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.remarks import Note, setting

_SAME_DAY = 0.01
"""Dates that spread less than this over the year are bare years in a date's form."""
# Of the removals: fewer successors than this are ordinary replacements.
_MANY_SEQUELS = 0.3
# A weekend may lie between two periods.
_DAYS_APART = 4


def with_periods(
    log: RowLog, columns: Columns, ledger: Ledger, start: Floats, end: Floats, join: bool
) -> tuple[Ledger, Floats]:
    """The asset may be named by one part of the id; in a table with no id, by its first column."""
    table, has_days = log.table, bool(np.isfinite(start).any())
    keys = table.pieces(columns[role.ID]) if role.ID in columns else table.headers[: int(join or has_days)]
    keys = [key for key in keys if join or content(table, key).unique < 1]
    found = {key: _sequels(table.distinct(key)[1], ledger, start, end, log.keep) for key in keys}
    count, key = max(((int((sequels >= 0).sum()), key) for key, sequels in found.items()), default=(0, ""))
    if join and count:
        return _joined(log, ledger, start, found[key])
    if join:
        log.warn("No periods were joined: no row starts as another with its id ends. Check the id.")
    elif count > _MANY_SEQUELS * np.isfinite(ledger.removed[log.keep]).sum():
        text = f"In {plural(count, 'row')}, the removal starts another row with the same {key!r}."
        text += " Each counts as a replacement, but may only begin a new record of the same asset."
        # A successor in the same year is the usual thing; one on the same day is not.
        if has_days and np.nanstd(start) > _SAME_DAY:
            choice = setting("They are periods of one asset", SECTION, "join_periods", True, "--join-periods")
            log.guess(text, "periods", choice)
        else:
            log.note(text)
    return ledger, start


def _sequels(keys: Ints, ledger: Ledger, start: Floats, end: Floats, usable: Bools) -> Ints:
    """For each row, the one with its key that starts as it ends; or -1. Without days, the same year will do."""
    rows = np.flatnonzero(usable & (np.bincount(keys)[keys] > 1))
    rows = rows[np.lexsort((ledger.removed[rows], start[rows], ledger.built[rows], keys[rows]))]
    before, after = rows[:-1], rows[1:]
    years, days = ledger.built[after] - ledger.removed[before], start[after] - end[before]
    is_prompt = np.where(np.isnan(days), years == 0, np.abs(years + days) < _DAYS_APART * DAY)
    follows, sequels = (keys[before] == keys[after]) & is_prompt, np.full(len(keys), -1)
    sequels[before[follows]] = after[follows]
    return sequels


def _joined(log: RowLog, ledger: Ledger, start: Floats, sequels: Ints) -> tuple[Ledger, Floats]:
    """The last row of each run stands for the asset, with the first one's start."""
    first = np.arange(len(sequels))
    first[sequels[sequels >= 0]] = np.flatnonzero(sequels >= 0)
    while (first != first[first]).any():
        first = first[first]
    log.reject(sequels >= 0, Note("an earlier period of an asset that has a later row"))
    return replace(ledger, built=ledger.built[first]), start[first]
