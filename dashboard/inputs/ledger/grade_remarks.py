"""What the condition model says of itself, on every page that builds on it."""

from collections.abc import Callable

import numpy as np

from spanlife.core.common import three_figures
from spanlife.core.condition.chain import FASTEST, SLOWEST, Chain, Part, moves
from spanlife.core.condition.fitting import ConditionModel, chain_of
from spanlife.core.reading.inspections.read import SECTION, SLOT
from spanlife.core.remarks import MATERIAL, Doubt, Note, doubts_in, no_effect, setting
from spanlife.dashboard.inputs.ledger import grades
from spanlife.dashboard.study.workbench import Workbench

AtStake = Callable[[Chain], str]
"""What a page would answer under another chain, to follow its years to poor."""
_FEW_PAIRS, _RECENT_YEARS = 100, 5
# A rate within this ratio of a bound is on it.
_ON_THE_BOUND = 1.01


def _told(chain: Chain, at_stake: AtStake | None) -> str:
    said = (
        f"{three_figures(chain.mean_years)} years from new to poor" if not len(chain.never_left) else "no time to poor"
    )
    return said + (at_stake(chain) if at_stake else "")


def _named(chain: Chain, part: Part) -> str:
    if part == "misgrading":
        return f"misgrading ({100 * chain.misgrading:.1f} % each way)"
    if part == "age":
        return f"wear that {'quickens' if chain.age_power > 0 else 'slows'} with age"
    return "assets that leave the register"


def model_line(model: ConditionModel, at_stake: AtStake | None = None) -> str:
    """The parts that were taken, and what each changed."""
    chain = model.chain
    if chain.is_assumed:
        stays = (f"{1 / rate:g} in {name}" for rate, name in zip(chain.rates, model.found.states[:-1], strict=False))
        return f"The years in each grade are your assumption, which no inspections test: {', '.join(stays)}."
    if not chain.parts:
        return Note("The model is the plain chain. Any scatter among inspectors counts as drops and repairs.")
    changes = (
        f"{_named(chain, part)}, without which: {_told(other, at_stake)}" for part, other in model.without.items()
    )
    return f"The model gives {_told(chain, at_stake)}. It allows for {'; and for '.join(changes)}."


def _on_the_bounds(model: ConditionModel) -> list[str]:
    chain, names, remarks = model.chain, (*model.found.states, "gone"), list[str]()
    if len(chain.never_left):
        text = (
            f"No asset ever left the grade {names[chain.never_left[0]]!r} for a worse one. If grades are copied from "
            "year to year, the forecast is too hopeful."
        )
        remarks.append(Doubt(text, "never-left", slot=SLOT))
    if not chain.knows_upkeep:
        remarks.append(
            "No asset was seen again once it was poor, so no repair from poor can be fitted, and there is no forecast "
            "with upkeep as before."
        )
    steps = [f"{names[one]} to {names[other]}" for one, other in zip(*moves(chain.size, chain.has_gone), strict=True)]
    if fastest := [steps[at] for at in np.flatnonzero(chain.rates * _ON_THE_BOUND > FASTEST)]:
        text = (
            f"The move from {fastest[0]} is too quick for the inspections to time, so its rate is on its bound of "
            f"{FASTEST:g} a year. If assets are inspected because they have become poor, the forecast is too gloomy."
        )
        remarks.append(Doubt(text, "fastest", slot=SLOT))
    if unseen := [steps[at] for at in np.flatnonzero(chain.rates < 1000 * SLOWEST) if at >= chain.size - 1]:
        remarks.append(Note(f"These moves were not seen, and their rates are zero: {'; '.join(unseen[:8])}."))
    return remarks


def _on_the_back_test(bench: Workbench, model: ConditionModel, at_stake: AtStake | None) -> list[str]:
    if (test := grades.chain_test(bench, model.chain)) is None:
        return [
            "There is no back-test: it needs pairs of inspections that end five years before the last. A third "
            "edition would give one."
        ]
    if not test.missed:
        return []
    text = (
        f"The back-test missed: a fit up to {test.last_fitted} forecast {test.expected[-1]:,.0f} poor, and there were "
        f"{test.observed[-1]:,.0f}. Upkeep or grading has changed, and may change again."
    )
    if model.first:
        return [text]
    last = round(model.found.time.max())
    first = last - _RECENT_YEARS
    other = bench.call("recent chain", chain_of, model.found, first, model.last, model.chain)
    if other and not (len(other.never_left) or len(model.chain.never_left)):
        text += f" As fitted: {_told(model.chain, at_stake)}. Fitted on {first}–{last}: {_told(other, at_stake)}."
    recent = setting(f"Fit on {first}–{last} only", SECTION, "first_year", first, f"--fit-on {first}-{last}")
    return [Doubt(text, "back-test", recent, slot=SLOT)]


def _on_an_older_study(bench: Workbench, model: ConditionModel, at_stake: AtStake | None) -> list[str]:
    options = grades.grade_options(bench)
    if options.model or not options.saved_as_plain or not (chosen := grades.fitted_with(bench, None)):
        return []
    if "age" not in chosen.chain.parts and abs(chosen.chain.mean_years / model.chain.mean_years - 1) < MATERIAL:
        return []
    text = (
        f"This study was saved with the plain chain, which gives {_told(model.chain, at_stake)}. Its inspections call "
        f"for a model with {' and '.join(_named(chosen.chain, part) for part in chosen.chain.parts)}, which gives "
        f"{_told(chosen.chain, at_stake)}."
    )
    return [Doubt(text, "older-model", setting("Use that model", SECTION, "saved_as_plain", None), slot=SLOT)]


def on_the_model(bench: Workbench, model: ConditionModel, at_stake: AtStake | None = None) -> list[str]:
    remarks = [model_line(model, at_stake)]
    if "age" not in model.chain.parts and bench.study.settings.get("ledger", {}).get("exclude_built"):
        remarks.append(Note("Excluding years built has no effect on the forecast, which goes by grades alone."))
    if model.chain.is_assumed:
        cause = "the years in each grade take the place of a fit"
        return [*remarks, *no_effect(grades.grade_options(bench), cause, "model", "first_year", "last_year")]
    remarks += [*_on_the_bounds(model), *_on_the_back_test(bench, model, at_stake)]
    if model.chain.pairs < _FEW_PAIRS:
        remarks.append(f"The fit rests on only {model.chain.pairs} pairs of inspections. Go by the intervals.")
    return [*remarks, *_on_an_older_study(bench, model, at_stake)]


def on_the_time_to_poor(bench: Workbench) -> list[str]:
    """For another page that takes it as its curve."""
    found, model = grades.inspections(bench), grades.condition_model(bench)
    poor = int((found.state[found.latest()] == len(found.states) - 1).sum())
    limit = (
        f"The time to poor goes by age alone, not by each asset's present grade: the {poor:,} that are poor already "
        "do not count as due. Condition gives a budget and a ranking from the grades."
    )
    return [*doubts_in(found.remarks), *(on_the_model(bench, model) if model else ()), limit]
