"""The fitted life model of a study's ledger, which survival curves, risk by asset and the renewal plan share."""

from spanlife.core.common import Progress
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life_model import Basis, LifeModel, fit_life
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.factors import read_factors
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.risk.analysis import SECTION
from spanlife.core.risk.factors import FactorOptions
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.workbench import Workbench


def factor_options(bench: Workbench) -> FactorOptions:
    chosen = bench.study.settings.get(SECTION, {})
    usual = {} if ledger.slots(bench.study) else {"factors": ("material",)}
    return FactorOptions.parse(usual | {key: chosen[key] for key in FactorOptions.model_fields if key in chosen})


def _fitted(
    records: Records,
    derived: DerivedLedger | None,
    assumed: SurvivalCurve | None,
    group: str | None,
    factors: FactorOptions | None,
    start_age: float,
    progress: Progress,
) -> LifeModel:
    if factors and group:  # beside other factors, the group is one more
        with_group = {"factors": (*factors.factors, group), "as_levels": (*factors.as_levels, group)}
        factors, group = factors.model_copy(update=with_group), None
    given = read_factors(records, derived, factors) if factors else None
    return fit_life(records, Basis(assumed, records.family, records.group_labels(group), given, start_age), progress)


def life_model(
    bench: Workbench,
    page: str,
    example: str = ledger.SIMULATED,
    assumed: SurvivalCurve | None = None,
    group: str | None = None,
    by_factors: bool = False,
    start_age: float = 0,
) -> LifeModel:
    """Each `page` keeps its own latest model, so that going back to it fits nothing again."""
    records, factors = ledger.records(bench, example), factor_options(bench) if by_factors else None
    arguments = records, ledger.derived(bench), assumed, group, factors, start_age
    return bench.call(f"life model:{page}", _fitted, *arguments, label="Fitting the lives")


def doubts_on_fit(bench: Workbench, page: str, model: LifeModel, example: str = ledger.SIMULATED) -> list[str]:
    """The survival page's answer is the curve of all assets. It alone doubts an example's fit."""
    as_a_whole = page == "survival"
    if model.basis.assumed or ledger.records(bench, example).settings.family:
        return []
    if not (as_a_whole or ledger.slots(bench.study)):
        return []
    arguments = model, ledger.section(bench.study, example), as_a_whole
    return bench.call(f"fit:{page}", LifeModel.doubts_on_fit, *arguments, label="Comparing families of curves")
