"""The system case file. Loads and resistances share any one unit; time is in years."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from spanlife.core.common import Settings
from spanlife.core.variables import Variable

MOST_MEMBERS, MOST_YEARS, LATEST_YEAR = 200, 100, 1000
Year = Annotated[float, Field(ge=0.001, le=LATEST_YEAR)]
_ZERO = Variable.fixed(0)


class LiveLoad(Variable):
    """The size of each event, and how many there are a year."""

    rate: float = Field(1.0, gt=0, le=1e9)


class Member(Settings):
    """Strength is resistance x g, with g = 1 - k1 t + k2 t^2 and t counted from `initiation`."""

    name: str | None = Field(None, max_length=60)
    count: int = Field(1, ge=1, le=MOST_MEMBERS)
    resistance: Variable
    stiffness: float = Field(1.0, ge=1e-12, le=1e15)
    post_failure: float | None = Field(None, ge=0, le=1)
    """The share of its strength that a failed member still carries: 0 is brittle and 1 ductile."""
    action_coefficient: float | None = Field(None, ge=1e-12, le=1e15)
    """In a first-failure system: the member's load effect for each unit of load."""
    k1: Variable = _ZERO
    k2: Variable = _ZERO
    initiation: Variable = _ZERO

    @field_validator("resistance")
    @classmethod
    def _positive(cls, variable: Variable) -> Variable:
        if variable.mean <= 0:
            raise ValueError("its mean should be above zero")
        return variable

    @field_validator("k1", "initiation")
    @classmethod
    def _not_negative(cls, variable: Variable) -> Variable:
        if variable.mean < 0:
            raise ValueError("should not be negative")
        return variable


class Repair(Settings):
    """Both kinds restart the degradation. A repair restores the member's own strength; a replacement draws a new
    one."""

    year: Year
    members: tuple[Annotated[int, Field(ge=1)], ...] = Field(min_length=1)
    """Counted from 1, with each of a `count` as one member."""
    kind: Literal["repair", "replace"] = "repair"


class SystemCase(Settings):
    system: Literal["fail-safe", "first-failure"]
    years: tuple[Year, ...] = Field(min_length=1, max_length=MOST_YEARS)
    live_load: LiveLoad
    dead_load: Variable = _ZERO
    members: tuple[Member, ...] = Field(min_length=1, max_length=MOST_MEMBERS)
    correlation: float | tuple[tuple[float, ...], ...] = 0.0
    """Between the initial resistances themselves: one value for every pair, or a matrix."""
    repair: Repair | None = None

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
        if self.repair and max(self.repair.members) > size:
            raise ValueError(f"the repair names member {max(self.repair.members)}, but there are {size} members")
        if self.live_load.mean < 0 or self.dead_load.mean < 0:
            raise ValueError("the means of live_load and dead_load must not be negative")
        return self

    @property
    def each_member(self) -> list[Member]:
        return [member for member in self.members for _ in range(member.count)]

    @property
    def member_names(self) -> list[str]:
        return [
            f"{number} {member.name}" if member.name else f"Member {number}"
            for number, member in enumerate(self.each_member, start=1)
        ]

    def with_post_failure(self, share: float) -> Self:
        return self.model_copy(
            update={"members": tuple(member.model_copy(update={"post_failure": share}) for member in self.members)}
        )

    def member_alone(self, index: int) -> Self:
        """One member under its share of the load on the intact system."""
        members = self.each_member
        share = members[index].action_coefficient
        if self.system == "fail-safe":
            share = members[index].stiffness / sum(member.stiffness for member in members)
        alone = members[index].model_copy(update={"count": 1, "action_coefficient": share, "name": None})
        return self.model_copy(
            update={"system": "first-failure", "members": (alone,), "correlation": 0.0, "repair": None}
        )
