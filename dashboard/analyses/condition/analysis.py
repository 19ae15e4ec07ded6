"""Condition of the study's assets."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, plural
from spanlife.core.condition.by_age import ByAge
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.forecast import BackTest, Stock, Upkeep, chain_of
from spanlife.core.options import option
from spanlife.core.reading.inspections.read import SECTION, InspectionRecords
from spanlife.core.reading.ledgers.records import MOST_GROUPS, RecordSettings
from spanlife.core.remarks import Note, no_effect
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

_LEDGER = About("ledger")


class Options(grades.GradeOptions):
    year: Annotated[int | None, About("ledger", ledger.EDITIONS)] = option(
        None, "Forecast from", flag="--year YEAR", unset="The last inspection's", ge=1000, le=2200
    )
    horizon: int = option(20, "Years ahead", step=5, flag="--horizon N", ge=1, le=100)
    group: Annotated[str | None, _LEDGER] = option(None, "Compare groups by", flag="--group HEADER")
    unit_cost: Annotated[float | None, _LEDGER] = option(
        None,
        "Cost of a repair",
        step=1000.0,
        unset="Count repairs",
        flag="--unit-cost AMOUNT",
        help="Of restoring one poor asset, or one unit of its size.",
        gt=0,
        le=1e15,
    )
    size: Annotated[str | None, _LEDGER] = option(
        None, "For each", flag="--size HEADER", help="The column that the unit cost is multiplied by."
    )
    budget: Annotated[float | None, _LEDGER] = option(
        None, "Yearly budget", flag="--budget AMOUNT", help="With no unit cost, a number of repairs.", ge=0
    )
    target_share: Annotated[float | None, _LEDGER] = option(
        None, "Target share poor", unit="%", unset="Today's", flag="--target-share SHARE", ge=0, le=1
    )
    """By default, today's share."""
    target_year: Annotated[int | None, _LEDGER] = option(
        None, "By", flag="--target-year YEAR", help="The year by which the target is to be met."
    )


SECTIONS: Sections = {SECTION: Options, **ledger.SECTIONS}


def _chains(
    found: InspectionRecords, groups: dict[str, Bools], first: int | None, last: int | None
) -> dict[str, Chain | None]:
    return {name: chain_of(found.of_assets(members), first, last) for name, members in groups.items()}


