"""The fatigue case file. Lengths are in m, loads in kN, stresses in MPa and speed in km/h."""

import json
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from spanlife.core.common import Settings
from spanlife.core.fatigue.design_codes import TRAFFIC_MODELS, code_curve
from spanlife.core.fatigue.sn.curve import FISHER_COEFFICIENT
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

    spans: tuple[Annotated[float, Field(ge=0.1, le=5000)], ...] | None = Field(None, min_length=1, max_length=20)
    section: float | None = None
    file: str | None = None
    section_modulus: Positive | None = None
    """In m3. An uploaded line without one is in MPa per kN."""
    near_support: bool | None = None
    """Of an uploaded line, for AASHTO: the detail lies within a tenth of the span of an interior support."""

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
    vehicles_per_day: Positive
    """Today, in all lanes together."""
    speed: Positive | None = None
    dynamic_factor: Positive = 1.0
    load_factor: Positive = 1.0
    one_at_a_time: bool = False
    weight: Variable | None = None
    classes: tuple[VehicleClass, ...] | None = Field(None, min_length=1, max_length=100)
    histogram: tuple[WeightBin, ...] | None = Field(None, min_length=1, max_length=200)
    model: str | None = None
    records: str | None = None
    least_weight: NotNegative = 0.0
    """Lighter records are left out, as cars."""
    recorded_directions: bool = False
    """The records' first direction comes from the left end, and the other from the right."""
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
    column: str | None = None
    """One gauge. By default each gets its own life."""
    kind: Literal["record", "histogram"] | None = None
    classes: Literal["middle", "lower", "upper"] | None = None
    """What a histogram's one column of classes holds."""
    summed: bool | None = None
    """A histogram's columns of counts are parts of one gauge's."""
    hours: Positive | None = None
    """How much service the record stands for. By default, the span of its time column less its gaps."""
    unit: Literal["MPa", "ksi", "kgf/mm2", "microstrain", "mm/m", "%", "strain"] | None = None
    elastic_modulus: Positive = 210_000
    cut: tuple[tuple[float, float], ...] = Field((), max_length=200)
    """Stretches to leave out, in seconds from the start, or in readings where there are no times."""
    spike_limit: Positive | None = None
    """Readings further than this from their gauge's median, in the file's unit, are left out."""
    drift_readings: int | None = Field(None, ge=10)
    """Drift is taken off as the median of each block of so many readings."""


Allowance = Annotated[tuple[tuple[Positive, float], ...], Field(max_length=80)]
"""Pairs of a stress range and what log10 N falls short of the line there."""


class FanLine(Settings):
    probability: Probability
    slope: Slope
    range_at_two_million: Positive
    allowance: Allowance = ()


class CurveSpec(Settings):
    category: str | None = None
    slope: Slope | None = None
    range_at_two_million: Positive | None = None
    knee_cycles: Annotated[float, Field(ge=1e3, le=1e12)] | None = None
    second_slope: Slope = 5.0
    cutoff: NotNegative = 0.0
    allowance: Allowance = ()
    partial_factor: Positive = 1.0
    minimum_stress_difference: float = Field(0, ge=-5000, le=5000)
    minimum_stress_coefficient: float = Field(FISHER_COEFFICIENT, ge=0, le=0.1)
    corten_dolan: float | None = Field(None, ge=0.3, le=1)
    corten_dolan_pivot: Positive | None = None
    probability: Probability | None = None
    """The failure probability that this curve stands for, if known."""
    fan: tuple[FanLine, ...] = Field((), max_length=50)
    """The same detail at other probabilities."""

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
    years_served: float = Field(0, ge=0, le=1000)
    growth: float = Field(0, ge=-0.2, le=0.5)
    """Of the traffic each year, as a share. It also holds for the years served, unless `past_growth` is given."""
    past_growth: float | None = Field(None, ge=-0.2, le=0.5)
    ceiling: float | None = Field(None, ge=1, le=1000)
    """The traffic grows to at most this multiple of today's."""
    design_life: float | None = Field(None, gt=0, le=1000)
    """In years from opening."""


class Uncertainty(Settings):
    log10_cycles: float = Field(0, ge=0, le=2)
    """The standard deviation of log10 N."""
    miner_sum: Variable = Variable.fixed(1)
    stress: Variable = Variable.fixed(1)
    """A factor on every stress."""
    target_index: float | None = Field(None, ge=-3, le=7)

    _above_zero = field_validator("miner_sum", "stress")(_positive_weight)


class SimulationSpec(Settings):
    vehicles: int | None = Field(None, ge=1000, le=1_000_000_000)
    seed: int = Field(1, ge=0)


class FatigueCase(Settings):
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
