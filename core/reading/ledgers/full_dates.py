"""What a ledger's days and months say that its years do not."""

from dataclasses import replace

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.life.calendar import Ledger
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.periods import with_periods
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.dates import into_year
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import MATERIAL, no_effect, setting

_FEWEST = 10
_SHORT_YEARS = 3


def with_full_dates(log: RowLog, columns: Columns, ledger: Ledger, settings: RecordSettings) -> Ledger:
    """The ledger as the settings ask for it, and a guess wherever they leave open something that matters."""
    gone = log.keep & np.isfinite(ledger.removed)
    if not gone.any():
        return ledger
    table = log.table
    end = _into_year(table, columns, role.REMOVED)
    has_days = settings.exact_dates or np.isfinite(end[gone]).sum() >= _FEWEST
    start = _into_year(table, columns, role.BUILT) if has_days else np.full(len(table), np.nan)
    ledger, start = with_periods(log, columns, ledger, start, end, settings.join_periods)
    if settings.exact_dates:
        if np.isnan(start).all() and np.isnan(end).all():
            log.warnings += no_effect(settings, "only years are known", "exact_dates")
        return replace(ledger, into_built=start, into_removed=end)
    if (dated := gone & log.keep & np.isfinite(start + end)).sum() >= _FEWEST:
        _ask_about_days(log, (ledger.removed - ledger.built)[dated], (end - start)[dated])
    return ledger


def _into_year(table: Table, columns: Columns, which: Role) -> Floats:
    """A joined table keeps only the years, so the days come from its parts."""

    def of(own: Table, header: str | None) -> Floats:
        return own.cached(("days", header), lambda: into_year(own, header)) if header else np.full(len(own), np.nan)

    return np.concatenate([of(own, headers.get(which.name)) for own, headers in table.parts_with(columns.headers)])


def _ask_about_days(log: RowLog, whole_ages: Floats, rest: Floats) -> None:
    """Days cancel out over many assets, unless they start in one season and end in another, or lives are short."""
    usual, shift = float(np.median(whole_ages)), float(rest.mean())
    if usual < _SHORT_YEARS or abs(shift) > MATERIAL / 2 * usual:
        choice = setting("Count lives to the day", SECTION, "exact_dates", True, "--exact-dates")
        log.guess("Lives are counted in calendar years, though the file has full dates.", "full-dates", choice)
