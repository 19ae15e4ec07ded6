"""Lifetimes tied to the rows that they came from, and the settings that they were read with."""

from dataclasses import dataclass
from typing import Literal, Self

import pandas as pd
from pydantic import model_validator

from spanlife.core.common import Floats, InputError, Settings
from spanlife.core.life.data import LifeData
from spanlife.core.life.family_fits import Family
from spanlife.core.options import option
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import Columns, find_column
from spanlife.core.reading.tables.row_log import Reading, RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Skipped, doubts_in

MOST_GROUPS = 60
WINDOW_HELP = (
    "A ledger lists all that stands, but removals only for recent years. Each asset counts only at the ages that it "
    "passed through in these years. Too early a start makes the life come out too long."
)
Kind = Literal["ledger", "age table", "lifetimes"]


class RecordSettings(Settings):
    """How to read a table as life data. What is left at None is worked out from the table."""

    kind: Kind | None = option(None, "Kind of table", flag="--kind")
    first_year: int | None = option(
        None,
        "First year",
        flag="--observed FIRST-LAST",
        help="The years in which every removal was recorded.",
        ge=1000,
        le=2200,
    )
    last_year: int | None = option(None, "Last year", flag="--observed FIRST-LAST", ge=1000, le=2200)
    years_covered: int = option(1, "Years of demolitions in the table", help=WINDOW_HELP, ge=1, le=200)
    exclude_duplicates: bool = option(False, "Exclude duplicate ids", flag="--exclude-duplicates")
    exclude_built: tuple[int, ...] = option(
        (), "Exclude years built that stand for “unknown”", flag="--exclude-built YEAR"
    )
    vanished_are_transfers: bool = option(
        False, "Vanished ids were transferred or renumbered, not removed", flag="--transferred"
    )
    this_year: int | None = None
    """Later years are in the future. Fixed in a saved study, so that its numbers stay."""
    as_of: int | None = option(
        None,
        "The register is from",
        unset="Today",
        help="What the register dates later is a plan, and has not happened.",
        flag="--as-of YEAR",
        ge=1000,
        le=2200,
    )
    undated_in_window: bool = option(
        False,
        "Removals with no year fell within the window",
        flag="--undated-in-window",
        help="Otherwise their rows are set aside.",
    )
    exact_dates: bool = option(
        False,
        "Count lives to the day, where there are dates",
        flag="--exact-dates",
        help="Otherwise they are counted in calendar years.",
    )
    join_periods: bool = option(
        False, "A row that starts as one with its id ends is the same asset", flag="--join-periods"
    )
    family: Family | None = option(
        None,
        "Family of curves",
        help="It drives the headline, the life table and the renewal plan.",
        flag="--family",
        unset="Weibull",
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError(f"the window's first year, {self.first_year}, is after its last, {self.last_year}")
        return self


@dataclass(frozen=True, eq=False, kw_only=True)
class Records(LifeData):
    """Life data with the table that they came from, and what the reading had to say."""

    kind: Kind
    table: Table
    columns: Columns
    skipped: tuple[Skipped, ...]
    remarks: tuple[str, ...]
    settings: RecordSettings
    flagged: tuple[Skipped, ...] = ()
    """Rows that look wrong, but are kept until the user excludes them."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every remark but those on which columns were used."""
        return tuple(remark for remark in self.remarks if not isinstance(remark, Reading))

    @property
    def readings(self) -> list[Reading]:
        return [remark for remark in self.remarks if isinstance(remark, Reading)]

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(doubts_in(self.remarks))

    @property
    def family(self) -> Family:
        return self.settings.family or "weibull"

    @property
    def rows_used(self) -> int:
        return len(self.table) + len(self.table.skipped) - len(self.skipped)

    def group_labels(self, header: str | None) -> pd.Categorical | None:
        """Each row's value in the column that sorts the assets into groups."""
        if not header:
            return None
        labels = self.table.labels(find_column(self.table, header))
        count = len(labels[self.origin].unique())
        if count > MOST_GROUPS:
            raise InputError(f"{header!r} has {count:,} different values; groups are limited to {MOST_GROUPS}.")
        return labels

    def numbers(self, header: str) -> tuple[Floats, list[str]]:
        """A column's number for each lifetime, and any doubts about its decimal mark."""
        log = RowLog(self.table)
        values = read_numbers(log, find_column(self.table, header))
        return values[self.origin], log.warnings[len(self.table.warnings) :]
