"""What an assessor knows of a girder bridge, and the system case that follows from it."""

import datetime
from typing import Any, Literal

from spanlife.core.common import InputError, Settings
from spanlife.core.options import declaration, option
from spanlife.core.system.case import LATEST_YEAR, MOST_MEMBERS
from spanlife.core.system.girders import FIGURES, LEAST_YIELD, MOST_YIELD, Category, Material, source_of

_CRITICAL = FIGURES["critical_chlorides"]
CRITICAL_CHLORIDES = {
    "distribution": "lognormal",
    "mean": _CRITICAL["mean"],
    "cov": _CRITICAL["deviation"] / _CRITICAL["mean"],
}
LOAD_MODEL = {"distribution": "lognormal", "mean": 1.0, "cov": FIGURES["load_effect"]["model_cov"]}
RATING = ("rating_factor", "rated_live", "dead_factor", "live_factor", "resistance_factor")
PLATES = ("thickness", "faces", "category", "coating_life")
BARS = ("diameter", "cover", "diffusion", "surface", "current")
_LOSSES = FIGURES["corrosivity"]["first_year"]
_OF_A_GIRDER = "In one girder, at the section that governs."


def _amount(label: str, help: str, unit: str = "", step: float = 1.0, most: float = 1e10) -> Any:
    return option(None, label, unit=unit, help=help, step=step, gt=0, le=most)


def _cov(label: str, help: str, unset: str = "") -> Any:
    return option(None, f"{label}: coefficient of variation", unit="%", help=help, unset=unset, ge=0, le=1)


