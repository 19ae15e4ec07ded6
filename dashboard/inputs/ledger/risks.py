"""The risks of the ledger's assets and their ranking, which the risk page and the renewal plan share."""

from collections.abc import Sequence
from typing import Annotated

import pandas as pd

from spanlife.core.common import Progress, Settings
from spanlife.core.life.stock import Stock
from spanlife.core.options import option
from spanlife.core.reading.ledgers.editions import DerivedLedger
from spanlife.core.reading.ledgers.factors import read_factors
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.risk.analysis import SECTION, Risks, analyse_risk
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.ties import About
from spanlife.dashboard.study.workbench import Workbench

RANKED = "Ranked assets"


class FactorOptions(Settings):
    factors: Annotated[tuple[str, ...], About("ledger")] = option(
        (), "Factors", flag="--factor HEADER", help="Columns that were known before an asset went."
    )
    as_levels: Annotated[tuple[str, ...], About("ledger")] = option(
        (), "Factors whose numbers are codes", flag="--levels HEADER", help="Factors whose numbers are codes."
    )


def factors(bench: Workbench) -> tuple[str, ...]:
    chosen = bench.study.settings.get(SECTION, {})
    usual = () if ledger.slots(bench.study) else ("material",)
    return tuple(chosen.get("factors", usual))


def _analysed(
    records: Records,
    derived: DerivedLedger | None,
    headers: Sequence[str],
    as_levels: Sequence[str],
    progress: Progress,
) -> Risks:
    return analyse_risk(records, read_factors(records, derived, headers, as_levels), as_levels, progress)


def risks(bench: Workbench) -> Risks:
    as_levels = tuple(bench.study.settings.get(SECTION, {}).get("as_levels", ()))
    arguments = ledger.records(bench, ledger.SIMULATED), ledger.derived(bench), factors(bench), as_levels
    return bench.call("risks", _analysed, *arguments, label="Fitting the risks")


def asset_names(records: Records, origin: pd.Series) -> pd.Series:
    """Their ids; with no id column, their rows."""
    table, rows = records.table, origin.to_numpy()
    if header := records.columns.get(role.ID):
        return table.text(header, table.positions[rows]).to_pandas()
    return "row " + pd.Series(table.rows[rows]).astype(str)


def ranking(records: Records, stock: Stock, outlook: pd.DataFrame, within: int) -> Sheet:
    frame = pd.DataFrame(
        {"Rank": range(1, len(outlook) + 1), "Asset": asset_names(records, outlook["origin"])}
        | ({} if (stock.count == 1).all() else {"Number": stock.count[outlook.index]})
        | {
            "Age": outlook["age"].to_numpy(),
            f"Chance of removal in {within} years (%)": 100 * outlook["chance"].to_numpy(),
            "Expected years left": outlook["remaining_life"].to_numpy(),
        }
    )
    formats = dict.fromkeys(frame.columns[-3:], "%.1f")
    if "drivers" in outlook:
        frame["Raised most by"] = outlook["drivers"].to_numpy()
    return Sheet(RANKED, frame, "It says where to inspect first, not what is unsafe.", formats)
