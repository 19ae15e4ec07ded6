"""The calculation sheet of a fatigue life: from load to stress, the curve, Miner's sum, and from damage to life."""

import numpy as np

from spanlife.core.fatigue.assessment import Assessment
from spanlife.core.fatigue.case import Traffic
from spanlife.core.fatigue.cautions import rests_on_absurd_growth
from spanlife.core.fatigue.damage import DAYS_A_YEAR, FatigueResult, Life, base_curve
from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.core.fatigue.sn.curve import KSI
from spanlife.core.fatigue.verdict import AashtoCheck
from spanlife.core.fatigue.working import miners_sum
from spanlife.dashboard.analyses.fatigue.analysis import Outcome
from spanlife.dashboard.analyses.fatigue.verdict_findings import years_text
from spanlife.dashboard.findings.blocks import Block, Sheet
from spanlife.dashboard.findings.phrases import number
from spanlife.dashboard.findings.working import Step, steps_sheet

RANGE, CYCLES, ENDURANCE, DAMAGE = "Range (MPa)", "Cycles a year, n", "Endurance, N", "Damage a year, n/N"
_MOST_PRINTED_CLASSES = 200
# The life by the equivalent range alone is explained where it differs by more than this share.
_WORTH_EXPLAINING = 0.02


def _under_traffic(line: InfluenceLine, traffic: Traffic, modulus: float | None) -> list[Step]:
    peak = float(line.stress[np.argmax(np.abs(line.stress))])
    steps = [Step("Stress for 1 kN at the worst place", peak, "MPa", "The influence line's peak", "peak")]
    if modulus:
        steps = [
            Step("Moment for 1 kN at the worst place", 1000 * peak * modulus, "kNm", steps[0].how, "moment"),
            Step("Section modulus", modulus, "m³", "Input", "modulus"),
            steps[0]._replace(how="Moment / section modulus / 1,000", formula="{moment}/{modulus}/1000"),
        ]
    factor = traffic.dynamic_factor * traffic.load_factor
    how = f"Dynamic factor {traffic.dynamic_factor:g} × load factor {traffic.load_factor:g}"
    return [
        *steps,
        Step("Factor on every load", factor, "", how, "factor"),
        Step(
            "Stress under 100 kN",
            100 * peak * factor,
            "MPa",
            "100 × stress for 1 kN × factor, in a lane of full effect",
            formula="100*{peak}*{factor}",
        ),
        Step("Vehicles a day", traffic.vehicles_per_day, "", "Input. Each crosses the line, axle by axle"),
    ]


def _stresses(assessment: Assessment) -> Sheet:
    case, loading, steps = assessment.case, assessment.result.loading, list[Step]()
    counted = "The histogram's counts, over the service that it stands for"
    if case.traffic and case.influence_line and loading.line and loading.simulated:
        steps = _under_traffic(loading.line, case.traffic, case.influence_line.section_modulus)
        counted = f"By rainflow, on the stress history of {loading.simulated.vehicles:,} simulated vehicles"
    elif loading.sample:
        counted = "By rainflow, on the record, over the service that it stands for"
    if case.history and loading.is_strain:
        steps.append(Step("Elastic modulus", case.history.elastic_modulus, "MPa", "Stress = strain × modulus"))
    if case.history and case.history.hours:
        steps.append(Step("Service that the file stands for", case.history.hours, "hours", "Input"))
    steps += [
        Step("Cycles a day", loading.rainflow.total, "", counted),
        Step("Largest stress range", loading.rainflow.exceeded_by(0), "MPa", "Of those counted"),
    ]
    return steps_sheet("1. From load to stress", steps)