def _groups(found: InspectionRecords, header: str) -> dict[str, Bools]:
    labels = found.column(header)
    if len(names := labels.value_counts().index) > MOST_GROUPS:
        raise InputError(f"{header!r} has {len(names):,} different values; groups are limited to {MOST_GROUPS}.")
    return {name: (labels == name).to_numpy() for name in names}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    options: Options
    found: InspectionRecords
    chain: Chain | None
    """None where assets have one inspection each."""
    stock: Stock
    example: str | None

    @property
    def counts(self) -> Floats:
        return np.bincount(self.stock.state, minlength=len(self.found.states))

    @property
    def years(self) -> Floats:
        return self.stock.year + np.arange(self.options.horizon + 1)

    def by_grade(self, with_repairs: bool) -> Floats:
        assert self.chain is not None
        return self.stock.by_grade(self.chain.matrix(with_repairs), self.options.horizon)

    @cached_property
    def ages(self) -> Floats:
        listed = self.found.assets.iloc[self.stock.assets]
        built = listed["built"].fillna(self.stock.year - np.nan_to_num(self.stock.since) - listed["age"]).to_numpy()
        return np.where((built <= self.stock.year) & (built > 1000), self.stock.year - built + 0.5, np.nan)

    def by_age_of(self, members: Bools | None = None) -> ByAge:
        rows = np.isfinite(self.ages) & (True if members is None else members[self.stock.assets])
        return ByAge(len(self.found.states), self.ages[rows], self.stock.state[rows])

    @cached_property
    def by_age(self) -> ByAge:
        return self.by_age_of()

    @cached_property
    def back_test(self) -> BackTest | None:
        return grades.chain_test(self.bench) if self.chain else None

    def groups(self) -> dict[str, Bools]:
        return (
            self.bench.call("condition groups", _groups, self.found, self.options.group) if self.options.group else {}
        )

    def group_chains(self) -> dict[str, Chain | None]:
        return _chains(self.found, self.groups(), self.options.first_year, self.options.last_year)

    def _costs(self) -> tuple[Floats, list[str]]:
        options = self.options
        if not (options.unit_cost and options.size):
            return np.full(len(self.stock.assets), options.unit_cost or 1.0), []
        sizes = self.bench.call("sizes", InspectionRecords.column, self.found, options.size, True).to_numpy()[
            self.stock.assets
        ]
        if not (known := sizes > 0).any():
            raise InputError(f"No asset has a number above zero in {options.size!r}.")
        lacking = (
            f"{options.size!r} is missing or zero for {plural((~known).sum(), 'asset')}. The others' mean is used."
        )
        return options.unit_cost * np.where(known, sizes, sizes[known].mean()), [lacking] * (not known.all())

    @cached_property
    def upkeep(self) -> Upkeep:
        assert self.chain is not None
        return Upkeep.of(self.chain, self.stock, self._costs()[0])

    @cached_property
    def target(self) -> tuple[float, int, float]:
        """The share poor, its year, and the budget that meets it."""
        share = self.counts[-1] / self.counts.sum() if self.options.target_share is None else self.options.target_share
        year = self.options.target_year or int(self.years[-1])
        if not 0 < year - self.stock.year <= 200:
            raise InputError(f"The target's year must be from {self.stock.year + 1} to {self.stock.year + 200}.")
        return float(share), year, self.upkeep.budget_for(share, year - self.stock.year)

    def _at_stake(self, chain: Chain) -> str:
        share, year, _ = self.target
        poor = self.stock.by_grade(chain.matrix(True), self.options.horizon)[-1, -1]
        needed = Upkeep.of(chain, self.stock, self._costs()[0]).budget_for(share, year - self.stock.year)
        unit = "" if self.options.unit_cost else " repairs"
        return f", {poor:,.0f} poor by {self.years[-1]}, and {number(needed)}{unit} needed a year"

    def _on_histories(self, chain: Chain) -> list[str]:
        remarks = grades.on_the_chain(self.bench, chain, self._at_stake)
        if self.back_test is None:
            remarks.append(
                "There is no back-test: it needs pairs of inspections that end five years before the last. A "
                "third edition would give one."
            )
        if chain.pairs < 100:
            remarks.append(f"The fit rests on only {chain.pairs} pairs of inspections. Go by the intervals.")
        if stale := int((self.stock.since > 10).sum()):
            remarks.append(
                f"Not inspected for over ten years, and perhaps gone: {plural(stale, 'asset')}. They are forecast "
                "all the same."
            )
        return [
            *remarks,
            *self._costs()[1],
            Note("Inspectors' scatter counts as drops and repairs, so the figures with no repairs are pessimistic."),
        ]

    def _on_one_inspection(self) -> list[str]:
        remarks = [
            "One inspection of each asset gives no time to poor, since the worst have been repaired or removed. "
            "A second edition would give it."
        ]
        if not len(self.by_age.age):
            return [*remarks, "With no year built, there is no picture by age."]
        if unknown := int(np.isnan(self.ages).sum()):
            remarks.append(
                f"With no year built, and left out of the picture by age and its forecast: {plural(unknown, 'asset')}."
            )
        return remarks + ["The share poor does not rise with age here, so there is no forecast."] * (
            self.by_age.poor is None
        )

    def _idle_options(self) -> list[Note]:
        if self.chain is None:
            of_histories = ("first_year", "last_year", "unit_cost", "size", "budget", "target_share", "target_year")
            return no_effect(self.options, "it needs two or more inspections of an asset", *of_histories)
        if not self.example and self.bench.study.options("ledger", RecordSettings).exclude_built:
            return [Note("Excluding years built has no effect on the forecast, which goes by grades alone.")]
        return []

    @property
    def warnings(self) -> list[str]:
        own = self._on_histories(self.chain) if self.chain else self._on_one_inspection()
        if not self.options.year and np.isnan(self.found.time).all():
            own.append(
                f"The grades have no date, and are taken as those of {self.stock.year}. Set the year if that is wrong."
            )
        return [*self.found.remarks, *own, *self._idle_options()]


def usual_year(bench: Workbench, found: InspectionRecords) -> int:
    """Of the last inspection; or else of the newest asset, or of the file's name if that is later."""
    if np.isfinite(found.time).any():
        return round(float(np.nanmax(found.time)))
    this_year = bench.study.settings.get("ledger", {}).get("this_year") or datetime.date.today().year
    named = [int(year) for year in re.findall(r"(?<!\d)20\d\d(?!\d)", found.tables[-1].title)]
    return int(
        max(
            (year for year in [*found.assets["built"].dropna().unique(), *named] if year <= this_year),
            default=this_year,
        )
    )


def run(bench: Workbench) -> Outcome:
    options, found, chain = bench.study.options(SECTION, Options), grades.inspections(bench), grades.chain(bench)
    if chain is None and (options.first_year or options.last_year) and len(found.pairs):
        raise InputError("The years to fit on hold too few pairs of inspections. Widen them.")
    stock = bench.call("graded stock", Stock.at, found, options.year or usual_year(bench, found))
    example = None if ledger.slots(bench.study) else "Simulated inspections of 700 bridges. No figure in them is real."
    return Outcome(bench, options, found, chain, stock, example)


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options(SECTION, Options).model_dump(mode="json") | bench.reading(*ledger.slots(bench.study))
