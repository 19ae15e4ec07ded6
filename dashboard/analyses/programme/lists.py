"""The programme's lists of assets: its works, what stays unfunded, and the jobs that no year can pay for."""

import numpy as np
import pandas as pd

from spanlife.core.common import Floats, Ints
from spanlife.core.programme.scenario import Scenario
from spanlife.dashboard.analyses.programme.setting import Setting

RISK_YEARS = 10
"""An asset's chance of being poor, if it is left, is given so many years ahead."""


def asset_words(setting: Setting, asset: int) -> str:
    labels = setting.labels.iloc[asset]
    return f"{labels['id']} ({labels['name']})" if labels.get("name") else str(labels["id"])


def named(setting: Setting, assets: Ints) -> pd.DataFrame:
    """Each asset's id, and its name and place where the file has them."""
    return setting.labels.iloc[assets].filter(["id", "name", "place"]).reset_index(drop=True)


def treatment_names(setting: Setting, treatments: Ints) -> np.ndarray:
    return np.array([each.name for each in setting.treatments.each], object)[treatments]


def _reasons(setting: Setting, works: pd.DataFrame) -> list[str]:
    states, problem = setting.found.states, setting.problem
    chances, reasons = setting.forecast.asset_grades(RISK_YEARS, with_upkeep=False)[:, -1], []
    for year, asset, treatment in works[["year", "asset", "treatment"]].itertuples(index=False):
        grade, target = problem.grade[asset], states[problem.targets[treatment]]
        if problem.held_until[asset] == year:
            reasons.append("Committed")
        elif grade == len(states) - 1:
            reasons.append(f"Poor now; this restores it to {target}")
        else:
            risk = f"{100 * chances[asset]:.0f} % chance of poor in {RISK_YEARS} years if left"
            reasons.append(f"Preventive: {states[grade]} now, with a {risk}")
    return reasons


def works_list(setting: Setting, scenario: Scenario) -> pd.DataFrame:
    """Within a year, the jobs of most benefit for their cost come first."""
    works = scenario.works
    frame = named(setting, works["asset"].to_numpy())
    frame.insert(0, "year", setting.years[works["year"]])
    return frame.assign(
        treatment=treatment_names(setting, works["treatment"].to_numpy()),
        cost=works["cost"],
        why=_reasons(setting, works),
    )


def cure_costs(setting: Setting) -> Floats:
    """For each asset, by the cheapest treatment that takes it out of poor."""
    poor = len(setting.found.states) - 1
    return setting.problem.size * min(each.unit_cost for each in setting.treatments.each if each.source == poor)


def poor_today(setting: Setting) -> Ints:
    return np.flatnonzero(setting.problem.grade == len(setting.found.states) - 1)


def unfunded(setting: Setting, scenario: Scenario) -> pd.DataFrame:
    """Today's poor assets that the list does not reach, the weightiest first."""
    assets = np.setdiff1d(poor_today(setting), scenario.works["asset"])
    assets = assets[np.argsort(-setting.problem.weight[assets], kind="stable")]
    costs, held = cure_costs(setting)[assets], setting.problem.held_until[assets]
    why = np.select(
        [held == setting.horizon, held >= 0, costs > scenario.budgets.max()],
        ["To be left alone", "Committed for a later year", "Dearer than a year's budget"],
        "Other jobs give more for the money",
    )
    return named(setting, assets).assign(cost=costs, why=why)


def dear_jobs(setting: Setting, scenario: Scenario) -> pd.DataFrame:
    """The treatments of today's grades that exceed every year's budget, the dearest first."""
    problem, jobs = setting.problem, []
    for place, treatment in enumerate(problem.treatments):
        costs = problem.size * treatment.unit_cost
        is_open = (problem.grade == treatment.source) & (problem.held_until < 0)
        assets = np.flatnonzero(is_open & (costs > scenario.budgets.max()))
        jobs.append(pd.DataFrame({"asset": assets, "treatment": place, "cost": costs[assets]}))
    return pd.concat(jobs).sort_values("cost", ascending=False, ignore_index=True)
