"""What a ledger's days and months say that its years do not: short lives, and rows that follow one another."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Floats, plural
from spanlife.core.life.calendar import Ledger
from spanlife.core.life.periods import find_sequels, join_sequels
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.dates import into_year
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import MATERIAL, Note, no_effect, setting

# Fewer full dates say nothing of the seasons.
_FEWEST = 10
# Whole years are too coarse for lives shorter than this.
_SHORT_YEARS = 3
# Dates that spread less than this over the year are bare years in a date's form.
_SAME_DAY = 0.01
# Of the removals: fewer successors than this are ordinary replacements.
_MANY_SEQUELS = 0.3


def with_full_dates(log: RowLog, columns: Columns, ledger: Ledger, settings: RecordSettings) -> Ledger:
    """The ledger as the settings ask for it, and a guess wherever they leave open something that matters."""
    gone = log.keep & np.isfinite(ledger.removed)
    if not gone.any():
        return ledger
    table = log.table
    end = _into_year(table, columns, role.REMOVED)
    has_days = settings.exact_dates or np.isfinite(end[gone]).sum() >= _FEWEST
    start = _into_year(table, columns, role.BUILT) if has_days else np.full(len(table), np.nan)
    ledger, start = _with_periods(log, columns, ledger, start, end, settings.join_periods)
    if settings.exact_dates:
        if np.isnan(start).all() and np.isnan(end).all():
            log.warnings += no_effect(settings, "only years are known", "exact_dates")
        return replace(ledger, into_built=start, into_removed=end)
    if (dated := gone & log.keep & np.isfinite(start + end)).sum() >= _FEWEST:
        # Days cancel out over many assets, unless they start in one season and end in another, or lives are short.
        usual = np.median((ledger.removed - ledger.built)[dated])
        shift = (end - start)[dated].mean()
        if usual < _SHORT_YEARS or abs(shift) > MATERIAL / 2 * usual:
            choice = setting("Count lives to the day", SECTION, "exact_dates", True, "--exact-dates")
            log.guess("Lives are counted in calendar years, though the file has full dates.", "full-dates", choice)
    return ledger


def _into_year(table: Table, columns: Columns, which: Role) -> Floats:
    """A joined table keeps only the years, so the days come from its parts."""

    def of(own: Table, header: str | None) -> Floats:
        return own.cached(("days", header), lambda: into_year(own, header)) if header else np.full(len(own), np.nan)

    return np.concatenate([of(own, headers.get(which.name)) for own, headers in table.parts_with(columns.headers)])


def _with_periods(
    log: RowLog, columns: Columns, ledger: Ledger, start: Floats, end: Floats, join: bool
) -> tuple[Ledger, Floats]:
    """The asset may be named by one part of the id; in a table with no id, by its first column."""
    table = log.table
    has_days = bool(np.isfinite(start).any())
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
