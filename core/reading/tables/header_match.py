"""A role, and how well a header names it."""

import re
from dataclasses import dataclass
from typing import Literal

from spanlife.core.reading.tables.words import fold, narrow

_BRACKETED = re.compile(r"[(\[【<{][^)\]】>}]*[)\]】>}]")
UNITS = (
    r"years?|yrs?|jahre?n?|ans|annees|年|년|yyyy|months?|days?|hours?|hrs?|h|s|secs?|seconds?|ms|km|m|m2|mm|cm|ft"
    r"|mpa|nmm2|ksi|psi|kgfmm2|kgmm2|kn|kg|t|tonnes?|kips?|lbs?|usd|eur|cad|gbp|jpy|krw|円|千円|원|pct|percent|units?"
    r"|thousands?|millions?|000s?|[kmt](?:usd|eur)"
)


# How well a header fits a role, beside 1 to 3 for its names.
WEAK = 0.5
"""A name that often means something else."""
HINTED = 0.8
"""A word of the right sense, above a column of years."""
CREDIBLE = 0.2
"""Below this, the content contradicts the name."""


@dataclass(frozen=True)
class Role:
    """The part that a column plays.

    `exact` names it, `loose` may be part of its name, and `veto` rules it out. A `weak` name often means something
    else, so any other fitting column comes first. A `hint` in a name counts only where the column holds years.
    """

    name: str
    label: str
    exact: str
    loose: str = ""
    veto: str = ""
    weak: str = ""
    hint: str = ""
    holds: Literal["years", "numbers", "id", ""] = ""
    several: bool = False
    """More than one column may play it."""
    units: tuple[str, ...] = ()
    meanings: tuple[str, ...] = ()
    """What a coded value may stand for."""

    def hints_at(self, header: str) -> bool:
        whole = header_forms(header)[0]
        return bool(self.hint and re.search(self.hint, whole) and not (self.veto and re.search(self.veto, whole)))

    def match(self, header: str) -> float:
        """3 for the role's own name, 2 for another exact name, 1 for a loose one, WEAK, or 0 for none."""
        return self.match_forms(*header_forms(header))

    def match_forms(self, whole: str, bare: str) -> float:
        if not whole or (self.veto and re.search(self.veto, whole)):
            return 0
        if bare == fold(self.name):
            return 3
        for score, names in ((WEAK, self.weak), (2, self.exact)):
            if names and any(re.fullmatch(f"(?:{names})(?:in)?(?:{UNITS})?", form) for form in (whole, bare)):
                return score
        return int(bool(self.loose and re.search(self.loose, whole)))


def header_forms(header: str) -> tuple[str, str]:
    header = header[:200]
    return fold(header), fold(_BRACKETED.sub("", narrow(header)))