def _curve(result: FatigueResult) -> Sheet:
    spec, life, plain = result.spec, result.rainflow, base_curve(result.spec)
    used, source = life.curve.at_most or life.curve, f"Of {spec.category}" if spec.category else "Input"
    shift = spec.minimum_stress_coefficient * spec.minimum_stress_difference / KSI
    steps = [
        Step("Slope, m", plain.slope, "", source, "slope"),
        Step("Strength at 2 million cycles", plain.stress_at(), "MPa", source, "strength"),
        Step("Partial factor on strength", spec.partial_factor, "", "It divides every stress of the curve", "partial"),
    ]
    how, formula = "log₁₀ 2,000,000 + m log₁₀ (strength / partial factor)", "LOG10(2000000)"
    formula += "+{slope}*LOG10({strength}/{partial})"
    if shift:
        words = f"{spec.minimum_stress_coefficient:g} × {spec.minimum_stress_difference:g} MPa / {KSI:.4g} MPa to a ksi"
        steps.append(Step("Fall for the minimum stress", shift, "", words, "shift"))
        how, formula = f"{how} − that fall", formula + "-{shift}"
    steps.append(Step("log₁₀ C", used.log10_c, "", how, "constant", formula))
    law = "N = C / range^m."
    for name, label, stress in (("knee", "Knee", plain.knee), ("cutoff", "Cut-off", plain.cutoff)):
        if stress:
            scaled = f"*{{strength}}*{stress / plain.stress_at():.15g}" if name == "knee" or spec.category else ""
            formula = f"1/{{partial}}{scaled or f'*{stress:.15g}'}"
            steps.append(Step(label, getattr(used, name), "MPa", f"{stress:.4g} MPa / partial factor", name, formula))
    if plain.knee:
        steps.append(Step("Slope below the knee, m₂", plain.second_slope, "", source, "second"))
        law += " Below the knee, that is multiplied by (knee / range)^(m₂ − m)."
    if plain.cutoff:
        law += " Below the cut-off there is no damage."
    if plain.allowance:
        law += " Away from its tests, the design curve falls short of this line by its allowance for confidence."
    if life.curve.at_most and life.pivot:
        steps += [
            Step("Corten-Dolan slope", life.curve.slope, "", f"{spec.corten_dolan:g} × m"),
            Step("Corten-Dolan log₁₀ C", life.curve.log10_c, "", f"Through the curve at {life.pivot:.4g} MPa"),
        ]
        law += " N is the lesser of that and of the Corten-Dolan line, which has no cut-off."
    return steps_sheet("2. The S-N curve", steps, law)


def _endurance_formula(life: Life) -> str | None:
    if life.curve.allowance or life.curve.at_most:
        return None
    formula = f"10^{{constant}}/{{{RANGE}}}^{{slope}}"
    if life.curve.knee:
        formula += f"*MAX({{knee}}/{{{RANGE}}},1)^({{second}}-{{slope}})"
    return f'IF({{{RANGE}}}<{{cutoff}},"",{formula})' if life.curve.cutoff else formula


def _miner(result: FatigueResult) -> Sheet:
    frame = miners_sum(result).set_axis([RANGE, CYCLES, ENDURANCE, DAMAGE], axis=1).replace(np.inf, np.nan)
    formulas = {(row, DAMAGE): f'IF({{{ENDURANCE}}}="",0,{{{CYCLES}}}/{{{ENDURANCE}}})' for row in frame.index}
    if endurance := _endurance_formula(result.rainflow):
        formulas |= {(row, ENDURANCE): endurance for row in frame.index}
    caption = f"A year has {DAYS_A_YEAR} days of today's traffic. A dash is an unlimited endurance."
    if len(frame) < len(result.rainflow.spectrum.merged().ranges):
        caption += " The counted ranges are put into classes, each at the one range that does the same damage."
    formats = {RANGE: "%.5g", CYCLES: "%.5g", ENDURANCE: "%.4e", DAMAGE: "%.3e"}
    in_full = len(frame) <= _MOST_PRINTED_CLASSES
    return Sheet("3. Miner's sum", frame, caption, formats, in_full, formulas, {"damages": (None, DAMAGE)})


