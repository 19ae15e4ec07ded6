"""The calculation sheet of a system: its variables, its limit state, its strength by year, and its failure point."""

import numpy as np
import pandas as pd

from spanlife.core.system.case import Chlorides, LiveLoad, Member, SystemCase
from spanlife.core.system.causes import variable_names
from spanlife.core.system.design_point import DesignPoint
from spanlife.core.system.girders import FIGURES, NominalResistance, source_of
from spanlife.core.system.structure import Structure
from spanlife.dashboard.analyses.system import figures as draw
from spanlife.dashboard.analyses.system.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Chart, Sheet
from spanlife.dashboard.findings.phrases import in_units, number
from spanlife.dashboard.findings.working import Step, steps_sheet

_LISTED_YEARS, _LISTED_KINDS, _LISTED_VARIABLES = 11, 3, 20


def _resistance_steps(given: NominalResistance, unit: str) -> list[Step]:
    figures, strength = FIGURES[given.material], f"{given.yield_strength:g}"
    nominal = Step("nominal resistance", given.nominal_value, unit, "Input", "nominal")
    if given.nominal is None:
        rating = f"({given.dead_factor:g} × {given.dead:g} + {given.rating_factor:g} × {given.live_factor:g} × "
        rating += f"{given.live:g}) / {given.resistance_factor:g}"
        nominal = nominal._replace(how=f"The rating equation: {rating}", formula=rating.replace("×", "*"))
    if given.material == "steel":
        raised = (
            f"{strength} × EXP({figures['yield_fractile']} × {figures['yield_cov']}) - {figures['yield_shortfall']}"
        )
        bias, covs = f" × {figures['section_bias']}", (figures["yield_cov"], figures["section_cov"])
    else:
        raised, bias = f"{strength} + {figures['yield_excess']}", ""
        covs = figures["yield_deviation"] / given.mean_yield, figures["area_cov"]
    of_yield = f"{raised.lower().replace('-', '−')}. {source_of(given.material)}"
    mean_formula = f"{{nominal}}*{{yield}}/{strength}{bias.replace('×', '*')}"
    return [
        nominal,
        Step("mean yield", given.mean_yield, "MPa", of_yield, "yield", raised.replace("×", "*")),
        Step("mean strength", given.variable.mean, unit, f"Nominal × mean yield / {strength}{bias}", "", mean_formula),
        Step("its coefficient of variation", given.variable.cov, "", f"√({covs[0]:.4g}² + {covs[1]:g}²); lognormal"),
    ]


def _decay_steps(member: Member, initiation: float) -> list[Step]:
    steps = []
    if plates := member.plates:
        how = f"Category {plates.category}. {source_of('corrosivity')}" if plates.category else "Input"
        steps.append(Step("loss from a face in the first year", plates.rate.mean, "µm", how))
        steps.append(Step("k1", plates.k1.mean, "", f"{plates.faces} × that loss / {plates.thickness:g} mm"))
    if bars := member.bars:
        how = f"2 × {FIGURES['bar_loss']['rate']} × {bars.current.mean:g} µA/cm² / {bars.diameter:g} mm"
        steps.append(Step("k1", bars.k1.mean, "a year", f"{how}. {source_of('bar_loss')}"))
    if isinstance(member.initiation, Chlorides) and initiation < 1e4:
        how = "cover² / (4 × diffusion × erfc⁻¹(critical / surface)²), at the means"
        steps.append(Step("time until corrosion starts", initiation, "years", how))
    return steps


def _live_load_steps(load: LiveLoad, unit: str) -> list[Step]:
    if not (load.characteristic and load.return_period):
        return []
    how = f"Gumbel: {load.characteristic:g} / (1 + {load.cov:g} × (√6 / π) × (−ln(−ln(1 − 1 / {load.return_period:g}))"
    formula = (
        f"{load.characteristic!r}/(1+{load.cov!r}*SQRT(6)/PI()*(-LN(-LN(1-1/{load.return_period!r}))-0.577215665))"
    )
    return [Step("Mean of the yearly largest live load", load.mean, unit, f"{how} − 0.5772))", formula=formula)]


def _derived(structure: Structure) -> list[Block]:
    case, steps = structure.case, list[Step]()
    starts = structure.values(None).initiation.ravel()
    for entry, member in enumerate(case.members, start=1):
        own = _decay_steps(member, float(starts[case.each_member.index(member)]))
        if isinstance(member.resistance, NominalResistance):
            own = _resistance_steps(member.resistance, case.unit or "") + own
        steps += [
            step._replace(
                label=f"{member.name or f'Member {entry}'}: {step.label}",
                name=step.name and f"{step.name} {entry}",
                formula=step.formula.replace("}", f" {entry}}}"),
            )
            for step in own
        ]
    steps += _live_load_steps(case.live_load, case.unit or "")
    return [steps_sheet("Derived variables", steps)] if steps else []


