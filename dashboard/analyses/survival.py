"""Survival curves from the study's ledger."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from spanlife.core.common import Settings
from spanlife.core.curves.choice import CurveChoice
from spanlife.core.life.editions import DerivedLedger
from spanlife.core.life.survival import SurvivalResult, analyse_survival
from spanlife.dashboard.analyses import ledger
from spanlife.dashboard.workbench import Workbench


class Options(Settings):
    example: Literal["niigata-steel.csv", "simulated-bridges.csv"] = "niigata-steel.csv"
    group: str | None = None
    start_age: float = Field(0, ge=0)
    curve: CurveChoice = CurveChoice()
    asset_age: float | None = Field(None, ge=0)


@dataclass(frozen=True)
class Outcome:
    result: SurvivalResult
    options: Options
    derived: DerivedLedger | None
    example: str | None


def run(bench: Workbench) -> Outcome:
    options = bench.study.options("survival", Options)
    records = ledger.records(bench, options.example)
    result = bench.call("survival", analyse_survival, records, options.group, options.start_age, options.curve.build())
    return Outcome(result, options, ledger.derived(bench), ledger.described(bench.study, options.example))
