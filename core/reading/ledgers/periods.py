"""Rows that follow one another under one id: replacements, or periods of one asset."""

import numpy as np

from spanlife.core.common import Floats, plural
from spanlife.core.life.calendar import Ledger
from spanlife.core.life.periods import find_sequels, join_sequels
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


def with_periods(
    log: RowLog, columns: Columns, ledger: Ledger, start: Floats, end: Floats, join: bool
) -> tuple[Ledger, Floats]:
    """The asset may be named by one part of the id; in a table with no id, by its first column."""
    table, has_days = log.table, bool(np.isfinite(start).any())
    keys = table.pieces(columns[role.ID]) if role.ID in columns else table.headers[: int(join or has_days)]
    keys = [key for key in keys if join or content(table, key).unique < 1]
    found = {key: find_sequels(table.distinct(key)[1], ledger, start, end, log.keep) for key in keys}
    count, key = max(((int((sequels >= 0).sum()), key) for key, sequels in found.items()), default=(0, ""))
    if join and count:
        log.reject(found[key] >= 0, Note("an earlier period of an asset that has a later row"))
        return join_sequels(ledger, start, found[key])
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
