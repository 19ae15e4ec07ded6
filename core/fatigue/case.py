"""The fatigue case file. Lengths are in m, loads in kN, stresses in MPa and speed in km/h."""

import json
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from spanlife.core.cases import Case
from spanlife.core.common import Settings
from spanlife.core.fatigue.design_codes import TRAFFIC_MODELS, code_curve
from spanlife.core.fatigue.sn.curve import FISHER_COEFFICIENT
from spanlife.core.options import option
from spanlife.core.remarks import Choice, setting
from spanlife.core.variables import Variable

SECTION = "fatigue-case"
"""Where a study keeps the case."""

Positive = Annotated[float, Field(gt=0, le=1e9)]
NotNegative = Annotated[float, Field(ge=0, le=1e12)]
Slope = Annotated[float, Field(ge=0.05, le=100)]
Probability = Annotated[float, Field(gt=0, lt=1)]


def _one_of(settings: Settings, *names: str) -> None:
    if sum(getattr(settings, name) is not None for name in names) != 1:
        raise ValueError(f"give exactly one of {', '.join(names[:-1])} and {names[-1]}")


def _positive_weight(weight: Variable | None) -> Variable | None:
    if weight and weight.mean <= 0:
        raise ValueError("should be above zero")
    return weight


class LineSpec(Settings):
    """The bending moment at a section of a beam on simple supports, or an uploaded line."""

    spans: tuple[Annotated[float, Field(ge=0.1, le=5000)], ...] | None = option(
        None,
        "Spans",
        unit="m",
        help="For a continuous beam, several with spaces between: 30 40 30.",
        min_length=1,
        max_length=20,
    )
    section: float | None = option(None, "Section, from the left end", unit="m")
    file: str | None = None
    section_modulus: Positive | None = option(
        None,
        "Section modulus",
        unit="m³",
        step=0.01,
        help="Stress = moment / modulus. Leave it empty if an uploaded line is already in MPa per kN.",
    )
    near_support: bool | None = option(
        None,
        "The detail is near an interior support",
        help="For AASHTO's check on an uploaded line: within a tenth of the span.",
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _one_of(self, "spans", "file")
        if self.spans:
            if self.section is None or self.section_modulus is None:
                raise ValueError(f"{'section' if self.section is None else 'section_modulus'} is missing")
            if not 0 < self.section < sum(self.spans):
                raise ValueError(
                    f"the section, at {self.section:g} m, must lie on the beam between its ends, 0 and "
                    f"{sum(self.spans):g} m"
                )
        return self


class VehicleClass(Settings):
    """One point load of a `weight`, or fixed `axles` with the `gaps` between them."""

    share: Positive
    weight: Variable | None = None
    axles: tuple[Positive, ...] | None = Field(None, min_length=1, max_length=30)
    gaps: tuple[Annotated[float, Field(gt=0, le=100)], ...] = ()

    _weight = field_validator("weight")(_positive_weight)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _one_of(self, "weight", "axles")
        if len(self.gaps) != len(self.axles or [0]) - 1:
            raise ValueError("there must be one gap fewer than axles")
        return self


class WeightBin(Settings):
    """Weights spread evenly from `low` to `high`."""

    low: NotNegative
    high: Positive
    count: NotNegative

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high < self.low:
            raise ValueError("high is below low")
        return self


class Lane(Settings):
    share: Positive = 1.0
    """Of the vehicles."""
    effect: Positive = 1.0
    """The part of a vehicle's effect that reaches the detail."""
    recorded_as: str | None = None
    """This lane's name in the truck records. Each truck then keeps its own lane."""
    reverse: bool = False
    """Its traffic comes from the right end."""

    @field_validator("recorded_as", mode="before")
    @classmethod
    def _as_text(cls, name: object) -> object:
        return str(name) if isinstance(name, int) else name


class Traffic(Settings):
    vehicles_per_day: Positive = option(
        ..., "Vehicles a day", step=100.0, help="Today, in all lanes. Count only the vehicles described below."
    )
    speed: Positive | None = option(None, "Speed", unit="km/h", step=5.0)
    dynamic_factor: Positive = option(1.0, "Dynamic factor", step=0.05)
    load_factor: Positive = option(1.0, "Load factor", step=0.05)
    one_at_a_time: bool = False
    weight: Variable | None = None
    classes: tuple[VehicleClass, ...] | None = Field(None, min_length=1, max_length=100)
    histogram: tuple[WeightBin, ...] | None = Field(None, min_length=1, max_length=200)
    model: str | None = option(None, "Load model", help="FLM3 and FLM4 are those of EN 1991-2.")
    records: str | None = None
    least_weight: NotNegative = option(
        0.0,
        "Least weight",
        unit="kN",
        step=5.0,
        help="Lighter records are left out as cars, and do not count among the vehicles a day.",
    )
    recorded_directions: bool = option(
        False,
        "Use the records' directions",
        help="The records' first direction comes from the left end, and the other from the right.",
    )
    lanes: tuple[Lane, ...] = Field((), max_length=12)

    _weight = field_validator("weight")(_positive_weight)

    @field_validator("model")
    @classmethod
    def _known_model(cls, name: str | None) -> str | None:
        known = {model.lower(): model for model in TRAFFIC_MODELS}
        if name is not None and name.lower() not in known:
            raise ValueError(f"should be one of {', '.join(TRAFFIC_MODELS)}")
        return name and known[name.lower()]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _one_of(self, "weight", "classes", "histogram", "model", "records")
        if self.speed is None and not self.one_at_a_time:
            raise ValueError("speed is missing; it is needed unless one_at_a_time is true")
        if self.histogram and not any(part.count for part in self.histogram):
            raise ValueError("the histogram counts no vehicles")
        if len({lane.recorded_as is None for lane in self.lanes}) > 1:
            raise ValueError("either every lane has its name in the records, or none has")
        return self

    @property
    def vehicles_per_metre(self) -> float:
        return 0.0 if self.one_at_a_time or not self.speed else self.vehicles_per_day / (24_000 * self.speed)


class HistorySpec(Settings):
    """A measured history, in place of the influence line and the traffic."""

    file: str
    """May hold * for several files, which are one record in the order of their names."""
    column: str | None = option(None, "Life of", help="One gauge. By default each gets its own life.")
    kind: Literal["record", "histogram"] | None = option(
        None, "The file is", unset="Told by its content", names={"record": "A record", "histogram": "A histogram"}
    )
    classes: Literal["middle", "lower", "upper"] | None = option(
        None, "The classes are", help="What a histogram's one column of classes holds."
    )
    summed: bool | None = option(
        None, "Add up the columns of counts", help="A histogram's columns of counts are parts of one gauge's."
    )
    hours: Positive | None = option(None, "Hours of service that it stands for", unset="From its times")
    """How much service the record stands for. By default, the span of its time column less its gaps."""
    unit: Literal["MPa", "ksi", "kgf/mm2", "microstrain", "mm/m", "%", "strain"] | None = option(None, "Unit")
    elastic_modulus: Positive = option(210_000, "Elastic modulus, for strain", unit="MPa", step=1000.0)
    cut: tuple[tuple[float, float], ...] = Field((), max_length=200)
    """Stretches to leave out, in seconds from the start, or in readings where there are no times."""
    spike_limit: Positive | None = option(
        None,
        "Leave out spikes beyond",
        unset="None",
        help="Readings further than this from their gauge's median, in the file's own unit, are left out.",
    )
    drift_readings: int | None = option(
        None,
        "Take off drift, by blocks of",
        step=1000,
        unset="None",
        help="The median of each block of readings is taken off. A block must be far longer than a vehicle's passage.",
        ge=10,
    )


Allowance = Annotated[tuple[tuple[Positive, float], ...], Field(max_length=80)]
"""Pairs of a stress range and what log10 N falls short of the line there."""


class FanLine(Settings):
    probability: Probability
    slope: Slope
    range_at_two_million: Positive
    allowance: Allowance = ()


class Corrections(Settings):
    """Konishi and Takemura's two corrections, which go with a curve from its tests to a fatigue case."""

    minimum_stress_difference: float = option(
        0,
        "Minimum stress above the tests'",
        unit="MPa",
        step=10.0,
        help="By how much dead load and residual stress in the bridge exceed the tests' minimum stress.",
        ge=-5000,
        le=5000,
    )
    minimum_stress_coefficient: float = option(
        FISHER_COEFFICIENT, "Fall in log₁₀ of the life, for each ksi of it", step=0.0001, ge=0, le=0.1
    )
    corten_dolan: float | None = option(
        None,
        "Corten-Dolan factor",
        step=0.01,
        unset="None",
        help="Small cycles do more harm after large ones. Konishi and Takemura multiply the slope by 0.8 to 0.92.",
        ge=0.3,
        le=1,
    )


def pivot_option() -> Any:
    return option(None, "Corten-Dolan pivot", unit="MPa", step=10.0, unset="Largest range")


class CurveSpec(Corrections):
    category: str | None = option(None, "Category")
    slope: Slope | None = None
    range_at_two_million: Positive | None = None
    knee_cycles: Annotated[float, Field(ge=1e3, le=1e12)] | None = option(
        None, "Knee", unit="cycles", step=1000000.0, unset="None"
    )
    second_slope: Slope = option(5.0, "Slope past the knee")
    cutoff: NotNegative = option(0.0, "No damage below", unit="MPa")
    allowance: Allowance = ()
    partial_factor: Positive = option(
        1.0,
        "Partial factor on strength",
        step=0.05,
        help="Divides the strength. EN 1993-1-9: 1.00 or 1.15 for damage-tolerant design, 1.15 or 1.35 for safe life.",
    )
    corten_dolan_pivot: Positive | None = pivot_option()
    probability: Probability | None = option(None, "The curve's failure probability", unit="%", unset="Not stated")
    """The failure probability that this curve stands for, if known."""
    fan: tuple[FanLine, ...] = Field((), max_length=50)
    """The same detail at other probabilities."""
    tested: tuple[Positive, Positive] | None = None
    """The lowest and the highest stress range at which the curve's own specimens failed."""

    @field_validator("category")
    @classmethod
    def _known_category(cls, name: str | None) -> str | None:
        if name is not None:
            code_curve(name)
        return name

    @model_validator(mode="after")
    def _complete(self) -> Self:
        typed = (self.slope, self.range_at_two_million)
        if (self.category and (any(typed) or self.knee_cycles or self.cutoff)) or (
            not self.category and not all(typed)
        ):
            raise ValueError("give either category, or slope and range_at_two_million")
        if any(low.probability >= high.probability for low, high in pairwise(self.fan)):
            raise ValueError("the fan's probabilities must rise")
        if any(
            low[0] >= high[0]
            for pairs in (self.allowance, *(line.allowance for line in self.fan))
            for low, high in pairwise(pairs)
        ):
            raise ValueError("the stresses of an allowance must rise")
        return self


class Service(Settings):
    years_served: float = option(0, "Years already served", ge=0, le=1000)
    growth: float = option(
        0,
        "Traffic growth",
        unit="% a year",
        step=0.5,
        help="Of the traffic each year, as a share. It also holds for the years served, unless `past_growth` is given.",
        ge=-0.2,
        le=0.5,
    )
    past_growth: float | None = option(
        None, "Growth in the past", unit="% a year", unset="The same", step=0.5, ge=-0.2, le=0.5
    )
    ceiling: float | None = option(
        None, "Up to", unit="times today's traffic", step=0.5, unset="No ceiling", ge=1, le=1000
    )
    """The traffic grows to at most this multiple of today's."""
    design_life: float | None = option(
        None, "Design life", unit="years", step=10.0, unset="No verdict", flag="--design-life YEARS", gt=0, le=1000
    )
    """In years from opening."""


class Uncertainty(Settings):
    log10_cycles: float = option(
        0, "Deviation of log₁₀ of the cycles", step=0.01, help="The standard deviation of log10 N.", ge=0, le=2
    )
    miner_sum: Variable = Variable.fixed(1)
    stress: Variable = Variable.fixed(1)
    """A factor on every stress."""
    target_index: float | None = option(None, "Target reliability index", step=0.1, unset="None", ge=-3, le=7)

    _above_zero = field_validator("miner_sum", "stress")(_positive_weight)


class SimulationSpec(Settings):
    vehicles: int | None = option(
        None, "Vehicles to simulate", step=100000, unset="Automatic", ge=1000, le=1_000_000_000
    )
    seed: int = option(1, "Seed", help="The same seed gives the same result.", flag="--seed N", ge=0)


class FatigueCase(Case):
    influence_line: LineSpec | None = None
    traffic: Traffic | None = None
    history: HistorySpec | None = None
    curve: CurveSpec
    service: Service = Service()
    uncertainty: Uncertainty | None = None
    simulation: SimulationSpec = SimulationSpec()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _one_of(self, "traffic", "history")
        if self.traffic and not self.influence_line:
            raise ValueError("the case has no influence_line")
        return self

    @property
    def files(self) -> dict[str, str]:
        """The files that the case names, by what they hold. Nothing here opens them."""
        line, traffic = self.influence_line, self.traffic
        named = {
            "influence-line": traffic and line and line.file,
            "trucks": traffic and traffic.records,
            "history": self.history and self.history.file,
        }
        return {slot: name for slot, name in named.items() if isinstance(name, str)}


def change_key(label: str, path: str, value: object) -> Choice:
    """A way to settle a doubt by editing the case."""
    return setting(
        label, SECTION, path, value, f"remove {path}" if value is None else f"set {path} = {json.dumps(value)}"
    )
