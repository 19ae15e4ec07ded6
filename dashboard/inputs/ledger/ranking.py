"""The ranking of the ledger's assets, which the risk page and the renewal plan share."""

import pandas as pd

from spanlife.core.life.stock import Stock
from spanlife.core.reading.ledgers.factors import listing_of
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.listing import Listing
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.inputs.ledger.source import derived
from spanlife.dashboard.study.workbench import Workbench

RANKED = "Ranked assets"


def listing(bench: Workbench, records: Records) -> Listing:
    return bench.call("ledger listing", listing_of, records, derived(bench))


def asset_names(records: Records, origin: pd.Series) -> pd.Series:
    """Their ids; with no id column, their rows."""
    table, rows = records.table, origin.to_numpy()
    if header := records.columns.get(role.ID):
        return table.text(header, table.positions[rows]).to_pandas()
    return "row " + pd.Series(table.rows[rows]).astype(str)


def ranking(bench: Workbench, records: Records, stock: Stock, outlook: pd.DataFrame, within: int) -> Sheet:
    labels = bench.call("ledger labels", Listing.labels, listing(bench, records))
    frame = pd.DataFrame(
        {"Rank": range(1, len(outlook) + 1), "Asset": asset_names(records, outlook["origin"])}
        | {name.capitalize(): texts.iloc[outlook["origin"]].to_numpy() for name, texts in labels.items()}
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
