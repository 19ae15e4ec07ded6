"""Removal reasons in the study's ledger."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.reading.ledgers.reasons import reasons_in
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reasons.analysis import Reason, ReasonsResult, either
from spanlife.core.remarks import no_effect
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench


class Options(Settings):
    columns: tuple[str, ...] = option(
        (),
        "Columns of reasons",
        flag="--reasons-in HEADER",
        help="Several reasons can share a cell, with ; or , between them. Or choose several columns, of reasons "
        "or of ticks.",
    )
    grouping: dict[str, str] = Field(default_factory=dict)
    by: Literal["group", "reason"] = option(
        "group", "Show by", names={"group": "Group of reasons", "reason": "Single reason"}
    )
    age_limits: tuple[float, ...] = option((), "Ages at which a new class starts", max_length=30)
    paper_matrix: bool = option(False, "Show Iizuka's Table 5 instead")
    only: tuple[str, ...] = option((), "What if only these applied?")


SECTIONS: Sections = {"reasons": Annotated[Options, About("ledger")], **ledger.SECTIONS}


@dataclass(frozen=True)
class Outcome:
    bench: Workbench
    records: Records
    result: ReasonsResult
    options: Options
    example: str | None

    @property
    def warnings(self) -> list[str]:
        idle = no_effect(self.records.settings, "each reason is fitted with a Weibull curve", "family")
        return [*self.result.warnings, *self.records.remarks, *idle]

    @property
    def shown(self) -> tuple[Reason, ...]:
        return self.result.groups if self.options.by == "group" else self.result.reasons

    @property
    def only(self) -> Reason:
        """The reasons left to act in the what-if: by default, the commonest."""
        chosen = tuple(reason for reason in self.shown if reason.name in self.options.only) or self.shown[:1]
        return self.bench.call("only", either, chosen)


def run(bench: Workbench) -> Outcome:
    options = bench.study.options("reasons", Options)
    records = ledger.records(bench, ledger.SIMULATED)
    result = bench.call("reasons", reasons_in, records, options.columns, options.grouping)
    return Outcome(bench, records, result, options, ledger.described(bench.study, ledger.SIMULATED))


def settings(bench: Workbench) -> dict[str, Any]:
    return bench.study.options("reasons", Options).model_dump(mode="json") | ledger.settings(bench, ledger.SIMULATED)
