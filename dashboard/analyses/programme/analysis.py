"""The works programme of the study's assets, for each budget."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spanlife.core.common import Floats, InputError
from spanlife.core.programme.bound import Target
from spanlife.core.programme.scenario import LifeCycle, Scenario, life_cycle, plan_for
from spanlife.core.programme.worst_first import worst_first
from spanlife.dashboard.analyses.programme.options import BY_NUMBER, SECTION, Options, yearly_amounts
from spanlife.dashboard.analyses.programme.setting import Decided, LeastBudget, Setting, least_budget
from spanlife.dashboard.analyses.programme.treatments import on_the_scale, written_treatments
from spanlife.dashboard.findings.phrases import money_scale, percent
from spanlife.dashboard.inputs.currency import currency_of
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.workbench import Workbench

EXAMPLE_BUDGETS = ("4 million", "6 million")
_USUAL_TARGET_YEARS = 10
# The least budget itself is on the edge of what the linear programme can solve.
_OFF_THE_EDGE = 1.002


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    options: Options
    setting: Setting
    target: Target
    least: LeastBudget | None
    scenarios: dict[str, Scenario]
    """By the budget as the user wrote it. With none given, there is one under an empty name, which meets the target."""
    currency: str
    example: str | None

    @property
    def chosen(self) -> Scenario:
        return self.scenarios.get(self.options.chosen or "") or next(iter(self.scenarios.values()))

    @property
    def size_header(self) -> str | None:
        return grades.size_header(self.bench)

    @property
    def counted_by(self) -> str:
        return _weight_header(self.bench, self.options) or "number"

    @property
    def target_words(self) -> str:
        return f"{percent(self.target.share)} poor or less from {self.setting.years[self.target.year]}"

    def budget_words(self, scenario: Scenario) -> str:
        """Such as `40 million USD`. The user's own figures are not rounded."""
        size, name = money_scale(scenario.budgets.max())
        digits = 3 if "" in self.scenarios else 6
        first, last = (f"{float(f'{each / size:.{digits}g}'):,.10g}" for each in scenario.budgets[[0, -1]])
        amount = f"{first}, changing to {last}" if np.ptp(scenario.budgets) else first
        return " ".join(filter(None, (amount, name, self.currency)))

    @cached_property
    def life_cycle(self) -> LifeCycle:
        return self.bench.call("life cycle", life_cycle, self.setting.programme, self.options.discount_rate)


def _weight_header(bench: Workbench, options: Options) -> str | None:
    if options.weight is None:
        return grades.size_header(bench)
    return None if options.weight.lower() == BY_NUMBER else options.weight


def _setting(bench: Workbench, options: Options) -> Setting:
    found, model, size = grades.inspections(bench), grades.condition_model(bench), grades.size_header(bench)
    if model is None:
        raise InputError(
            "One inspection of each asset does not show how fast they wear. Give the mean years in each grade "
            f"(--years-in-grade), for {', '.join(found.states[:-1])}; or add an earlier edition."
        )
    written = written_treatments(bench, options, found.states, size is not None)
    return bench.call(
        "programme setting",
        Setting,
        found,
        model,
        grades.graded_stock(bench),
        bench.call("treatments", on_the_scale, written, found, size),
        grades.amounts(bench, "size", size),
        grades.amounts(bench, "weight", _weight_header(bench, options)),
        options.horizon,
        Decided(options.committed, options.left_alone, options.carries_over),
    )


def _target(setting: Setting, options: Options) -> Target:
    first, last = map(int, setting.years[[0, -1]])
    year = options.target_year or min(first + _USUAL_TARGET_YEARS - 1, last)
    if not first <= year <= last:
        raise InputError(f"The target's year must lie within the horizon, from {first} to {last}.")
    return Target(setting.share_today if options.target_share is None else options.target_share, year - first)


def out_of_reach(setting: Setting, target: Target) -> str:
    lowest = worst_first(setting.problem, np.full(setting.horizon, np.inf)).share_poor[target.year :].max()
    return (
        f"No budget keeps the share poor within {percent(target.share)} from {setting.years[target.year]}. Even with "
        f"every poor asset restored each year, it reaches {percent(lowest)}. Set a higher target or a later year."
    )


def budgets_in_use(bench: Workbench, options: Options) -> tuple[str, ...]:
    is_example = not bench.study.uploads.keys() & {"ledger", "treatments"}
    is_untouched = "budgets" not in bench.study.settings.get(SECTION, {})
    return EXAMPLE_BUDGETS if is_example and is_untouched else options.budgets


def _by_year(budget: str, horizon: int) -> Floats:
    amounts = yearly_amounts(budget)
    if len(amounts) > horizon:
        raise InputError(f"The budget {budget!r} has {len(amounts)} years, and the horizon only {horizon}.")
    return np.pad(amounts, (0, horizon - len(amounts)), "edge")


def _scenarios(
    bench: Workbench, setting: Setting, wanted: dict[str, Floats], target: Target | None
) -> dict[str, Scenario]:
    """A budget that was already there is not planned again."""
    kept: dict[bytes, Scenario] = bench.call("scenarios", lambda *_: {}, setting, target)
    for stale in kept.keys() - {budgets.tobytes() for budgets in wanted.values()}:
        del kept[stale]
    for budgets in wanted.values():
        if budgets.tobytes() not in kept:
            setting.check_commitments(budgets)
            with bench.heavy("Planning the works") as progress:
                kept[budgets.tobytes()] = plan_for(setting.programme, budgets, setting.others, target, progress)
    return {name: kept[budgets.tobytes()] for name, budgets in wanted.items()}


def run(bench: Workbench) -> Outcome:
    options = bench.study.options(SECTION, Options)
    setting = _setting(bench, options)
    target = _target(setting, options)
    least = bench.call("least budget", least_budget, setting, target, label="Finding the least budget")
    if budgets := budgets_in_use(bench, options):
        scenarios = _scenarios(bench, setting, {each: _by_year(each, options.horizon) for each in budgets}, None)
    elif least is None:
        raise InputError(out_of_reach(setting, target))
    else:
        scenarios = _scenarios(bench, setting, {"": np.full(options.horizon, least.value * _OFF_THE_EDGE)}, target)
    is_example = grades.described(bench) is not None
    currency = currency_of(bench, setting.treatments.cost_header, is_example=is_example)
    example = None
    if is_example:
        costs = "invented" if setting.treatments.invented else "your own"
        example = f"Simulated inspections of 700 bridges, at {costs} costs."
    return Outcome(bench, options, setting, target, least, scenarios, currency, example)


def settings(bench: Workbench) -> dict[str, Any]:
    options = bench.study.options(SECTION, Options).model_dump(mode="json")
    files = bench.reading(*ledger.slots(bench.study), "treatments")
    return options | grades.grade_options(bench).model_dump(mode="json") | files
