"""A table of any of the three kinds, turned into lifetimes."""

import datetime
from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from spanlife.core.common import Floats, InputError, Ints, Settings, plural
from spanlife.core.life.ledger import Ledger, Window
from spanlife.core.life.ledger_columns import LEDGER_ROLES, ledger_columns, no_removal_column
from spanlife.core.life.ledger_rows import DataCheck, find_duplicates, find_heaps, read_ledger
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import read_ended
from spanlife.core.tables.numbers import holds_numbers, numbers_or, read_numbers, require_numbers
from spanlife.core.tables.roles import Columns, assign_roles, find_column, list_headers
from spanlife.core.tables.table import Sieve, Skipped, Table

Kind = Literal["ledger", "age table", "lifetimes"]
ROLES: dict[Kind, tuple[role.Role, ...]] = {
    "ledger": LEDGER_ROLES,
    "age table": (role.AGE, role.REMAINING, role.DEMOLISHED),
    "lifetimes": (role.TIME, role.EVENT, role.CENSORED, role.ENTRY, role.COUNT, role.ID, role.REASON, role.COST),
}
_OLDEST_WHOLE_AGE = 2000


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

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError(f"the window's first year, {self.first_year}, is after its last, {self.last_year}")
        return self


@dataclass(frozen=True, eq=False)
class Records:
    """Lifetimes, each tied to its row of the table."""

    kind: Kind
    table: Table
    columns: Columns
    lifetimes: Lifetimes
    origin: Ints
    """The table's row behind each lifetime."""
    skipped: tuple[Skipped, ...]
    warnings: tuple[str, ...]
    ledger: Ledger | None = None
    window: Window | None = None
    check: DataCheck = field(default_factory=DataCheck)
    settings: RecordSettings = field(default_factory=RecordSettings)

    @property
    def unit(self) -> str:
        """Calendar data are in years; exact ages are in whatever their header says, if it says."""
        if self.kind != "lifetimes":
            return "years"
        header = self.columns[role.TIME].lower()
        named = (
            unit
            for unit in ("years", "months", "days", "hours", "seconds", "km", "cycles")
            if unit.rstrip("s") in header
        )
        return next(named, "time units")

    @property
    def rows_used(self) -> int:
        return len(self.table) + len(self.table.skipped) - len(self.skipped)

    def as_known_in(self, year: int) -> "Records":
        """With what the file records between the end of the window and this year."""
        if not (self.window and self.settings.last_year and year > self.window.last):
            return self
        whole = _from_ledger(self.table, self.settings.model_copy(update={"last_year": None}))
        return whole if whole.window and whole.window.last > self.window.last else self

    def labels(self, header: str) -> pd.Categorical:
        return self.table.labels(find_column(self.table, header))[self.origin].remove_unused_categories()

    def numbers(self, header: str) -> tuple[Floats, list[str]]:
        """A column's number for each lifetime, and any doubts about its decimal mark."""
        sieve = Sieve(self.table)
        return read_numbers(sieve, find_column(self.table, header))[self.origin], sieve.warnings[
            len(self.table.warnings) :
        ]


def guess_kind(table: Table) -> Kind:
    """An inventory often has columns such as "Age" and "Status" too, so beside a year built the content decides."""
    ledger, ages, exact = (assign_roles(table, ROLES[kind]) for kind in ROLES)
    if len(ages.headers) == 3 and (role.BUILT not in ledger or _lists_each_age(table, ages[role.AGE])):
        return "age table"
    if role.BUILT in ledger:
        event = exact.get(role.EVENT) or exact.get(role.CENSORED)
        if event and role.TIME in exact and role.REMOVED not in ledger and "built" not in table.options.columns:
            return "lifetimes" if (read_ended(table, event, role.EVENT in exact) == 1).any() else "ledger"
        return "ledger"
    if role.AGE in ages and role.REMAINING in ages:
        return "age table"
    if role.AGE in ages and len(table) > 10 and _lists_each_age(table, ages[role.AGE]) and role.COUNT not in exact:
        counts = [header for header in table.headers[:20] if header != ages[role.AGE] and holds_numbers(table, header)]
        if len(counts) > 1 and role.ENTRY not in exact and role.ID not in exact:
            return "age table"
    return "lifetimes" if role.TIME in exact else "ledger"


