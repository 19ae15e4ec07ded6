"""Design-code curves and vehicles."""

import re
import tomllib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spanlife.assets import ASSETS
from spanlife.core.fatigue.sn.curve import KSI, SNCurve

_CODES = tomllib.loads((ASSETS / "tables" / "design-codes.toml").read_text(encoding="utf-8"))
_EUROCODE, _AASHTO = _CODES["en1993"]["categories"], _CODES["aashto"]["categories"]
AASHTO_RULES: dict[str, Any] = _CODES["aashto"]["rules"]
CATEGORIES = (
    *(f"EN1993-{strength}" for strength in _EUROCODE),
    *(f"AASHTO-{name}" for name in _AASHTO),
    *(f"IIW-{strength}" for strength in _EUROCODE),
)
TRAFFIC_MODELS: dict[str, list[dict[str, object]]] = {
    name: [{"share": share, **_CODES["vehicles"][vehicle]} for vehicle, share in mix.items()]
    for name, mix in _CODES["models"].items()
}


class CodeCurve(NamedTuple):
    curve: SNCurve
    source: str
    threshold: float | None = None
    """AASHTO's constant-amplitude threshold, in MPa."""

    @property
    def caution(self) -> str:
        return (
            f"The {self.source} figures come from secondary sources. Check them against your copy and national annex."
        )


def code_curve(category: str) -> CodeCurve:
    """Raises ValueError for a name that is not known. IIW takes any FAT class."""
    code, _, name = category.strip().upper().partition("-")
    if code == "EN1993" and name in map(str, _EUROCODE):
        curve = SNCurve.through(3, int(name)).with_knee(5e6, 5)
        return CodeCurve(replace(curve, cutoff=curve.knee * (5 / 100) ** (1 / 5)), _CODES["en1993"]["edition"])
    if code == "AASHTO" and name in _AASHTO:
        constant, threshold = _AASHTO[name]
        return CodeCurve(
            SNCurve(3, float(np.log10(constant * 1e8 * KSI**3))), _CODES["aashto"]["edition"], threshold * KSI
        )
    if code == "IIW" and (fat := re.fullmatch(r"(?:FAT ?)?([1-9]\d{1,2})", name)):
        # Sources give 5 or 22 beyond the knee; 5 is the safer for Miner sums.
        return CodeCurve(SNCurve.through(3, int(fat[1])).with_knee(1e7, 5), "IIW")
    raise ValueError(
        f"is not a known category; write EN1993-C with C one of {', '.join(map(str, _EUROCODE))}, "
        f"AASHTO-X with X one of {', '.join(_AASHTO)}, or IIW-FAT such as IIW-90"
    )
