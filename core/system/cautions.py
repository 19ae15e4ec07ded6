"""What a system case says that has no effect, is likely a slip of units, or leaves a question open."""

import datetime
from collections.abc import Iterator

import numpy as np

from spanlife.core.common import three_figures
from spanlife.core.remarks import Doubt, Note, setting
from spanlife.core.system.case import Chlorides, Member, SystemCase
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.girders import NominalResistance
from spanlife.core.system.structure import Structure

SECTION = "system-case"
_SURPRISING = 1e-3
_DECAY_MATTERS = 1.25
_THINNEST = 4
"""No girder's plate or main bar is thinner, in mm. In inches or metres, nearly all are."""
_LEAST_FIRST_YEAR = 1
"""In µm. Below the limit of the mildest category, it is likelier to be in mm."""
_DEAD_LOADS_DIFFER = 0.2


def idle_keys(case: SystemCase) -> Iterator[str]:
    fail_safe, members = case.system == "fail-safe", case.members
    idle = {
        "stiffness": not fail_safe and any(member.stiffness != 1 for member in members),
        "post_failure": not fail_safe and any(member.post_failure is not None for member in members),
        "action_coefficient": fail_safe and any(member.action_coefficient is not None for member in members),
        "adjacent": fail_safe and case.adjacent > 1,
    }
    if names := [name for name, is_idle in idle.items() if is_idle]:
        yield f"In a {case.system} system, {' and '.join(names)} {'has' if len(names) == 1 else 'have'} no effect."
    if case.decay_correlation and not can_share_decay(case):
        yield "decay_correlation has no effect, since no two members decay at random."
    if any(not member.decays and (member.exponent != 1 or member.decays_after_a_time) for member in members):
        yield "A member has an initiation or an exponent but no k1, plates or bars, so it does not decay."
    if any(repair.year >= max(case.years) for repair in case.repairs):
        yield "A repair is not before the last year, so it changes nothing."


def can_share_decay(case: SystemCase) -> bool:
    return sum(member.decays_at_random for member in case.each_member) > 1


def unit_doubts(structure: Structure) -> Iterator[str]:
    case = structure.case
    variables = [case.live_load, case.dead_load, case.load_model, case.strength_model]
    if any(each.is_random and each.cov > 1 for each in [*variables, *(member.strength for member in case.members)]):
        yield Doubt(
            "A load or a strength has a coefficient of variation above 1. It is a share of the mean: 10 % is 0.1.",
            "scatter",
        )
    if (growth := case.live_load.growth) > 0.05:
        yield Doubt(
            f"The live load grows by {100 * growth:g} % a year, and so doubles in "
            f"{np.log(2) / np.log1p(growth):.0f} years.",
            "growth",
            setting(
                f"It is {growth:g} % a year", SECTION, "live_load.growth", growth / 100, f"growth = {growth / 100:g}"
            ),
        )
    for name, member, start in zip(
        case.member_names, case.each_member, structure.values(None).initiation.ravel(), strict=False
    ):
        salt = member.initiation
        if isinstance(salt, Chlorides) and not (salt.cover.mean >= 10 and 0.5 <= salt.diffusion.mean <= 5000):
            when = f"in year {start:.2g}" if start < 1e6 else "never"
            yield Doubt(
                f"{name} has a cover of {salt.cover.mean:g} and a diffusion of {salt.diffusion.mean:g}, so its "
                "corrosion "
                f"starts {when}. They are read in mm and mm² a year; 10⁻¹² m²/s is 31.5 mm² a year.",
                "chlorides",
            )
            break


def girder_remarks(case: SystemCase) -> Iterator[str]:
    """Of what is given in an assessor's terms."""
    for number, member in enumerate(case.members, start=1):
        name = member.name or f"Entry {number} of the members"
        yield from _corrosion_doubts(member, name)
        if isinstance(member.resistance, NominalResistance) and (rated := member.resistance.dead):
            carried = case.dead_load.mean * case.load_share(case.each_member.index(member))
            if abs(carried / rated - 1) > _DEAD_LOADS_DIFFER:
                yield Doubt(
                    f"{name} was rated under a dead load of {three_figures(rated)}, but carries "
                    f"{three_figures(carried)} here. The rating only gives its resistance; the dead load is given "
                    "separately.",
                    "rated-dead-load",
                )
    if case.takes_material_model and not all(member.material for member in case.members):
        yield Doubt(
            f"The strength model factor of {case.materials[0]} (mean {case.strength_model.mean:g}) also multiplies "
            "the members that name no material.",
            "strength-model",
            setting("Use no model factor", SECTION, "strength_model", 1.0, "strength_model = 1"),
        )
    if any(member.plates for member in case.members):
        yield "The plates' loss is uniform atmospheric corrosion. Pitting under a leaking joint can be much faster."


