"""A survival curve that the user names instead of fitting."""

import re
from typing import Any, Literal, Self

from pydantic import model_serializer

from spanlife.core.common import InputError, Settings
from spanlife.core.life.composite import StandardCurve
from spanlife.core.life.distributions import SurvivalCurve, Weibull
from spanlife.core.life.iowa import CHECKED, EXACT, UPLOADED, CurveSet, find_curve, iowa_curves
from spanlife.core.options import option
from spanlife.core.remarks import Doubt, Invented, Note

TIME_TO_POOR = "the time from new to poor with no repairs, by inspections, and not a service life"


class CurveChoice(Settings):
    kind: Literal["fitted", "weibull", "iowa", "condition"] = "fitted"
    shape: float = option(2.1, "Shape", step=0.1, help="Above 1, removal grows likelier with age.", ge=0.1, le=200)
    scale: float = option(39.5, "Scale", unit="years", help="The age by which 63 % are removed.", ge=1e-6, le=1e15)
    iowa: str = option(
        "R3",
        "Iowa curve",
        help="L, S and R retire most before, at and after the average life. A higher number is a narrower spread.",
    )
    average_life: float = option(50, "Average life", unit="years", ge=1e-6, le=1e15)

    @classmethod
    def from_text(cls, text: str) -> Self:
        """`R3-75`, `75-R3` or `weibull:SHAPE,SCALE`."""
        if text == "condition":
            return cls(kind="condition")
        if weibull := re.fullmatch(r"(?i)weibull:([^,]+),([^,]+)", text.replace(" ", "")):
            return cls.parse({"kind": "weibull", "shape": weibull[1], "scale": weibull[2]})
        text = re.sub(r"\s*[-–—−]\s*", "-", text.strip())
        if filed := re.fullmatch(r"(\d+\.?\d*)[- ]?([A-Za-z].+)", text):  # as depreciation studies write it
            text = f"{filed[2]}-{filed[1]}"
        if iowa := re.fullmatch(r"(.{2,}?)[- ](\d+\.?\d*)", text):
            return cls.parse({"kind": "iowa", "iowa": iowa[1], "average_life": iowa[2]})
        raise InputError(
            f"The curve {text!r} is not understood. Write an Iowa curve and its life (R3-75), or weibull:SHAPE,SCALE."
        )

    @model_serializer
    def _only_what_applies(self) -> dict[str, Any]:
        names = {"fitted": (), "condition": (), "weibull": ("shape", "scale"), "iowa": ("iowa", "average_life")}[
            self.kind
        ]
        return {name: getattr(self, name) for name in ("kind", *names)}

    def placeholder_doubts(self, section: str) -> list[Doubt]:
        """The controls start on figures that are nobody's estimate."""
        life = {"weibull": "scale", "iowa": "average_life"}.get(self.kind)
        text = "The curve's life is still a placeholder, which comes from no data of yours."
        if not life or life in self.model_fields_set:
            return []
        return [Invented(text, "placeholder", slot="ledger", asks=f"{section}.curve.{life}")]

    def build(self, curves: CurveSet | None = None) -> SurvivalCurve | None:
        """None where the user leaves the curve to the fit."""
        if self.kind == "iowa":
            return find_curve(curves or iowa_curves(), self.iowa).at_life(self.average_life)
        return Weibull(self.shape, self.scale) if self.kind == "weibull" else None


def standing_cautions(curve: SurvivalCurve | None) -> list[str]:
    if isinstance(curve, StandardCurve) and curve.standing == TIME_TO_POOR:
        return [f"This curve is {TIME_TO_POOR}. A removal or a replacement here means an asset becoming poor."]
    if isinstance(curve, StandardCurve) and curve.standing not in (CHECKED, EXACT, UPLOADED):
        return [
            Note(f"The curve {curve.label} is {curve.standing}. For a filing, check it against your own curve table.")
        ]
    return []
