"""The system case file. Loads and resistances share any one unit; time is in years."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    TypeAdapter,
    field_validator,
    model_serializer,
    model_validator,
)
from scipy import special

from spanlife.core.cases import Case
from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.system.girders import FIGURES, Bars, Material, NominalResistance, Plates, strength_model_of
from spanlife.core.variables import Variable

MOST_MEMBERS, MOST_YEARS, MOST_REPAIRS, LATEST_YEAR = 200, 100, 12, 1000
QUANTITIES = ("resistance", "k1", "k2", "initiation", "cover", "diffusion", "surface", "critical")
Year = Annotated[float, Field(ge=0.001, le=LATEST_YEAR)]
_ZERO, _ONE = Variable.fixed(0), Variable.fixed(1)


class CharacteristicLoad(Settings):
    """The Gumbel load, at one a year, that passes `characteristic` with a probability of 1 / `return_period`."""

    characteristic: float = Field(gt=0, le=1e14)
    return_period: float = Field(ge=2, le=1e9)
    cov: float = Field(gt=0, le=2)

    @property
    def mean(self) -> float:
        of_mean_one = Variable(distribution="gumbel", mean=1, cov=self.cov)
        return self.characteristic / float(of_mean_one.from_normal(-special.ndtri(1 / self.return_period)))


class LiveLoad(Variable):
    """The size of each event, and how many there are a year. A characteristic value may stand for the mean."""

    characteristic: float | None = None
    return_period: float | None = None
    rate: float = option(1.0, "Live loads a year", help="How often a load of that distribution comes.", gt=0, le=1e9)
    growth: float = option(
        0.0,
        "Live load grows",
        unit="% a year",
        step=0.1,
        help="The share by which the size grows each year, compounded from opening.",
        ge=-0.5,
        le=1,
    )

    @model_validator(mode="before")
    @classmethod
    def _from_characteristic(cls, value: Any) -> Any:
        if not isinstance(value, dict) or all(value.get(key) is None for key in ("characteristic", "return_period")):
            return value
        if "mean" in value:
            raise ValueError("give a mean, or a characteristic value with its return_period, and not both")
        if value.get("distribution", "gumbel") != "gumbel" or value.get("rate", 1) != 1:
            raise ValueError(
                "a characteristic value describes each year's largest load, so its distribution is gumbel and its "
                "rate is 1"
            )
        given = CharacteristicLoad.model_validate(
            {key: value[key] for key in CharacteristicLoad.model_fields if key in value}
        )
        return value | {"distribution": "gumbel", "mean": given.mean}

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        derived = ("distribution", "mean") if self.characteristic else ()
        return {key: value for key, value in dump(self).items() if key not in derived}


class Chlorides(Settings):
    """Corrosion starts once chlorides have diffused to the bars. In mm and years; any one unit of concentration."""

    cover: Variable
    diffusion: Variable
    surface: Variable
    critical: Variable

    @field_validator("*")
    @classmethod
    def _positive(cls, variable: Variable) -> Variable:
        return _above_zero(variable)


def _above_zero(variable: Variable) -> Variable:
    if variable.mean <= 0:
        raise ValueError("its mean should be above zero")
    return variable


class Member(Settings):
    """Strength is resistance x g, with g = 1 - k1 t^exponent + k2 t^2 and t counted from `initiation`.

    `plates` or `bars` stand in for k1, k2 and the exponent. `variable` and `power` give what is in force.
    """

    name: str | None = Field(None, max_length=60)
    count: int = Field(1, ge=1, le=MOST_MEMBERS)
    resistance: Variable | NominalResistance
    stiffness: float = Field(1.0, ge=1e-12, le=1e15)
    post_failure: float | None = Field(None, ge=0, le=1)
    """The share of its strength that a failed member still carries: 0 is brittle and 1 ductile."""
    action_coefficient: float | None = Field(None, ge=1e-12, le=1e15)
    """In a first-failure system: the member's load effect for each unit of load."""
    k1: Variable = _ZERO
    k2: Variable = _ZERO
    exponent: float = Field(1.0, ge=0.1, le=4)
    initiation: Variable | Chlorides = _ZERO
    plates: Plates | None = None
    bars: Bars | None = None

    @field_validator("resistance", mode="wrap")
    @classmethod
    def _variable_or_nominal(cls, value: Any, handler: Any) -> Variable | NominalResistance:
        if isinstance(value, NominalResistance):
            return value
        if isinstance(value, dict) and value.keys() & {"yield", *NominalResistance.model_fields}:
            if value.keys() & Variable.model_fields:
                raise ValueError("give a mean and cov, or a material with its nominal resistance or rating; not both")
            return NominalResistance.model_validate(value)
        return _above_zero(Variable.model_validate(value))

    @field_validator("initiation", mode="wrap")
    @classmethod
    def _year_or_chlorides(cls, value: Any, handler: Any) -> Variable | Chlorides:
        chlorides = isinstance(value, Chlorides) or (isinstance(value, dict) and value.keys() & Chlorides.model_fields)
        return (Chlorides if chlorides else Variable).model_validate(value)

    @field_validator("k1", "initiation")
    @classmethod
    def _not_negative(cls, variable: Variable | Chlorides) -> Variable | Chlorides:
        if isinstance(variable, Variable) and variable.mean < 0:
            raise ValueError("should not be negative")
        return variable

    @model_validator(mode="after")
    def _one_decay(self) -> Self:
        if self.plates and self.bars:
            raise ValueError("has both plates and bars; give one")
        if self.corroding and (self.k1.mean or self.k2.mean or self.exponent != 1):
            raise ValueError("plates or bars stand in for k1, k2 and exponent; give one or the other")
        return self

    @property
    def corroding(self) -> Plates | Bars | None:
        return self.plates or self.bars

    @property
    def material(self) -> Material | None:
        return self.resistance.material if isinstance(self.resistance, NominalResistance) else None

    @property
    def strength(self) -> Variable:
        """The initial resistance, however it was given."""
        return self.resistance.variable if isinstance(self.resistance, NominalResistance) else self.resistance

    @property
    def power(self) -> float:
        return float(FIGURES["plate_loss"]["exponent"]) if self.plates else self.exponent

    @property
    def linear_after(self) -> float:
        """The years of decay after which its first term goes on along its tangent."""
        return float(FIGURES["plate_loss"]["linear_after"]) if self.plates else math.inf

    def variable(self, name: str) -> Variable:
        """One of `QUANTITIES`. Those of the other kind of initiation are zero, and so is the k2 that bars imply."""
        if name == "resistance":
            return self.strength
        if name == "k1" and self.corroding:
            return self.corroding.k1
        found = getattr(self.initiation if name in Chlorides.model_fields else self, name, None)
        return found if isinstance(found, Variable) else _ZERO

    @property
    def decays(self) -> bool:
        return self.variable("k1").mean > 0 or self.k2.mean < 0 or self.k2.is_random

    @property
    def decays_after_a_time(self) -> bool:
        return self.initiation != _ZERO

    @property
    def decays_at_random(self) -> bool:
        return self.decays and any(self.variable(name).is_random for name in QUANTITIES[1:])


