"""The answer with one input changed at a time, each on the same random numbers."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Progress, Swing, no_progress
from spanlife.core.system.case import Chlorides, LiveLoad, Member, SystemCase
from spanlife.core.system.curve import Basis, reliability_index
from spanlife.core.system.estimate import Reliability
from spanlife.core.system.time_grid import NEGLIGIBLE
from spanlife.core.variables import Variable

# Draws x members x times, for each changed case. It keeps the whole ranking within about a second.
_CELLS, _FEWEST_DRAWS, _MOST_DRAWS = 600_000, 1000, 6000


class _Change(NamedTuple):
    label: str
    share: float
    """Our judgement of a plausible change."""
    apply: Callable[[SystemCase, float], SystemCase]
    """Multiplies the input by a factor."""


def _wider(variable: Variable, factor: float) -> Variable:
    return variable.model_copy(update={"cov": variable.cov * factor})


def _of_members(change: Callable[[Member, float], dict[str, object]]) -> Callable[[SystemCase, float], SystemCase]:
    def apply(case: SystemCase, factor: float) -> SystemCase:
        members = tuple(member.model_copy(update=change(member, factor)) for member in case.members)
        return case.model_copy(update={"members": members})

    return apply


def _of_variable(name: str, change: Callable[[Variable, float], Variable]) -> Callable[[SystemCase, float], SystemCase]:
    return lambda case, factor: case.model_copy(update={name: change(getattr(case, name), factor)})


def _wider_live_load(load: Variable, factor: float) -> Variable:
    """A characteristic value stays as it was given, and so the mean moves."""
    return LiveLoad.model_validate(load.model_dump() | {"cov": load.cov * factor})


def _growing(load: Variable, factor: float) -> Variable:
    return load.model_copy(update={"growth": vars(load)["growth"] * factor})


def _faster(member: Member, factor: float) -> dict[str, object]:
    if plates := member.plates:
        return {"plates": plates.model_copy(update={"first_year": plates.rate.scaled(factor), "category": None})}
    if bars := member.bars:
        return {"bars": bars.model_copy(update={"current": bars.current.scaled(factor)})}
    return {"k1": member.k1.scaled(factor), "k2": member.k2.scaled(factor)}


def _later(member: Member, factor: float) -> dict[str, object]:
    if isinstance(start := member.initiation, Chlorides):
        return {"initiation": start.model_copy(update={"diffusion": start.diffusion.scaled(1 / factor)})}
    return {"initiation": start.scaled(factor)}


def _changes(case: SystemCase) -> Iterator[_Change]:
    members = case.members
    yield _Change("Strength", 0.05, _of_members(lambda member, factor: {"resistance": member.strength.scaled(factor)}))
    if any(member.strength.is_random for member in members):
        wider = _of_members(lambda member, factor: {"resistance": _wider(member.strength, factor)})
        yield _Change("Variation of the strength", 0.2, wider)
    yield _Change("Live load", 0.1, _of_variable("live_load", Variable.scaled))
    if case.live_load.is_random:
        yield _Change("Variation of the live load", 0.2, _of_variable("live_load", _wider_live_load))
    if case.live_load.growth:
        yield _Change("Growth of the live load", 0.5, _of_variable("live_load", _growing))
    if case.dead_load.mean:
        yield _Change("Dead load", 0.05, _of_variable("dead_load", Variable.scaled))
    if any(member.decays for member in members):
        yield _Change("Rate of decay", 0.3, _of_members(_faster))
    if any(member.decays and member.decays_after_a_time for member in members):
        yield _Change("Time until decay starts", 0.3, _of_members(_later))
    for name, label in (("load_model", "load"), ("strength_model", "strength")):
        if getattr(case, name).is_random:
            yield _Change(f"Model uncertainty of the {label}", 0.2, _of_variable(name, _wider))


def swings(
    result: Reliability, basis: Basis, target: float | None, answer: float, progress: Progress = no_progress
) -> list[Swing]:
    """Of the year in which the `target` probability is reached; or, with none, of the last year's index.

    Each is the result's own `answer`, moved by as much as the change moves that of these draws.
    """
    case, proposal, shape = result.structure.case, result.proposal, result.structure.harm.shape
    count = int(np.clip(_CELLS // (result.structure.size * len(result.cumulative.times)), _FEWEST_DRAWS, _MOST_DRAWS))
    scores = proposal.draw(count, np.random.default_rng([result.seed, 2])) if proposal else np.zeros((1, *shape))
    log_weight = proposal.log_weight(proposal.log_parts(scores)) if proposal else np.zeros(1)

    def on_these_draws(changed: SystemCase) -> float:
        curve = result.with_inputs_of(changed, scores, log_weight, basis)
        if target is None:
            return float(reliability_index(np.clip(curve.probability[-1], NEGLIGIBLE, 1 - 1e-9)))
        return curve.year_reaching(target).value

    own, changes, found = on_these_draws(case), list(_changes(case)), list[Swing]()
    shift = answer - own if np.isfinite(own) else 0.0
    earliest = -np.inf if target is None else float(result.curve(basis).times[0])

    def moved(changed: SystemCase) -> float:
        value = on_these_draws(changed)
        return max(value + shift, earliest) if value > earliest else earliest

    for change in changes:
        progress(len(found) / len(changes))
        ends = (moved(change.apply(case, 1 + sign * change.share)) for sign in (-1, 1))
        found.append(Swing(change.label, f"± {100 * change.share:g} %", *ends))
    return found