def _capacity_in_words(case: SystemCase) -> str:
    if case.system == "fail-safe":
        return (
            "Members share the load by stiffness, and a failed one still carries its share of its strength. The "
            "capacity is the greatest load that is carried as they fail in turn."
        )
    if case.adjacent > 1:
        return f"The capacity is the least load that breaks {case.adjacent} adjacent members."
    return "The capacity is the least of the members' strengths, each over its load effect for a unit of load."


def _limit_state(case: SystemCase) -> str:
    members, loss = case.members, FIGURES["plate_loss"]
    laws = {
        f"For plates, g = 1 − k1 t^{loss['exponent']} for {loss['linear_after']} years, and then it follows that "
        f"tangent: {source_of('plate_loss')}.": any(member.plates for member in members),
        "For bars, g = (1 − k1 t / 2)².": any(member.bars for member in members),
        "Where k1 is given, g = 1 − k1 t^exponent + k2 t².": any(m.decays and not m.corroding for m in members),
    }
    return (
        "Limit state: the system fails when model factor × capacity < dead load + model factor × live load. "
        f"{_capacity_in_words(case)} A member's strength is its initial one times g, the share that is left t years "
        f"after its decay starts. {' '.join(law for law, applies in laws.items() if applies)}"
    ).strip()


def _by_year(structure: Structure) -> Sheet:
    case, values = structure.case, structure.values(None)
    times = np.union1d(np.linspace(0, max(case.years), _LISTED_YEARS).round(1), case.years)
    strengths, frame = structure.strengths(values, times)[0], pd.DataFrame({"Year": times})
    unit, formats = case.unit or "", {"Year": "%g"}
    formulas: dict[tuple[int, str], str] = {}
    firsts = np.unique(structure.kinds[: structure.size], return_index=True)[1]
    for first in firsts[:_LISTED_KINDS].tolist():
        share, strength = f"Member {first + 1}: g", in_units(f"Member {first + 1}: strength", unit)
        initial = float(values.resistance.ravel()[first])
        frame[share], frame[strength], formats[share] = strengths[:, first] / initial, strengths[:, first], "%.4f"
        if not set(unit) & set("{}"):
            formulas |= {(row, strength): f"{{{share}}}*{initial!r}" for row in range(len(times))}
    frame[in_units("Capacity", unit)] = structure.capacity_of(strengths)
    return Sheet(
        "Strength by year", frame, "At the mean of each variable, before any model factor.", formats, True, formulas
    )


def _failure_point(structure: Structure, point: DesignPoint | None) -> list[Block]:
    if point is None:
        return ["Failure is too unlikely for a most likely failure point to be found."]
    case, parts, scores = structure.case, len(structure.members), structure.correlated(point.scores)[0]
    rows = []
    for name, block, column in zip(variable_names(structure), *np.nonzero(structure.harm), strict=True):
        if block < parts:
            variable = structure.variables[structure.columns[column]][block]
        else:
            variable = getattr(case, structure.shared[block - parts])
        rows.append((name, variable.mean, float(variable.from_normal(scores[block, column])), scores[block, column]))
    rows = sorted(rows, key=lambda row: -abs(row[-1]))[:_LISTED_VARIABLES]
    rows.append(("Live load", case.live_load.mean, point.live_load, np.nan))
    frame = pd.DataFrame(rows, columns=["Variable", "Mean", "At failure", "Standard normal score"])
    year = np.array([point.year])
    capacity, factor = structure.capacity(point.scores, year).item(), structure.load_factor(point.scores, year).item()
    dead = float(np.ravel(structure.shared_value(point.scores, "dead_load"))[0])
    caption = (
        f"Of failure by year {max(case.years):g}, with no further repair. In year {point.year:.3g} the capacity with "
        f"its model factor is {number(capacity, 4)}. That equals the dead load of {number(dead, 4)} and the live load "
        f"of {number(point.live_load, 4)} × {number(factor, 4)}, for its model factor and growth."
    )
    formats = {"Mean": "%.5g", "At failure": "%.5g", "Standard normal score": "%.2f"}
    return [Sheet("The most likely failure point", frame, caption, formats, in_full=True)]


def calculation(outcome: Outcome) -> list[Block]:
    structure = (outcome.repaired or outcome.result).structure
    return [
        outcome.origins.sheet(),
        *_derived(structure),
        _limit_state(outcome.case),
        Chart("Strength over time", draw.strengths(structure), "At the mean of each random quantity."),
        _by_year(structure),
        *_failure_point(outcome.result.structure, outcome.design_point()),
    ]
