"""What to call each input of a fatigue case, and where its default comes from."""

from collections.abc import Mapping
from typing import Any

from spanlife.core.fatigue.case import SECTION, FatigueCase
from spanlife.dashboard.study.origins import Label, Origins, example_case

JCSS: dict[str, Any] = {
    "log10_cycles": 0.234,  # an S-N constant with a coefficient of variation of 0.58
    "miner_sum": {"distribution": "lognormal", "mean": 1.0, "cov": 0.3},
    "stress": {"distribution": "lognormal", "mean": 1.0, "cov": 0.1},
    "target_index": 3.8,
}
_OF_JCSS = "JCSS Probabilistic Model Code, part 3"
_LABELS = {
    "influence_line.file": Label("Influence line, from the file"),
    "traffic.one_at_a_time": Label("Vehicles cross one at a time"),
    "traffic.weight": Label("Vehicle weight", "kN"),
    "traffic.records": Label("Trucks, from the file"),
    "traffic.classes": Label("Vehicle class"),
    "traffic.classes.weight": Label(unit="kN"),
    "traffic.classes.axles": Label("Axle loads", "kN"),
    "traffic.classes.gaps": Label("Axle spacings", "m"),
    "traffic.histogram": Label("Weight class"),
    "traffic.histogram.low": Label("From", "kN"),
    "traffic.histogram.high": Label("To", "kN"),
    "traffic.lanes": Label("Lane"),
    "traffic.lanes.reverse": Label("Comes from the right end"),
    "history.file": Label("Stresses, from the file"),
    "history.column": Label("Gauge"),
    "history.cut": Label("Stretches left out"),
    "curve.category": Label("Detail category"),
    "curve.slope": Label("Slope of the S-N curve"),
    "curve.range_at_two_million": Label("Strength at 2 million cycles", "MPa"),
    "curve.tested": Label("Stress ranges of the curve's tests", "MPa"),
    "curve.minimum_stress_coefficient": Label(source="Fisher's tests, as Konishi and Takemura quote them"),
    "service.ceiling": Label("Traffic grows up to"),
    "uncertainty.log10_cycles": Label(source=_OF_JCSS, default=JCSS["log10_cycles"]),
    "uncertainty.miner_sum": Label("Miner's sum at failure", source=_OF_JCSS, default=JCSS["miner_sum"]),
    "uncertainty.stress": Label("Factor on the stresses", source=_OF_JCSS, default=JCSS["stress"]),
    "uncertainty.target_index": Label(source="EN 1990, RC2, in 50 years (unverified)", default=JCSS["target_index"]),
}


def example() -> dict[str, Any]:
    return example_case("girder-fatigue")


def without_service() -> dict[str, Any]:
    """The example's years served and growth say nothing of the user's structure."""
    return {key: value for key, value in example().items() if key != "service"}


def origins(values: Mapping[str, Any], case: FatigueCase, is_strain: bool) -> Origins:
    is_used = {
        "curve.fan": False,
        "curve.allowance": False,
        "curve.second_slope": case.curve.knee_cycles,
        "curve.minimum_stress_coefficient": case.curve.minimum_stress_difference,
        "influence_line": case.traffic,
        "simulation": case.traffic,
        "history.elastic_modulus": is_strain,
    }
    return Origins(SECTION, values, case, _LABELS, [key for key, used in is_used.items() if not used])
