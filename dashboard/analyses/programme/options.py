"""What the user may say of a works programme."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.programme.problem import LONGEST_HORIZON, MOST_SCENARIOS, MOST_TREATMENTS
from spanlife.core.reading.inspections.read import SECTION as OF_GRADES
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.inputs.ledger.grades import GradeOptions
from spanlife.dashboard.study.ties import About, Sections

SECTION, TREATMENTS, BY_NUMBER = "programme", "treatments", "count"
_LEDGER = About("ledger")
_MULTIPLES = {"": 1.0, "k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
# A comma or a space may only part thousands, so that 40,5 is never taken for 405.
_AMOUNT = re.compile(r"(\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?(?:e\+?\d\d?)?) ?([a-z]*)")


def yearly_amounts(budget: str) -> list[float]:
    """`40 million` is level. In `40m/45m/50m` each year has its own, and the last one goes on."""
    amounts = []
    for text in budget.split("/"):
        found = _AMOUNT.fullmatch(text.strip().lower())
        if not found or found[2] not in _MULTIPLES:
            raise ValueError("write an amount such as 40 million, or one for each year such as 40m/45m/50m")
        amounts.append(float(re.sub("[, ]", "", found[1])) * _MULTIPLES[found[2]])
    if len(amounts) > 1 and len({bool(re.search("[kmbn]", text.lower())) for text in budget.split("/")}) > 1:
        raise ValueError("give each year's amount its own multiple, such as 40m/45m/50m")
    return amounts


def _as_budget(given: Any) -> str:
    budget = "/".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    yearly_amounts(budget)
    return budget


class TypedTreatment(Settings):
    """A row of the page's table, which may be unfinished."""

    name: str = ""
    source: str = ""
    target: str = ""
    unit_cost: float = 0


class Options(Settings):
    budgets: Annotated[tuple[Annotated[str, BeforeValidator(_as_budget)], ...], _LEDGER] = option(
        (),
        "Yearly budgets",
        flag="--budget AMOUNT",
        help="Each is a scenario. Write 40 million, or 40m/45m/50m for year by year, of which the last goes on.",
        max_length=MOST_SCENARIOS,
    )
    chosen: Annotated[str | None, _LEDGER] = option(None, "List the works for")
    treatments: tuple[TypedTreatment, ...] = Field((), max_length=MOST_TREATMENTS)
    horizon: int = option(
        50,
        "Years ahead",
        step=5,
        flag="--horizon N",
        help="A short horizon undervalues preventive maintenance.",
        ge=1,
        le=LONGEST_HORIZON,
    )
    weight: Annotated[str | None, _LEDGER] = option(
        None,
        "Assets count by",
        flag="--weight HEADER",
        unset="Their size",
        help=f"A column such as traffic, or {BY_NUMBER} for all alike.",
    )
    target_share: Annotated[float | None, _LEDGER] = option(
        None, "Target share poor", unit="%", unset="Today's", flag="--target-share SHARE", ge=0, le=1
    )
    target_year: Annotated[int | None, _LEDGER] = option(
        None,
        "Target year",
        flag="--target-year YEAR",
        unset="The tenth year",
        help="The target holds from this year to the end of the horizon.",
        ge=1000,
        le=2400,
    )
    committed: Annotated[dict[str, str], _LEDGER] = option(
        dict, "Committed projects", flag="--commit ID=YEAR:TREATMENT", help="Such as B12=2026:replace."
    )
    left_alone: Annotated[tuple[str, ...], _LEDGER] = option(
        (), "Assets to leave alone", flag="--leave-alone ID", help="They get no work, and still count."
    )
    carries_over: bool = option(False, "Unspent money carries over", flag="--carry-over")
    discount_rate: float = option(
        0.02,
        "Discount rate",
        unit="%",
        step=0.5,
        flag="--discount-rate SHARE",
        help="For the life-cycle cost.",
        ge=0,
        le=0.5,
    )


SECTIONS: Sections = {SECTION: Options, OF_GRADES: GradeOptions, **ledger.SECTIONS}
