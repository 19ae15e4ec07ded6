"""The units that headers name, and their size in MPa, kN and m."""

import re
from typing import Literal

from spanlife.core.tables.numbers import typed_unit
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import narrow

StressUnit = Literal["MPa", "ksi", "kgf/mm2"]
KSI = 6.894757293168361
_GRAVITY = 9.80665

# name: (how it is written, its size)
Units = dict[str, tuple[str, float]]
STRESS: Units = {
    "MPa": (r"mpa|n ?/? ?mm\^?2", 1),
    "ksi": ("ksi", KSI),
    "kgf/mm2": (r"(?:kgf?|kp) ?/? ?mm\^?2", _GRAVITY),
    "kgf/cm2": (r"(?:kgf?|kp) ?/? ?cm\^?2", _GRAVITY / 100),
    "tf/cm2": (r"tf? ?/ ?cm\^?2", 10 * _GRAVITY),
    "kN/cm2": (r"kn ?/? ?cm\^?2|dan ?/? ?mm\^?2", 10),
    "psi": ("psi", KSI / 1000),
    "GPa": ("gpa", 1000),
    "kPa": ("kpa", 1e-3),
    "Pa": ("pa", 1e-6),
}
FORCE: Units = {
    "kN": ("kn", 1),
    "kg": ("kgf?", _GRAVITY / 1000),
    "t": ("tf?|tonnes?|metric tons?|トン|톤", _GRAVITY),
    "kip": ("kips?", 4.4482216152605),
    "lb": ("lb[sf]?", 4.4482216152605e-3),
}
LENGTH: Units = {
    "m": ("m|met(?:re|er)s?", 1),
    "mm": ("mm", 1e-3),
    "cm": ("cm", 0.01),
    "dm": ("dm", 0.1),
    "ft": ("ft|feet", 0.3048),
    "in": (r"inch(?:es)?|in(?=[)\]]| *$)", 0.0254),
}
STRAIN: Units = {
    "microstrain": (r"micro ?strains?|micro|[μu] ?(?:ε|e|strains?|m/m)|μ|x? ?(?:10\^?|1?e)-6", 1e-6),
    "mm/m": ("mm/m|‰|millistrain", 1e-3),
    "%": ("%|percent", 0.01),
    "strain": ("mm/mm|m/m|in/in", 1),
}
SECONDS: Units = {
    "s": ("s|secs?|seconds?|秒", 1),
    "ms": ("ms|msec", 1e-3),
    "min": ("min|minutes?|分|분", 60),
    "h": (r"h|hrs?|hours?|std|\(時間?\)", 3600),
    "days": ("days?", 86_400),
}


def named_unit(table: Table, header: str, units: Units) -> str | None:
    """The unit in a column's header, or typed beside its numbers."""
    text = narrow(" ".join((header, typed_unit(table, header)))).lower().replace("_", " ")
    return next(
        (name for name, (written, _) in units.items() if re.search(rf"(?<![a-z])(?:{written})(?![a-z])", text)), None
    )


def unknown_unit(header: str, taken_as: str) -> list[str]:
    """For a header that names no known unit: a warning if it seems to name another."""
    if bracketed := re.search(r"[(\[]([^)\]]*(?:/|%|\bt|k[gNp])[^)\]]*)[)\]]", narrow(header)):
        return [f"The unit {bracketed[1]!r} is not known, so {header!r} was read in {taken_as}. Convert it if need be."]
    return []
