"""What a fatigue life rests on, in words."""

from spanlife.core.fatigue.case import CurveSpec, LineSpec, Service, Traffic
from spanlife.dashboard.analyses.fatigue.analysis import Outcome
from spanlife.dashboard.findings.phrases import exact, those_that_apply, variable


def assumptions(outcome: Outcome) -> list[str]:
    case, scatter = outcome.assessment.case, outcome.assessment.case.uncertainty
    return those_that_apply(
        *(_loads(case.influence_line, case.traffic) if case.influence_line and case.traffic else ()),
        case.history and "The measured stresses stand for all service.",
        case.history and case.history.cut and f"Stretches cut from the record: {len(case.history.cut)}.",
        case.history and case.history.drift_readings and "Drift is taken off the record.",
        *_curve(case.curve),
        *_service(case.service),
        scatter
        and f"For the chance of failure, log N has a deviation of {scatter.log10_cycles:g}, Miner's sum at failure is "
        f"{variable(scatter.miner_sum)}, and the factor on stress is {variable(scatter.stress)}.",
    )


def _loads(line: LineSpec, traffic: Traffic) -> list[str]:
    vehicles = (
        f"weigh {variable(traffic.weight, 'kN')}"
        if traffic.weight
        else f"follow the load model {traffic.model}"
        if traffic.model
        else f"are as in the case's {'records' if traffic.records else 'classes of weight'}"
    )
    flow = "one at a time" if traffic.one_at_a_time else f"at {traffic.speed:g} km/h"
    return those_that_apply(
        line.spans and f"The spans are {' + '.join(map(exact, line.spans))} m, with the detail at {line.section:g} m.",
        line.section_modulus and f"The section modulus is {line.section_modulus:g} m³.",
        f"{exact(traffic.vehicles_per_day)} vehicles a day cross {flow}, and {vehicles}.",
        traffic.least_weight and f"Those under {traffic.least_weight:g} kN are left out.",
        traffic.lanes and f"The lanes' effects are {', '.join(exact(lane.effect) for lane in traffic.lanes)}.",
        f"The dynamic factor is {traffic.dynamic_factor:g}, and the load factor {traffic.load_factor:g}.",
    )


def _curve(curve: CurveSpec) -> list[str]:
    return those_that_apply(
        f"The detail is of category {curve.category}."
        if curve.category
        else f"The S-N curve has a slope of {curve.slope:.3g}, and {curve.range_at_two_million:.4g} MPa at 2 "
        "million cycles.",
        curve.knee_cycles and f"Past {curve.knee_cycles:,.0f} cycles its slope is {curve.second_slope:g}.",
        curve.cutoff and f"Ranges under {curve.cutoff:g} MPa do no damage.",
        f"The partial factor on strength is {curve.partial_factor:g}.",
        curve.minimum_stress_difference
        and f"The minimum stress is {curve.minimum_stress_difference:+g} MPa from that of the tests.",
        curve.corten_dolan and f"Corten-Dolan's factor on the slope is {curve.corten_dolan:g}.",
    )


def _service(service: Service) -> list[str]:
    ceiling = f", up to {service.ceiling:g} times today's" if service.ceiling else ""
    past = service.growth if service.past_growth is None else service.past_growth
    return those_that_apply(
        service.years_served
        and f"It has served {service.years_served:g} years, with traffic growing {100 * past:g} % a year.",
        f"Traffic will grow {100 * service.growth:g} % a year{ceiling}."
        if service.growth
        else "Traffic will not grow.",
        service.design_life and f"The design life is {service.design_life:g} years.",
    )
