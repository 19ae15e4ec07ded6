"""Survivor curves for the study's plant accounts."""

from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.options import option
from spanlife.core.plant.account_fit import AccountFit, band_analysis, fit_account
from spanlife.core.plant.accounts import Accounts
from spanlife.core.plant.own_set import OwnCurve, own_set
from spanlife.core.remarks import no_effect
from spanlife.dashboard.inputs.curve.source import chosen_curve, curve_set
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.study.ties import Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(plant.PlantOptions):
    account: Annotated[str | None, plant.ACCOUNTS] = option(None, "Account")
    curve: Annotated[CurveChoice, plant.ACCOUNTS] = CurveChoice()
    """One that the user tries by hand."""
    also: tuple[str, ...] = option((), "At their best life", help="Further families and Iowa curves to draw.")
    band_years: int = option(
        10,
        "Years in a band",
        flag="--bands YEARS",
        help="Rolling and shrinking bands of this width are fitted too.",
        ge=1,
        le=50,
    )
    weight: Annotated[float | None, plant.ACCOUNTS] = Field(None, gt=0, lt=1)
    own_curves: int = option(3, "Curves in your own set", ge=1, le=33)
    paper_accounts: bool = option(False, "Test Oh, Rhee and Kim's 25 accounts instead")
    gallery: str = option("R", "Family")


SECTIONS: Sections = {**plant.SECTIONS, plant.SECTION: Options, "curves-put-by": Annotated[dict, plant.ACCOUNTS]}


@dataclass(frozen=True)
class Outcome:
    """The chosen account is fitted at once; work on all accounts waits until it is asked for."""

    bench: Workbench
    options: Options
    accounts: Accounts
    fit: AccountFit
    picked: SurvivalCurve | None
    example: str | None

    @property
    def warnings(self) -> list[str]:
        remarks = [*self.accounts.warnings, *curve_set(self.bench)[1]]
        if not any(account.history for account in self.accounts.by_name.values()):
            remarks += no_effect(self.options, "it needs a ledger with vintages and years", "band_years")
        return remarks

    def all_fits(self) -> tuple[AccountFit, ...]:
        return plant.all_fits(self.bench)

    def own_set(self) -> list[OwnCurve]:
        return self.bench.call("own set", own_set, self.all_fits(), self.options.own_curves)

    def bands(self) -> pd.DataFrame | None:
        if not self.fit.account.history:
            return None
        arguments = self.fit.account, self.options.bands, curve_set(self.bench)[0], self.options.band_years
        return self.bench.call("bands", band_analysis, *arguments, label="Fitting each band")


def run(bench: Workbench) -> Outcome:
    options, found = bench.study.options(plant.SECTION, Options), plant.accounts(bench)
    fit = bench.call("account", fit_account, found.pick(options.account), options.bands, curve_set(bench)[0])
    return Outcome(bench, options, found, fit, chosen_curve(bench, "curves", options.curve), plant.described(bench))


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options(plant.SECTION, Options).model_dump(mode="json") | plant.settings(bench)