def _growth(life: Life) -> list[Step]:
    service, past = life.service, life.service.past_growth
    steps = [
        Step("Years served, s", service.years_served, "years", "Input", "served"),
        Step("Rate of growth, r", np.log1p(service.growth), "a year", f"ln (1 + {service.growth:g})", "rate"),
    ]
    used, how = float(life.damage_after(service.years_served)), "D × s"
    if rate := np.log1p(service.growth if past is None else past):
        steps.append(Step("Rate in the past, p", rate, "a year", f"ln (1 + {np.expm1(rate):g})", "past"))
        how = "D × (1 − exp(−p s)) / p"
    formula = "{damage}*(1-EXP(-{past}*{served}))/{past}" if rate else "{damage}*{served}"
    steps.append(Step("Damage so far, U", used, "", how, "used", formula))
    life_step = Step("Fatigue life", life.years, "years", "The year in which the damage reached 1")
    at_ceiling = service.ceiling and (1 + service.growth) ** min(life.years_left, 1000) > service.ceiling
    if used < 1 and at_ceiling:
        steps.append(Step("Ceiling on the traffic, c", service.ceiling or 1, "times today's", "Input", "ceiling"))
        life_step = life_step._replace(
            how="s + ln(c) / r + ((1 − U) / D − (c − 1) / r) / c",
            formula="{served}+LN({ceiling})/{rate}+((1-{used})/{damage}-({ceiling}-1)/{rate})/{ceiling}",
        )
    elif used < 1 and service.growth:
        life_step = life_step._replace(
            how="s + ln(1 + r (1 − U) / D) / r", formula="{served}+LN(1+{rate}*(1-{used})/{damage})/{rate}"
        )
    elif used < 1:
        life_step = life_step._replace(how="s + (1 − U) / D", formula="{served}+(1-{used})/{damage}")
    return [*steps, life_step]


def _life(life: Life) -> Sheet:
    steps = [Step("Damage a year, D", life.yearly_damage, "", "The sum of n/N", "damage", "SUM({damages})")]
    if np.isfinite(life.years) and (life.service.growth or life.service.past_growth):
        steps += _growth(life)
    elif np.isfinite(life.years):
        steps.append(Step("Fatigue life", life.years, "years", "1 / D", formula="1/{damage}"))
    if design := life.service.design_life:
        how = f"The damage after {design:g} years. Up to 1 passes"
        steps.append(Step("Miner's sum at the design life", float(life.damage_after(design)), "", how))
    caption = f"The life, from opening, is {years_text(life.years)}."
    if rests_on_absurd_growth(life):
        caption = "This life means nothing, since it needs the traffic to grow more than a hundredfold."
    return steps_sheet("4. From damage to life", steps, caption)


def _by_equivalent_range(life: Life) -> list[Block]:
    """A checker's first try, and why it gives another life."""
    stress = life.spectrum.equivalent_range(life.curve.slope)
    if not stress:
        return []
    log_life = life.curve.log10_c - life.curve.slope * np.log10(stress) - np.log10(DAYS_A_YEAR * life.spectrum.total)
    quick = float(10 ** min(log_life, 100))
    causes = {
        "ranges below the knee or the cut-off do less damage": life.curve.knee or life.curve.cutoff,
        "the design curve has an allowance for confidence": life.curve.allowance,
        "the traffic changes over the years": life.service.growth or life.service.past_growth,
    }
    because = " and ".join(cause for cause, applies in causes.items() if applies)
    if not because or abs(quick / life.years - 1) < _WORTH_EXPLAINING:
        return []
    return [
        f"The equivalent range of {number(stress)} MPa, on the first slope alone and at today's traffic, would give "
        f"{years_text(quick)}. The life differs from that because {because}."
    ]


def _aashto(code: AashtoCheck) -> Sheet:
    (stress,), (cycles,) = code.finite.spectrum.ranges, code.finite.spectrum.counts
    steps = [
        Step("Range for infinite life", code.infinite_range, "MPa", "The truck's whole range × 1.15 for impact × 1.75"),
        Step("Threshold", code.threshold, "MPa", "Of the category"),
        Step("Range for finite life", stress, "MPa", "The truck's whole range × 1.15 for impact × 0.80"),
        Step("Cycles a day", cycles, "", f"Trucks in one lane × {code.cycles_a_truck:g} a truck"),
        Step("Endurance", float(code.finite.curve.cycles(stress)), "cycles", "A / range³"),
        Step("Damage a year", code.finite.yearly_damage, "", f"{DAYS_A_YEAR} × cycles a day / endurance"),
    ]
    return steps_sheet("5. AASHTO's own checks", steps, f"The finite life is {years_text(code.finite.years)}.")


def calculation(outcome: Outcome) -> list[Block]:
    assessment, result = outcome.assessment, outcome.assessment.result
    return [
        outcome.origins.sheet(),
        _stresses(assessment),
        _curve(result),
        _miner(result),
        _life(result.rainflow),
        *_by_equivalent_range(result.rainflow),
        *([_aashto(assessment.aashto)] if assessment.aashto else []),
    ]
