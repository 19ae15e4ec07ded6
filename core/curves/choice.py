"""A survival curve that the user names instead of fitting."""

import re
from typing import Literal, Self

from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.life.distributions import SurvivalCurve, Weibull


class CurveChoice(Settings):
    kind: Literal["fitted", "weibull"] = "fitted"
    shape: float = Field(2.1, ge=0.1, le=200)
    scale: float = Field(39.5, gt=0)

    @classmethod
    def from_text(cls, text: str) -> Self:
        """`weibull:SHAPE,SCALE`."""
        if weibull := re.fullmatch(r"(?i)weibull:([^,]+),([^,]+)", text.replace(" ", "")):
            return cls.parse({"kind": "weibull", "shape": weibull[1], "scale": weibull[2]})
        raise InputError(f"The curve {text!r} is not understood. Write weibull:SHAPE,SCALE.")

    def build(self) -> SurvivalCurve | None:
        """None where the user leaves the curve to the fit."""
        return Weibull(self.shape, self.scale) if self.kind == "weibull" else None
