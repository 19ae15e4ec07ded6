"""A fatigue case, from its loading to its lives, verdict and remarks."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.fatigue.damage import FatigueResult
from spanlife.core.fatigue.loading.daily import Loading
from spanlife.core.fatigue.reliability import FailureCurve, failure_curve
from spanlife.core.fatigue.verdict import AashtoCheck, Verdict, aashto_check, verdict


@dataclass(frozen=True, eq=False)
class Assessment:
    case: FatigueCase
    gauges: dict[str, FatigueResult]
    """The shortest life first. Under traffic there is one, with no name."""
    warnings: tuple[str, ...] = ()

    @property
    def result(self) -> FatigueResult:
        return next(iter(self.gauges.values()))

    @cached_property
    def aashto(self) -> AashtoCheck | None:
        return aashto_check(self.case, self.result.loading.line)

    @property
    def verdict(self) -> Verdict | None:
        return verdict(self.result.rainflow, self.aashto)

    @cached_property
    def failure(self) -> FailureCurve | None:
        if (uncertainty := self.case.uncertainty) is None:
            return None
        curve = self.case.curve.model_copy(update={"partial_factor": 1.0})
        lives = {name: each.life(each.loading.rainflow, spec=curve) for name, each in self.gauges.items()}
        return failure_curve(lives, uncertainty, curve.probability or 0.5)


def assess(case: FatigueCase, loadings: Mapping[str, Loading]) -> Assessment:
    """`loadings` are by gauge."""
    results = {name: FatigueResult(loading, case.curve, case.service) for name, loading in loadings.items()}

    def rank(name: str) -> tuple[float, float]:
        life = results[name].rainflow
        return life.years, -life.spectrum.exceeded_by(0)

    return Assessment(case, {name: results[name] for name in sorted(results, key=rank)})
