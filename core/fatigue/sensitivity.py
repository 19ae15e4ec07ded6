"""The life with one input changed at a time. Every change acts on the same counted cycles, so no noise enters."""

from collections.abc import Callable
from dataclasses import replace

from spanlife.core.common import Swing
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import FatigueResult

_OF_STRESS, _OF_CYCLES, _OF_STRENGTH, _OF_SLOPE, _OF_GROWTH = 0.1, 0.2, 0.1, 0.25, 0.01
"""Our judgement of a plausible change. That of the strength is about one detail category."""


def life_swings(result: FatigueResult) -> list[Swing]:
    """Each change takes -1 to lower its input, and +1 to raise it."""
    spectrum, spec, service = result.loading.rainflow, result.spec, result.service

    def stress(sign: int) -> float:
        return result.life(Spectrum(spectrum.ranges * (1 + sign * _OF_STRESS), spectrum.counts)).years

    def cycles(sign: int) -> float:
        return result.life(spectrum.scaled(1 + sign * _OF_CYCLES)).years

    def strength(sign: int) -> float:
        factor = spec.partial_factor / (1 + sign * _OF_STRENGTH)
        return result.life(spectrum, spec=spec.model_copy(update={"partial_factor": factor})).years

    def slope(sign: int) -> float:
        changed = max((spec.slope or 0) + sign * _OF_SLOPE, _OF_SLOPE / 10)
        return result.life(spectrum, spec=spec.model_copy(update={"slope": changed})).years

    def growth(sign: int) -> float:
        past = service.growth if service.past_growth is None else service.past_growth
        changed = service.model_copy(update={"growth": service.growth + sign * _OF_GROWTH, "past_growth": past})
        return replace(result.rainflow, service=changed).years

    changes: list[tuple[str, str, Callable[[int], float]]] = [
        ("Stress ranges", f"± {100 * _OF_STRESS:g} %", stress),
        ("Number of cycles", f"± {100 * _OF_CYCLES:g} %", cycles),
        ("Strength of the detail", f"± {100 * _OF_STRENGTH:g} %", strength),
    ]
    if spec.slope:
        changes.append(("Slope of the curve", f"± {_OF_SLOPE:g}", slope))
    if service.growth:
        changes.append(("Traffic growth", f"± {100 * _OF_GROWTH:g} % a year", growth))
    return [Swing(label, words, life(-1), life(1)) for label, words, life in changes]
