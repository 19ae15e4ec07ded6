"""A girder in an assessor's terms: its nominal resistance or load rating, and its plates or bars."""

import math
import tomllib
from typing import Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, field_validator, model_serializer, model_validator

from spanlife.assets import ASSETS
from spanlife.core.common import Settings
from spanlife.core.variables import Variable

Material = Literal["steel", "concrete"]
Category = Literal["C1", "C2", "C3", "C4", "C5", "CX"]

FIGURES = tomllib.loads((ASSETS / "tables" / "girders.toml").read_text(encoding="utf-8"))
RATING_KEYS = ("rating_factor", "dead", "live", "dead_factor", "live_factor", "resistance_factor")
LEAST_YIELD, MOST_YIELD = 150, 1000
"""In MPa. A yield in ksi falls below these, and one in psi or of a prestressing strand above."""


def source_of(entry: str) -> str:
    """Where an entry of `FIGURES` comes from, and how far that was checked."""
    return f"{FIGURES[entry]['source']} ({FIGURES[entry]['standing']})"


def strength_model_of(material: Material) -> Variable:
    return Variable(distribution="lognormal", mean=FIGURES[material]["model_mean"], cov=FIGURES[material]["model_cov"])


class NominalResistance(Settings):
    """A resistance from its nominal value, or from the load rating that implies one. Its scatter is the material's."""

    material: Material
    yield_strength: float = Field(alias="yield")
    """In MPa: of the structural steel, or of a concrete girder's bars."""
    nominal: float | None = Field(None, gt=0, le=1e14)
    rating_factor: float | None = Field(None, ge=0, le=100)
    dead: float | None = Field(None, ge=0, le=1e10)
    live: float | None = Field(None, gt=0, le=1e10)
    dead_factor: float | None = Field(None, gt=0, le=5)
    live_factor: float | None = Field(None, gt=0, le=5)
    resistance_factor: float | None = Field(None, ge=0.1, le=2)

    @field_validator("yield_strength")
    @classmethod
    def _in_megapascals(cls, strength: float) -> float:
        if not LEAST_YIELD <= strength <= MOST_YIELD:
            raise ValueError(
                f"should be in MPa, from {LEAST_YIELD} to {MOST_YIELD}, for structural steel or reinforcing bars. "
                "50 ksi is 345 MPa"
            )
        return strength

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = [key for key in RATING_KEYS if getattr(self, key) is not None]
        if self.nominal is not None and given:
            raise ValueError(f"give a nominal resistance or a load rating, not both: it has nominal and {given[0]}")
        if self.nominal is None and not given:
            raise ValueError(f"needs nominal, or a load rating: {', '.join(RATING_KEYS)}")
        if given and (missing := [key for key in RATING_KEYS if key not in given]):
            raise ValueError(f"a load rating also needs {', '.join(missing)}")
        if self.nominal_value <= 0:
            raise ValueError("this load rating gives no resistance")
        return self

    @model_serializer(mode="wrap")
    def _as_in_the_file(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """`yield` is a keyword of Python, and so cannot be the field's name."""
        return {"yield" if key == "yield_strength" else key: value for key, value in dump(self).items()}

    @property
    def nominal_value(self) -> float:
        """The rating equation, solved for the resistance."""
        if self.nominal is not None:
            return self.nominal
        factor, dead, live, dead_factor, live_factor, resistance_factor = (getattr(self, key) for key in RATING_KEYS)
        return float((dead_factor * dead + factor * live_factor * live) / resistance_factor)

    @property
    def mean_yield(self) -> float:
        figures = FIGURES[self.material]
        if self.material == "concrete":
            return float(self.yield_strength + figures["yield_excess"])
        raised = self.yield_strength * math.exp(figures["yield_fractile"] * figures["yield_cov"])
        return float(raised - figures["yield_shortfall"])

    @property
    def variable(self) -> Variable:
        figures, mean = FIGURES[self.material], self.nominal_value * self.mean_yield / self.yield_strength
        if self.material == "concrete":
            cov = math.hypot(figures["yield_deviation"] / self.mean_yield, figures["area_cov"])
        else:
            mean, cov = mean * figures["section_bias"], math.hypot(figures["yield_cov"], figures["section_cov"])
        return Variable(distribution="lognormal", mean=mean, cov=cov)


class Plates(Settings):
    """Uniform atmospheric loss from a steel plate: g = 1 - faces x loss / thickness, by the law of ISO 9224."""

    thickness: float = Field(ge=0.01, le=1000)
    """In mm."""
    faces: int = Field(ge=1, le=2)
    category: Category | None = None
    first_year: Variable | None = None
    """The loss from one face in the first year, in micrometres."""

    @field_validator("category", mode="before")
    @classmethod
    def _in_any_case(cls, category: Any) -> Any:
        return category.strip().upper() if isinstance(category, str) else category

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.category is None) == (self.first_year is None):
            raise ValueError("needs either a corrosivity category or a first_year loss, and not both")
        if not 0 <= self.rate.mean <= 1e6:
            raise ValueError("first_year should be from 0 to 1,000,000 µm")
        return self

    @property
    def rate(self) -> Variable:
        """The first year's loss. A category stands for its upper limit."""
        return self.first_year or Variable.fixed(FIGURES["corrosivity"]["first_year"][self.category])

    @property
    def k1(self) -> Variable:
        return self.rate.scaled(self.faces / 1000 / self.thickness)


class Bars(Settings):
    """Uniform loss from reinforcing bars: g = (1 - 0.0232 current t / diameter)^2, so that k2 = k1^2 / 4."""

    diameter: float = Field(ge=0.01, le=1000)
    """In mm."""
    current: Variable
    """The corrosion current density, in microamperes per square centimetre."""

    @field_validator("current")
    @classmethod
    def _not_negative(cls, current: Variable) -> Variable:
        if not 0 <= current.mean <= 1e6:
            raise ValueError("should be from 0 to 1,000,000 µA/cm²")
        return current

    @property
    def rate(self) -> Variable:
        return self.current

    @property
    def k1(self) -> Variable:
        return self.current.scaled(2 * FIGURES["bar_loss"]["rate"] / self.diameter)
