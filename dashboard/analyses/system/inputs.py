"""What to call each input of a system case, and where its default comes from."""

from collections.abc import Mapping
from typing import Any

from spanlife.core.system.case import SystemCase
from spanlife.core.system.cautions import SECTION
from spanlife.core.system.girder_bridge import CRITICAL_CHLORIDES, LOAD_MODEL
from spanlife.core.system.girders import source_of, strength_model_of
from spanlife.dashboard.study.origins import Label, Origins, example_case

EXAMPLES = {
    "three-members": "Enright and Frangopol's three members, brittle. They give no load rate; one a year is assumed.",
    "five-girders": "An invented five-girder bridge that has stood since 1975, with a proof load and a measured loss.",
}
HISTORY = ("opened", "survived", "proof_load", "measured", "repair")
"""The keys that say what has happened to a structure, or will."""
_LABELS = {
    "years": Label("Years to assess", "years from opening"),
    "members": Label("Member"),
    "members.resistance.yield_strength": Label("Nominal yield strength", "MPa"),
    "members.post_failure": Label("Share of its strength that it keeps once failed"),
    "members.action_coefficient": Label("Load effect for each unit of load"),
    "members.k1": Label("Rate of decay k1", "a year"),
    "members.k2": Label("Quadratic term k2"),
    "members.exponent": Label("Exponent of time"),
    "members.initiation": Label("Time until decay starts", "years"),
    "members.initiation.cover": Label(unit="mm"),
    "members.initiation.diffusion": Label("Chloride diffusion", "mm² a year"),
    "members.initiation.surface": Label("Surface chlorides"),
    "members.initiation.critical": Label("Critical chlorides", "", source_of("critical_chlorides"), CRITICAL_CHLORIDES),
    "members.plates.thickness": Label("Plate thickness", "mm"),
    "members.plates.faces": Label("Faces that corrode"),
    "members.plates.category": Label("Corrosivity category"),
    "members.plates.first_year": Label("Loss in the first year", "µm"),
    "members.bars.diameter": Label("Bar diameter", "mm"),
    "members.bars.current": Label("Corrosion current", "µA/cm²"),
    "live_load.return_period": Label("Return period of that load", "years"),
    "correlation": Label("Correlation between strengths"),
    "load_model": Label("Model factor on the live load", "", source_of("load_effect"), LOAD_MODEL),
    "measured": Label("Measurement"),
    "measured.strength_left": Label("Share of strength left"),
    "repair": Label("Repair"),
    "repair.year": Label("Year of repair"),
    "repair.members": Label("Members to repair"),
    "repair.kind": Label("Kind of repair"),
}
_IN_THE_CASES_UNIT = {
    "live_load": "Live load",
    "live_load.characteristic": "Characteristic live load",
    "dead_load": "Dead load",
    "proof_load.load": "Proof load",
    "members.resistance": "Initial strength",
    "members.resistance.nominal": "Nominal resistance",
    "members.resistance.dead": "Rated dead load effect",
    "members.resistance.live": "Rated live load effect",
}


def example(name: str = "three-members") -> dict[str, Any]:
    return example_case(name)


def origins(values: Mapping[str, Any], case: SystemCase) -> Origins:
    labels = _LABELS | {key: Label(text, case.unit or "") for key, text in _IN_THE_CASES_UNIT.items()}
    labels["strength_model"] = Label("Model factor on strength")
    if case.live_load.characteristic:
        labels["live_load"] = Label("Yearly largest live load, with its mean derived", case.unit or "")
    if len(case.materials) == 1:
        (material,) = case.materials
        labels["strength_model"] = Label(
            "Model factor on strength", "", source_of(material), strength_model_of(material)
        )
    is_fail_safe, is_alone = case.system == "fail-safe", len(case.each_member) == 1
    is_unused = {
        "members.action_coefficient": is_fail_safe,
        "members.stiffness": not is_fail_safe,
        "members.post_failure": not is_fail_safe,
        "members.exponent": all(member.exponent == 1 for member in case.members),
        "members.count": all(member.count == 1 for member in case.members),
        "adjacent": is_fail_safe or is_alone,
        "correlation": is_alone,
        "unit": True,
    }
    return Origins(SECTION, values, case, labels, [key for key, unused in is_unused.items() if unused])