class Repair(Settings):
    """Both kinds restart the degradation. A repair restores the member's own strength; a replacement draws a new
    one."""

    year: Year
    members: tuple[Annotated[int, Field(ge=1)], ...] = Field(min_length=1)
    """Counted from 1, with each of a `count` as one member."""
    kind: Literal["repair", "replace"] = "repair"


class ProofLoad(Settings):
    """A load that the system carried, on top of its dead load."""

    year: float = option(..., "Proof load in year", ge=0, le=LATEST_YEAR)
    load: float = Field(gt=0, le=1e15)


class Measurement(Settings):
    member: int = Field(ge=1)
    year: Year
    strength_left: float = Field(ge=0, le=1.5)
    """g, as a share of the member's first strength."""
    error: float = Field(ge=0.001, le=1)
    """The standard deviation of the measurement, as the same share."""


class SystemCase(Case):
    system: Literal["fail-safe", "first-failure"] = option(..., "System")
    years: tuple[Year, ...] = option(
        ...,
        "Years",
        help="Since opening, with spaces between; or calendar years, once that is set. The last ends the charts.",
        min_length=1,
        max_length=MOST_YEARS,
    )
    live_load: LiveLoad
    dead_load: Variable = _ZERO
    members: tuple[Member, ...] = Field(min_length=1, max_length=MOST_MEMBERS)
    correlation: float | tuple[tuple[float, ...], ...] = 0.0
    """Between the initial resistances themselves: one value for every pair, or a matrix."""
    decay_correlation: float | None = option(
        None,
        "Correlation between the members' decay",
        step=0.1,
        unset="0 to 1",
        help="0: each decays in its own way. 1: all alike, as under the same salt and weather.",
        ge=0,
        le=1,
    )
    adjacent: int = option(
        1,
        "Adjacent members that must fail",
        help="The system fails when one load breaks so many members that stand side by side.",
        ge=1,
        le=MOST_MEMBERS,
    )
    load_model: Variable = _ONE
    strength_model: Variable = _ONE
    """Left out, it is that of the members' material, if they name one."""
    repair: Repair | tuple[Repair, ...] | None = None
    opened: int | None = option(None, "Opened in", unset="For calendar years", ge=1000, le=3000)
    """The calendar year of year 0."""
    survived: float = option(0.0, "Years survived", ge=0, le=LATEST_YEAR)
    proof_load: ProofLoad | None = None
    measured: tuple[Measurement, ...] = Field((), max_length=MOST_MEMBERS)
    unit: str | None = option(
        None, "Unit of loads and strengths", help="Such as kNm. It only labels the results.", max_length=20
    )

    @field_validator("load_model", "strength_model")
    @classmethod
    def _positive(cls, variable: Variable) -> Variable:
        return _above_zero(variable)

    @field_validator("repair", mode="wrap")
    @classmethod
    def _one_or_several(cls, value: Any, handler: Any) -> Repair | tuple[Repair, ...] | None:
        if isinstance(value, list | tuple):
            return (
                TypeAdapter(Annotated[tuple[Repair, ...], Field(max_length=MOST_REPAIRS)]).validate_python(value)
                or None
            )
        return None if value is None else Repair.model_validate(value)

    @field_validator("correlation", mode="wrap")
    @classmethod
    def _number_or_matrix(cls, value: Any, handler: Any) -> Any:
        try:
            return handler(value)
        except ValueError:
            raise ValueError("should be one number, or a full matrix of numbers") from None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = "post_failure" if self.system == "fail-safe" else "action_coefficient"
        for number, member in enumerate(self.members, start=1):
            if getattr(member, needed) is None:
                raise ValueError(f"in a {self.system} system, members[{number}].{needed} is missing")
        if (size := len(self.each_member)) > MOST_MEMBERS:
            raise ValueError(f"the case has {size} members; the limit is {MOST_MEMBERS}")
        for what, numbers in (
            ("the repair", [number for repair in self.repairs for number in repair.members]),
            ("a measurement", [measurement.member for measurement in self.measured]),
        ):
            if max(numbers, default=0) > size:
                raise ValueError(f"{what} names member {max(numbers)}, but there are {size} members")
        if self.system == "first-failure" and self.adjacent > size:
            raise ValueError(f"adjacent is {self.adjacent}, but there are {size} members")
        if max(self.years) <= self.survived:
            raise ValueError(f"the system has stood until year {self.survived:g}: ask for a year after that")
        if self.now > max(self.years):
            raise ValueError(f"an observation in year {self.now:g} is after the last year. Years count from opening")
        if self.live_load.mean < 0 or self.dead_load.mean < 0:
            raise ValueError("the means of live_load and dead_load must not be negative")
        return self

    @model_validator(mode="after")
    def _strength_model_of_the_material(self) -> Self:
        if self.takes_material_model:
            if len(self.materials) > 1:
                steel, concrete = strength_model_of("steel"), strength_model_of("concrete")
                raise ValueError(
                    "with both materials in the system, strength_model is missing. One factor multiplies every "
                    f"member, and steel's (mean {steel.mean:g}, cov {steel.cov:g}) is not concrete's (mean "
                    f"{concrete.mean:g}, cov {concrete.cov:g})"
                )
            # The case is frozen, and this must not count as a key that was given.
            vars(self)["strength_model"] = strength_model_of(self.materials[0])
        return self

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Beside a material, a strength model of 1 is no default: it is kept if it was given, and only then."""
        values: dict[str, Any] = dump(self)
        if self.takes_material_model:
            values.pop("strength_model", None)
        elif self.materials:
            values["strength_model"] = self.strength_model.model_dump()
        return values

    @property
    def materials(self) -> list[Material]:
        return sorted({member.material for member in self.members if member.material})

    @property
    def takes_material_model(self) -> bool:
        return bool(self.materials) and "strength_model" not in self.model_fields_set

    @property
    def each_member(self) -> list[Member]:
        return [member for member in self.members for _ in range(member.count)]

    @property
    def member_names(self) -> list[str]:
        return [
            f"{number} {member.name}" if member.name else f"Member {number}"
            for number, member in enumerate(self.each_member, start=1)
        ]

    @property
    def repairs(self) -> list[Repair]:
        given = [self.repair] if isinstance(self.repair, Repair) else self.repair or ()
        return sorted(given, key=lambda repair: repair.year)

    @property
    def now(self) -> float:
        """The year of the latest observation. A repair before it is history, and one from it on is a plan."""
        return max(self.survived, self.proof_load.year if self.proof_load else 0, *(m.year for m in self.measured))

    @property
    def planned(self) -> list[Repair]:
        return [repair for repair in self.repairs if repair.year >= self.now]

    @property
    def is_observed(self) -> bool:
        return bool(self.survived or self.proof_load or self.measured)

    def with_plan(self, *planned: Repair) -> Self:
        past = [repair for repair in self.repairs if repair.year < self.now]
        return self.model_copy(update={"repair": (*past, *planned) or None})

    def unobserved(self) -> Self:
        return self.model_copy(update={"survived": 0.0, "proof_load": None, "measured": ()})

    def with_post_failure(self, share: float) -> Self:
        return self.model_copy(
            update={"members": tuple(member.model_copy(update={"post_failure": share}) for member in self.members)}
        )

    def load_share(self, index: int) -> float:
        """A member's load effect for each unit of load on the intact system."""
        members = self.each_member
        if self.system == "fail-safe":
            return members[index].stiffness / sum(member.stiffness for member in members)
        return members[index].action_coefficient or 1.0

    def member_alone(self, index: int) -> Self:
        """One member under its share of the load, with no repair and no observation."""
        update = {"count": 1, "action_coefficient": self.load_share(index), "name": None}
        alone = {"members": (self.each_member[index].model_copy(update=update),), "correlation": 0.0, "adjacent": 1}
        return self.unobserved().model_copy(update=alone | {"system": "first-failure", "repair": None})