def _lists_each_age(table: Table, header: str) -> bool:
    """A row for each age, and not for each asset."""
    steps = np.abs(np.diff(read_numbers(Sieve(table), header)))
    return bool((steps == 1).sum() >= 0.8 * len(steps))


def columns_for(table: Table, kind: Kind) -> Columns:
    return ledger_columns(table)[0] if kind == "ledger" else assign_roles(table, ROLES[kind])


def read_records(table: Table, settings: RecordSettings | None = None) -> Records:
    """Life data from a ledger (one row an asset), an age table, or exact lifetimes."""
    settings = settings or RecordSettings()
    kind = settings.kind or guess_kind(table)
    return {"ledger": _from_ledger, "age table": _from_age_table, "lifetimes": _from_lifetimes}[kind](table, settings)


def _from_ledger(table: Table, settings: RecordSettings) -> Records:
    columns, doubts = ledger_columns(table)
    if role.BUILT not in columns:
        raise InputError(
            "No column was recognised as the year built (role 'built'), nor is this an age table (age, remaining, "
            f"demolished) or a table of lifetimes (time, event). Choose the columns from: {list_headers(table)}."
        )
    sieve = Sieve(table)
    sieve.warnings += doubts
    if role.REMOVED not in columns and "removed" not in table.options.columns and not table.layout.is_nbi:
        sieve.warnings.append(no_removal_column(table, columns))
    ledger, flagged = read_ledger(sieve, columns, settings.this_year or datetime.date.today().year)
    check = _check(sieve, columns, ledger, flagged, settings)
    if not sieve.keep.any():
        sieve.finish()
    window = _window(ledger.select(sieve.keep), settings, sieve.warnings)
    sieve.reject(ledger.removed_by < window.first, "removed before the window", columns.get(role.REMOVED))
    sieve.reject(ledger.built > window.last, "built after the window", columns[role.BUILT])
    skipped, warnings = sieve.finish()
    used = ledger.select(sieve.keep)
    origin = np.flatnonzero(sieve.keep)
    return Records(
        "ledger", table, columns, used.lifetimes(window), origin, skipped, warnings, used, window, check, settings
    )


def _check(
    sieve: Sieve, columns: Columns, ledger: Ledger, flagged: list[Skipped], settings: RecordSettings
) -> DataCheck:
    repeated = find_duplicates(sieve, columns, ledger)
    if settings.exclude_duplicates:
        sieve.reject(repeated, "repeats an earlier row's id", columns.get(role.ID))
    elif repeated.any():
        flagged = flagged + [
            Skipped(row, "repeats an earlier row's id; kept") for row in sieve.table.rows[repeated].tolist()
        ]
        sieve.warnings.append(f"Duplicate ids: {plural(repeated.sum(), 'row')}. They count until you exclude them.")
    heaps = find_heaps(ledger.built[sieve.keep])
    sieve.warnings[:0] = [
        f"{count:,} assets were built in {year}, far more than in the years around it. If that year stands for "
        "“unknown”, exclude it."
        for year, count in heaps.items()
        if year not in settings.exclude_built
    ]
    sieve.reject(np.isin(ledger.built, settings.exclude_built), "the year built is excluded", columns[role.BUILT])
    return DataCheck(tuple(sorted(flagged)), int(repeated.sum()), tuple(heaps))


def _window(ledger: Ledger, settings: RecordSettings, warnings: list[str]) -> Window:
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