def _corrosion_doubts(member: Member, name: str) -> Iterator[Doubt]:
    if plates := member.plates:
        if plates.thickness < _THINNEST:
            yield Doubt(f"{name} has plates {plates.thickness:g} thick. That is read in mm.", "thickness")
        if 0 < plates.rate.mean < _LEAST_FIRST_YEAR:
            yield Doubt(f"{name} loses {plates.rate.mean:g} in the first year. That is read in µm.", "first-year")
    if member.bars and member.bars.diameter < _THINNEST:
        yield Doubt(f"{name} has bars of diameter {member.bars.diameter:g}. That is read in mm.", "diameter")
    if (member.material == "concrete" and member.plates) or (member.material == "steel" and member.bars):
        yield Doubt(
            f"{name} is of {member.material}, but decays by {'plates' if member.plates else 'bars'}.", "material"
        )


def observation_doubts(result: Reliability) -> Iterator[str]:
    structure, case = result.structure, result.structure.case
    if case.now > case.survived:
        yield Doubt(
            f"It was tested or measured in year {case.now:g}, but the chance of failure still counts the years from "
            f"{case.survived:g} to then.",
            "survived",
            setting(f"It has stood until year {case.now:g}", SECTION, "survived", case.now, f"survived = {case.now:g}"),
        )
    for each in case.measured:
        if each not in structure.telling:
            fixed = float(structure.left_when_measured(structure.values(None), each)[0])
            text = (
                f"The decay of member {each.member} is not random, so its measurement changes nothing. The case leaves "
                f"it {fixed:.3g} of its strength in year {each.year:g}, and {each.strength_left:g} was measured. Give "
                "its rate of decay a mean and a coefficient of variation."
            )
            yield Doubt(text, f"measured-{each.member}") if abs(fixed - each.strength_left) > each.error else text
    # A measurement that agrees with the case still has a likelihood of about its error over the scatter of the loss.
    expected = sum(np.log(min(each.error / 0.3, 1)) for each in structure.telling)
    if result.log_evidence < np.log(_SURPRISING) + expected:
        yield Doubt(
            "By this case, what was observed is very unlikely, so the answer rests on the far tails of its "
            "distributions. Check the loads, the strengths and the decay against the observations.",
            "observations",
        )
    if past := [repair for repair in case.repairs if repair.year < case.now]:
        years = ", ".join(f"{repair.year:g}" for repair in past)
        yield Note(f"The repair in year {years} is before the last observation, so every result includes it.")


def shared_decay_remark(apart: float, alike: float, year: float) -> str:
    """For a case that does not say how alike its members decay, from its answers under the two extremes."""
    text = "The members are taken to decay independently of each other."
    if max(apart, alike) <= _DECAY_MATTERS * min(apart, alike):
        return Note(f"{text} Decaying alike gives much the same answer.")
    return Doubt(
        f"{text} If they decay alike, the chance of failure by year {year:g} is {alike:.2g}, not {apart:.2g}.",
        "decay-correlation",
        setting("They decay alike", SECTION, "decay_correlation", 1.0, "decay_correlation = 1"),
        setting("Partly alike (0.5)", SECTION, "decay_correlation", 0.5, "decay_correlation = 0.5"),
    )


def is_past(case: SystemCase, year: float) -> bool:
    return bool(case.opened and case.opened + year < datetime.date.today().year)


def past_plan_doubts(case: SystemCase) -> list[str]:
    past = [str(int((case.opened or 0) + repair.year)) for repair in case.planned if is_past(case, repair.year)]
    text = f"A repair is planned for {', '.join(past)}, which is past, and counts as done. If it was not, move it."
    return [Doubt(text, "past-repair")] if past else []
