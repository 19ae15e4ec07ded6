"""Condition of the study's assets."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import pandas as pd

from spanlife.core.common import Bools, Floats, InputError, plural
from spanlife.core.condition.budget import BudgetRange, Upkeep, budget_range
from spanlife.core.condition.by_age import ByAge
from spanlife.core.condition.chain import Chain
from spanlife.core.condition.fitting import ConditionModel, chain_of
from spanlife.core.condition.forecast import BackTest, Forecast, Stock
from spanlife.core.options import option
from spanlife.core.reading.inspections.read import SECTION, InspectionRecords
from spanlife.core.reading.ledgers.records import MOST_GROUPS
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Note, no_effect
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.grade_remarks import on_the_model
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

_LEDGER = About("ledger")
_FURTHEST_TARGET, _STALE_YEARS = 200, 10


class Options(grades.GradeOptions):
    horizon: int = option(20, "Years ahead", step=5, flag="--horizon N", ge=1, le=100)
    group: Annotated[str | None, _LEDGER] = option(None, "Compare groups by", flag="--group HEADER")
    by_size: Annotated[bool, _LEDGER] = option(False, "Chart the share by size, not by number")
    rank_by: Annotated[str | None, _LEDGER] = option(
        None,
        "Among equals, rank by",
        flag="--rank-by HEADER",
        unset="Size, or else traffic",
        help="A column of numbers. Of assets that are as likely to be poor, the largest in it comes first.",
    )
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


def _groups(found: InspectionRecords, header: str) -> dict[str, Bools]:
    labels = pd.Series(found.listing.values(header, Table.labels))
    if len(names := labels.value_counts().index) > MOST_GROUPS:
        raise InputError(f"{header!r} has {len(names):,} different values; groups are limited to {MOST_GROUPS}.")
    return {name: (labels == name).to_numpy() for name in names}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    options: Options
    found: InspectionRecords
    model: ConditionModel | None
    """None where assets have one inspection each."""
    stock: Stock
    example: str | None

    @property
    def chain(self) -> Chain | None:
        return self.model.chain if self.model else None

    @property
    def counts(self) -> Floats:
        return np.bincount(self.stock.state, minlength=len(self.found.states))

    @property
    def years(self) -> Floats:
        return self.stock.year + np.arange(self.options.horizon + 1)

    @cached_property
    def size_header(self) -> str | None:
        return grades.size_header(self.bench)

    @cached_property
    def sizes(self) -> grades.Amounts:
        return grades.amounts(self.bench, "size", self.size_header)

    def share_in(self, state: int, by_size: bool) -> float:
        weights = self.sizes.values[self.stock.assets] if by_size else None
        return float(np.average(self.stock.state == state % len(self.counts), weights=weights))

    def _forecast_of(self, chain: Chain, weights: Floats | None = None) -> Forecast:
        return Forecast(self.stock, chain, None if weights is None else weights[self.stock.assets])

    @cached_property
    def forecast(self) -> Forecast:
        """By number."""
        assert self.chain is not None
        return self._forecast_of(self.chain)

    @cached_property
    def forecast_by_size(self) -> Forecast:
        return self._forecast_of(self.forecast.chain, self.sizes.values)

    def by_grade(self, with_upkeep: bool) -> Floats:
        return self.forecast.by_grade(self.options.horizon, with_upkeep)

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
        return grades.chain_test(self.bench, self.chain) if self.chain else None

    def groups(self) -> dict[str, Bools]:
        return (
            self.bench.call("condition groups", _groups, self.found, self.options.group) if self.options.group else {}
        )

    def group_chains(self) -> dict[str, Chain | None]:
        """With the parts of the whole stock's model, and rates of their own."""
        if self.chain is None or self.chain.is_assumed:
            return {}
        years = self.options.first_year, self.options.last_year
        return {name: chain_of(self.found.of_assets(own), *years, self.chain) for name, own in self.groups().items()}

    def _forecasts(self, chain: Chain) -> tuple[Forecast, Forecast]:
        """By number, and by the cost of repair."""
        options = self.options
        sizes = self.sizes.values if options.size and options.unit_cost else np.ones(len(self.found.assets))
        return self._forecast_of(chain), self._forecast_of(chain, sizes * (options.unit_cost or 1))

    @cached_property
    def upkeep(self) -> Upkeep:
        return Upkeep(*self._forecasts(self.forecast.chain))

    def _target_for(self, forecast: Forecast) -> tuple[float, int]:
        share = forecast.inspected[:, -1].mean() if self.options.target_share is None else self.options.target_share
        year = self.options.target_year or int(self.years[-1])
        if not 0 < year - self.stock.year <= _FURTHEST_TARGET:
            raise InputError(
                f"The target's year must be from {self.stock.year + 1} to {self.stock.year + _FURTHEST_TARGET}."
            )
        return float(share), year

    @property
    def target(self) -> tuple[float, int]:
        """The share poor, by number, and its year."""
        return self._target_for(self.forecast)

    @cached_property
    def budget(self) -> BudgetRange:
        assert self.model is not None
        share, year = self.target
        return budget_range(self.model, *self._forecasts(self.model.chain), share, year - self.stock.year)

    def _at_stake(self, chain: Chain) -> str:
        by_count, by_cost = self._forecasts(chain)
        share, year = self._target_for(by_count)
        needed = Upkeep(by_count, by_cost).budget_for(share, year - self.stock.year)
        poor = by_count.by_grade(self.options.horizon, chain.knows_upkeep)[-1, -1]
        unit = "" if self.options.unit_cost else " repairs"
        return f", {poor:,.0f} poor by {self.years[-1]}, and {number(needed)}{unit} needed a year"

    def _on_histories(self, model: ConditionModel) -> list[str]:
        remarks = on_the_model(self.bench, model, self._at_stake)
        if not (model.halves or model.chain.is_assumed):
            remarks.append(
                "The years cannot be halved, so the budget's range is the fit's 95 % interval alone. It understates "
                "how far upkeep and grading can change."
            )
        if stale := int((self.stock.since > _STALE_YEARS).sum()):
            remarks.append(
                f"Not inspected for over ten years, and perhaps gone: {plural(stale, 'asset')}. They are forecast "
                "all the same."
            )
        if model.chain.misgrading:
            truly = self.forecast.inspected[:, -1].sum()
            remarks.append(Note(f"The forecast is of true grades. About {truly:,.0f} were truly poor when last seen."))
        return remarks

    def _on_one_inspection(self) -> list[str]:
        remarks = [
            "One inspection of each asset gives no time to poor, since the worst have been repaired or removed. "
            "A second edition would give it, or you can assume the years in each grade."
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
            of_histories = ("model", "first_year", "last_year", "unit_cost", "budget", "target_share", "target_year")
            return no_effect(self.options, "it needs two or more inspections of an asset", *of_histories)
        return []

    @cached_property
    def warnings(self) -> list[str]:
        own = self._on_histories(self.model) if self.model else self._on_one_inspection()
        if not self.options.year and np.isnan(self.found.time).all():
            own.append(
                f"The grades have no date, and are taken as those of {self.stock.year}. Set the year if that is wrong."
            )
        return [*self.found.remarks, *own, *self.sizes.remarks, *self._idle_options()]


def run(bench: Workbench) -> Outcome:
    options, found = bench.study.options(SECTION, Options), grades.inspections(bench)
    inputs = bench, options, found, grades.condition_model(bench), grades.graded_stock(bench), grades.described(bench)
    return bench.call("condition", Outcome, *inputs)


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options(SECTION, Options).model_dump(mode="json") | bench.reading(*ledger.slots(bench.study))
