"""Whether a detail passes: Miner's sum at the design life, and AASHTO's own two checks."""

from dataclasses import dataclass

import numpy as np

from spanlife.core.fatigue.case import FatigueCase, LineSpec, change_key
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import Life
from spanlife.core.fatigue.design_codes import AASHTO_RULES, code_curve
from spanlife.core.fatigue.loading.fleet import described_fleet
from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.core.fatigue.loading.simulation import single_crossing
from spanlife.core.remarks import Doubt


@dataclass(frozen=True, eq=False)
class AashtoCheck:
    """With the code's own factors, whatever those of the case."""

    finite: Life
    cycles_a_truck: float
    infinite_range: float
    threshold: float

    @property
    def passes_infinite(self) -> bool:
        return self.infinite_range <= self.threshold


@dataclass(frozen=True)
class Verdict:
    design_life: float
    utilisation: float
    """Miner's sum at the design life."""
    passes: bool


def aashto_check(case: FatigueCase, line: InfluenceLine | None) -> AashtoCheck | None:
    """None unless the case has an AASHTO category and the AASHTO truck."""
    traffic, code = case.traffic, code_curve(case.curve.category) if case.curve.category else None
    if not (traffic and traffic.model == "AASHTO" and code and code.threshold and line and case.influence_line):
        return None
    fleet, rules = described_fleet(traffic), AASHTO_RULES
    whole = max(float(np.ptp(single_crossing(each, fleet))) for each in (line, line.mirrored()))
    with_impact = whole * (1 + rules["impact"]) * max((lane.effect for lane in traffic.lanes), default=1)
    cycles = rules["cycles_near_support"] if _is_near_a_support(case.influence_line, line) else 1.0
    in_one_lane = rules["share_in_one_lane"][min(max(len(traffic.lanes), 1), 3) - 1]
    spectrum = Spectrum(
        np.array([rules["finite"] * with_impact]), np.array([cycles * in_one_lane * traffic.vehicles_per_day])
    )
    return AashtoCheck(
        Life(spectrum, code.curve, None, case.service), cycles, rules["infinite"] * with_impact, code.threshold
    )


def _lobes(line: InfluenceLine) -> list[float]:
    """The peak of each stretch between zeros, the largest first, as a share of the largest."""
    stress = line.stress / line.stress[np.argmax(np.abs(line.stress))]
    signs = np.where(np.abs(stress) < 0.02, 0, np.sign(stress))
    stretches = np.split(stress, np.flatnonzero(np.diff(signs)) + 1)
    peaks = [float(part[np.argmax(np.abs(part))]) for part in stretches if np.abs(part).max() >= 0.02]
    return sorted(peaks, key=abs, reverse=True)


def support_doubts(spec: LineSpec, line: InfluenceLine) -> list[Doubt]:
    """An uploaded line of several spans does not say where the detail lies."""
    if spec.spans or spec.near_support is not None or len(_lobes(line)) < 2:
        return []
    text = (
        "AASHTO counts 1.5 cycles a truck within a tenth of the span of an interior support, and otherwise 1. By the "
        f"line's shape, the detail was taken to lie {'near' if _is_near_a_support(spec, line) else 'away from'} one."
    )
    places = {"It is near a support": True, "It is away from them": False}
    choices = (change_key(label, "influence_line.near_support", near) for label, near in places.items())
    return [Doubt(text, "support", *choices, slot="influence-line")]


def _is_near_a_support(spec: LineSpec, line: InfluenceLine) -> bool:
    """Within a tenth of the span of an interior one."""
    if not spec.spans or spec.section is None:
        if spec.near_support is not None:
            return spec.near_support
        # There, of two equal spans, the nearer bends the section over a third as much as the other, the same way.
        return any(peak > 1 / 3 for peak in _lobes(line)[1:])
    supports = np.cumsum(spec.spans)
    span = spec.spans[int(np.searchsorted(supports, spec.section))]
    return bool((np.abs(supports[:-1] - spec.section) <= span / 10 + 1e-9).any())


def verdict(life: Life, aashto: AashtoCheck | None) -> Verdict | None:
    """None with no design life. Under AASHTO, either of its checks is enough."""
    if (design_life := life.service.design_life) is None:
        return None
    utilisation = float((aashto.finite if aashto else life).damage_after(design_life))
    return Verdict(design_life, utilisation, utilisation <= 1 or bool(aashto and aashto.passes_infinite))