class GirderBridge(Settings):
    """Any field may still be empty. `case` says which are needed."""

    material: Material = option("steel", "Material", names={"steel": "Steel", "concrete": "Reinforced concrete"})
    unit: str = option("kNm", "Unit of the load effects", help="Of every resistance and load below.", max_length=20)
    opened: int | None = option(None, "Opened in", help="For answers in calendar years.", ge=1000, le=3000)
    last_year: int = option(100, "Assess up to", unit="years from opening", step=10, ge=2, le=LATEST_YEAR)
    has_stood: bool = option(
        False, "It has carried this traffic until now", help="That rules out the weakest cases, and lowers the risk."
    )
    count: int = option(1, "Girders alike", help="With 1, the girder that governs is assessed.", ge=1, le=MOST_MEMBERS)
    adjacent: int = option(1, "Adjacent girders that must fail", help="1 where the deck has no reserve.", ge=1, le=20)
    correlation: float | None = option(
        None, "Correlation between girders", help="Of strength and decay: 0 is none, 1 all alike.", step=0.1, ge=0, le=1
    )

    yield_strength: float | None = option(
        None,
        "Nominal yield strength",
        unit="MPa",
        help="Of the steel, or of the reinforcing bars. 50 ksi is 345 MPa.",
        step=5.0,
        ge=LEAST_YIELD,
        le=MOST_YIELD,
    )
    known_by: Literal["nominal", "rating"] = option(
        "nominal", "Strength is known from", names={"nominal": "A nominal resistance", "rating": "A load rating"}
    )
    nominal: float | None = _amount("Nominal resistance", f"{_OF_A_GIRDER} As built, with no resistance factor.")
    rating_factor: float | None = _amount("Rating factor", "Of the girder as built, before any loss.", step=0.05)
    rated_live: float | None = _amount("Rated live load effect", "Of the rating vehicle, with impact and unfactored.")
    dead_factor: float | None = _amount("Dead load factor", "As in the rating.", step=0.05, most=5)
    live_factor: float | None = _amount("Live load factor", "As in the rating.", step=0.05, most=5)
    resistance_factor: float | None = _amount("Resistance factor", "As in the rating.", step=0.05, most=2)

    dead: float | None = _amount("Dead load effect", f"{_OF_A_GIRDER} Unfactored.")
    dead_cov: float | None = _cov("Dead load", f"For concrete's own weight, 4 %: {source_of('concrete')}.")
    characteristic: float | None = _amount("Characteristic live load effect", f"{_OF_A_GIRDER} With impact.")
    return_period: float | None = option(
        None, "Its return period", unit="years", help="As the load model's code states it.", step=25.0, ge=2, le=1e9
    )
    live_cov: float | None = _cov("Yearly largest live load", "We know no source for it. Take it from traffic data.")

    thickness: float | None = _amount("Plate thickness", "Of the flange or web that governs.", "mm", most=1000)
    faces: Literal[1, 2] | None = option(None, "Faces that corrode", unset="Choose", help="Of that plate.")
    category: Category | None = option(
        None,
        "Corrosivity of the site",
        unset="Choose",
        help=f"With its first-year loss: {source_of('corrosivity')}.",
        names={name: f"{name}: up to {loss:g} µm" for name, loss in _LOSSES.items()},
    )
    coating_life: float | None = option(
        None, "Life of the coating", unit="years", help="Corrosion starts when it ends.", ge=0, le=LATEST_YEAR
    )

    diameter: float | None = _amount("Bar diameter", "Of the main bars.", "mm", most=1000)
    cover: float | None = _amount("Cover", "To the main bars.", "mm", 5.0, 1000)
    diffusion: float | None = _amount("Chloride diffusion", "10⁻¹² m²/s is 31.5.", "mm² a year")
    surface: float | None = _amount("Surface chlorides", "As measured near the surface.", "% of cement", 0.1, 100)
    current: float | None = _amount("Corrosion current", "Once the bars corrode.", "µA/cm²", 0.1, 1000)
    cover_cov: float | None = _cov("Cover", "From a cover survey.", "Known exactly")
    current_cov: float | None = _cov("Corrosion current", "From the readings' spread.", "Known exactly")

    @property
    def needed(self) -> list[str]:
        names = ["yield_strength", *(RATING if self.known_by == "rating" else ["nominal"])]
        names += ["dead", "dead_cov", "characteristic", "return_period", "live_cov"]
        names += PLATES if self.material == "steel" else BARS
        if self.count > 1:
            names.append("correlation")
        return [*names, "opened"] if self.has_stood else names

    def _resistance(self) -> dict[str, Any]:
        given = {"material": self.material, "yield": self.yield_strength}
        if self.known_by == "nominal":
            return given | {"nominal": self.nominal}
        factors = {name: getattr(self, name) for name in RATING if name != "rated_live"}
        return given | factors | {"dead": self.dead, "live": self.rated_live}

    def _decay(self) -> dict[str, Any]:
        if self.material == "steel":
            plates = {"thickness": self.thickness, "faces": self.faces, "category": self.category}
            return {"plates": plates, "initiation": self.coating_life}
        cover, current = (
            {"distribution": "lognormal", "mean": mean, "cov": cov} if cov else mean
            for mean, cov in ((self.cover, self.cover_cov), (self.current, self.current_cov))
        )
        chlorides = {"cover": cover, "diffusion": self.diffusion, "surface": self.surface}
        bars = {"diameter": self.diameter, "current": current}
        return {"bars": bars, "initiation": chlorides | {"critical": dict(CRITICAL_CHLORIDES)}}

    def case(self) -> dict[str, Any]:
        """As a case file holds it. Each girder carries the load effects in full."""
        if empty := [declaration(GirderBridge, [name]) for name in self.needed if getattr(self, name) is None]:
            raise InputError(f"Still to be given: {'; '.join(each.option.label for each in empty if each)}.")
        age = max(datetime.date.today().year - self.opened, 0) if self.opened and self.has_stood else 0
        member = {"name": "Girder", "count": self.count, "action_coefficient": 1.0, "resistance": self._resistance()}
        case: dict[str, Any] = {
            "system": "first-failure",
            "unit": self.unit or None,
            "opened": self.opened,
            "survived": age or None,
            "years": sorted({round((age + self.last_year) / 2), self.last_year}),
            "dead_load": {"distribution": "normal", "mean": self.dead, "cov": self.dead_cov},
            "live_load": self.model_dump(include={"characteristic", "return_period"}) | {"cov": self.live_cov},
            "load_model": dict(LOAD_MODEL),
            "members": [member | self._decay()],
        }
        if self.count > 1:
            case |= {"adjacent": self.adjacent, "correlation": self.correlation}
            if self.material == "concrete":
                case["decay_correlation"] = self.correlation
        return {key: value for key, value in case.items() if value is not None}
