"""Lifetimes tied to the rows that they came from, and the settings that they were read with."""

from dataclasses import dataclass, field
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from spanlife.core.common import Floats, InputError, Settings
from spanlife.core.life.data import LifeData
from spanlife.core.life.family_fits import Family
from spanlife.core.reading.ledgers import SECTION as SECTION
from spanlife.core.reading.ledgers.rows import DataCheck
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import Columns, find_column
from spanlife.core.reading.tables.sieve import Reading, Sieve
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Skipped, doubts_in

MOST_GROUPS = 60
Kind = Literal["ledger", "age table", "lifetimes"]


class RecordSettings(Settings):
    """How to read a table as life data. What is left at None is worked out from the table."""

    kind: Kind | None = None
    first_year: int | None = Field(None, ge=1000, le=2200)
    last_year: int | None = Field(None, ge=1000, le=2200)
    years_covered: int = Field(1, ge=1, le=200)
    """How many years of demolitions an age table holds."""
    exclude_duplicates: bool = False
    exclude_built: tuple[int, ...] = ()
    vanished_are_transfers: bool = False
    """Between editions: an id that vanishes has left the register, and was not removed."""
    this_year: int | None = None
    """Later years are in the future. Fixed in a saved study, so that its numbers stay."""
    as_of: int | None = Field(None, ge=1000, le=2200)
    """The register's own date. What it dates later is a plan."""
    undated_in_window: bool = False
    """A removal with no year fell somewhere within the window. Otherwise its row is set aside."""
    exact_dates: bool = False
    """Count lives to the day where the file has full dates, and not in calendar years."""
    join_periods: bool = False
    """A row that starts as another with its id ends goes on with the same asset."""
    family: Family | None = None
    """The family of curves to fit. Unless chosen, it is the Weibull, and a misfit is a doubt."""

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
    check: DataCheck = field(default_factory=DataCheck)
    settings: RecordSettings = field(default_factory=RecordSettings)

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
        sieve = Sieve(self.table)
        known_remarks = len(sieve.warnings)
        values = read_numbers(sieve, find_column(self.table, header))
        return values[self.origin], sieve.warnings[known_remarks:]


def age_unit(header: str) -> str:
    units = ("years", "months", "days", "hours", "seconds", "km", "cycles")
    return next((unit for unit in units if unit.rstrip("s") in header.lower()), "time units")