def _from_age_table(table: Table, settings: RecordSettings) -> Records:
    columns = assign_roles(table, ROLES["age table"])
    columns.require(table, *ROLES["age table"])
    sieve = Sieve(table)
    age = require_numbers(sieve, columns[role.AGE], "the age", at_least=0)
    sieve.reject(
        (age % 1 != 0) | (age > _OLDEST_WHOLE_AGE), "the age is not a whole number of years", columns[role.AGE]
    )
    remaining, demolished = (
        numbers_or(0, sieve, columns[part], part.label) for part in (role.REMAINING, role.DEMOLISHED)
    )
    years = settings.years_covered
    if settings.first_year and settings.last_year:
        years = settings.last_year - settings.first_year + 1
    steps = np.diff(np.unique(age[sieve.keep]))
    if len(steps) > 1 and steps.min() > 1:
        sieve.warnings.append(
            "The ages are several years apart, and each row is read as one single age, not as a class."
        )
    skipped, warnings = sieve.finish()

    # The year of a demolition is not given, so an equal part of it goes to each year covered.
    rows = np.flatnonzero(sieve.keep)
    origin = np.tile(rows, years + 1)
    is_standing = np.arange(len(origin)) < len(rows)
    watched = np.repeat([years, *range(1, years + 1)], len(rows))
    ages = age[origin]
    lifetimes = Lifetimes(
        entry=np.maximum(ages + 0.5 - watched, 0),
        lower=np.where(is_standing, ages + 0.5, np.maximum(ages - 0.5, 0)),
        upper=np.where(is_standing, np.inf, ages + 0.5),
        count=np.where(is_standing, remaining[origin], demolished[origin] / years),
        whole_years=True,
    )
    filled = lifetimes.count > 0
    if not filled.any():
        raise InputError("The age table counts no assets.")
    return Records("age table", table, columns, lifetimes.select(filled), origin[filled], skipped, warnings)


def _from_lifetimes(table: Table, settings: RecordSettings) -> Records:
    columns = assign_roles(table, ROLES["lifetimes"])
    columns.require(table, role.TIME)
    sieve = Sieve(table)
    sieve.warnings += columns.doubts(role.TIME, role.EVENT)
    if role.BUILT in assign_roles(table, [role.BUILT]) and role.ENTRY not in columns:
        sieve.warnings.append(
            f"With no year removed, {columns[role.TIME]!r} was read as each asset's age at removal or today, with no "
            "observation window. If only recent removals are listed, the life comes out too long: add the year removed."
        )
    else:
        sieve.warnings += columns.overlooked(table, role.ENTRY, role.COUNT)
    time = require_numbers(sieve, columns[role.TIME], "the age", at_least=0)
    if header := columns.get(role.EVENT) or columns.get(role.CENSORED):
        event = read_ended(table, header, yes_means_ended=role.EVENT in columns)
        if set(table.distinct(header)[0]) == {"1", "2"}:
            raise InputError(f"{header!r} is coded 1 and 2. Write 1 for removed and 0 for standing.")
        sieve.reject(np.isnan(event), "the event says neither removed (1) nor standing (0)", header)
        if role.EVENT not in columns and not np.isnan(read_numbers(sieve, header)).all():
            sieve.warnings.append(
                f"In {header!r}, 1 was read as still standing. If 1 means removed, choose it as the event."
            )
    else:
        event = np.ones(len(table))
        flags = [header for header in columns.unused(table)[:30] if set(table.sample(header)) == {"0", "1"}]
        if flags and "event" not in table.options.columns:
            raise InputError(f"Does 1 in {flags[0]!r} mean removed? Choose it as the event or as standing, or none.")
        sieve.warnings.append("No event column was recognised, so every row counts as a removal.")
    entry = numbers_or(0, sieve, columns[role.ENTRY], "entry age") if role.ENTRY in columns else np.zeros(len(table))
    count = (
        require_numbers(sieve, columns[role.COUNT], "the count", positive=True)
        if role.COUNT in columns
        else np.ones(len(table))
    )
    sieve.reject(
        (time < entry) | ((time == entry) & (event == 1)), "the age is not above the entry age", columns[role.TIME]
    )
    sieve.reject((time > 1e30) | ((time > 0) & (time < 1e-30)), "the age is out of range", columns[role.TIME])
    if settings.first_year or settings.last_year:
        sieve.warnings.append(
            "The observation window does not apply to exact lifetimes; their entry ages stand in for it."
        )
    skipped, warnings = sieve.finish()
    origin = np.flatnonzero(sieve.keep)
    lifetimes = Lifetimes.exact(time[origin], event[origin], entry[origin], count[origin])
    return Records("lifetimes", table, columns, lifetimes, origin, skipped, warnings)
