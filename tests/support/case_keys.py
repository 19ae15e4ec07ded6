"""A trial value for each key of a case file, by command and input."""

import copy
from typing import Any


def _spread(mean: float) -> dict[str, Any]:
    return {"distribution": "lognormal", "mean": mean, "cov": 0.2}


_OF_EVERY_FATIGUE_CASE = {
    "curve.category": "EN 71", "curve.slope": 4, "curve.range_at_two_million": 60, "curve.knee_cycles": 1e6,
    "curve.second_slope": 7, "curve.cutoff": 40, "curve.partial_factor": 1.35, "curve.corten_dolan": 0.85,
    "curve.corten_dolan_pivot": 90, "curve.probability": 0.05, "curve.minimum_stress_difference": 80,
    "curve.minimum_stress_coefficient": 0.02, "service.years_served": 2, "service.growth": 0.03,
    "service.past_growth": 0.02, "service.ceiling": 2, "service.design_life": 80, "uncertainty.log10_cycles": 0.2,
    "uncertainty.target_index": 2, "simulation.vehicles": 5000, "simulation.seed": 4,
    "influence_line.spans": [20, 20], "influence_line.section": 8, "influence_line.section_modulus": 0.05,
    "influence_line.near_support": True, "curve.tested": [100, 200],
}  # fmt: skip
CASE_KEYS: dict[tuple[str, str], dict[str, Any]] = {
    ("fatigue", "traffic"): _OF_EVERY_FATIGUE_CASE | {
        "traffic.vehicles_per_day": 900, "traffic.speed": 10, "traffic.dynamic_factor": 1.2,
        "traffic.load_factor": 0.8, "traffic.one_at_a_time": True, "traffic.weight": _spread(150),
        "traffic.model": "FLM3", "traffic.least_weight": 35, "traffic.recorded_directions": True,
        "traffic.lanes": [{"effect": 0.5}],
    },
    ("fatigue", "measured"): _OF_EVERY_FATIGUE_CASE | {
        "history.column": "time (s)", "history.kind": "histogram", "history.classes": "upper", "history.summed": True,
        "history.hours": 5, "history.unit": "ksi", "history.elastic_modulus": 70_000, "history.cut": [[0, 20]],
        "history.spike_limit": 40, "history.drift_readings": 10,
    },
    ("system", "system"): {
        "system": "first-failure", "years": [10], "live_load.rate": 3, "live_load.growth": 0.01,
        "live_load.mean": 220, "dead_load": 30, "correlation": 0.6, "decay_correlation": 0.5, "adjacent": 2,
        "load_model": _spread(1), "strength_model": _spread(1), "repair": {"year": 15, "members": [1]},
        "opened": 1990, "survived": 10, "proof_load": {"year": 5, "load": 420},
        "measured": [{"member": 1, "year": 10, "strength_left": 0.9, "error": 0.05}],
        "members.count": 2, "members.resistance": _spread(300), "members.stiffness": 2, "members.post_failure": 1,
        "members.action_coefficient": 0.4, "members.k1": 0.004, "members.k2": 0.00005, "members.exponent": 0.8,
        "members.initiation": 10, "unit": "kNm",
    },
}  # fmt: skip


def with_key(case: dict[str, Any], path: str, value: Any) -> dict[str, Any]:
    """In a list of tables, such as the members, the first gets the key."""
    changed = node = copy.deepcopy(case)
    *tables, key = path.split(".")
    for name in tables:
        node = node.setdefault(name, {})
        node = node[0] if isinstance(node, list) else node
    node[key] = value
    return changed
