"""The plant accounts of a study: an upload, the asset ledger, or an example."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

import pandas as pd

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.plant.account_fit import AccountFit, Bands, fit_accounts
from spanlife.core.plant.accounts import Accounts, Kind
from spanlife.core.plant.history import SLOT as SLOT
from spanlife.core.plant.history import Reconciliation
from spanlife.core.reading.ledgers import SECTION as LEDGER_SECTION
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.plant.accounts import accounts_from, accounts_of
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Change, Choice, Doubt
from spanlife.dashboard.findings import data_check
from spanlife.dashboard.findings.blocks import Block, Sheet
from spanlife.dashboard.inputs.curve.source import curve_set
from spanlife.dashboard.inputs.ledger import source as ledger
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

SECTION = "curves"
EXAMPLE = "simulated-plant.csv"
BALANCES, TERMS = "balances", "terms"
"""The slots of the balances that go with a ready life table, and of the depreciation terms."""
ACCOUNTS = About(SLOT, "ledger", when=lambda study, slot: (slot == "ledger") == _follows_ledger(study))
"""Speaks of whichever file the accounts come from."""


def _follows_ledger(study: Study) -> bool:
    return study.settings.get(SECTION, {}).get("source") == "ledger"


class PlantOptions(Settings):
    source: Literal["plant", "ledger"] = option("plant", "Data")
    kind: Annotated[Kind | None, ACCOUNTS] = option(None, "Kind of table")
    as_of: Annotated[int | None, ACCOUNTS] = option(
        None,
        "The books' own year",
        unset="Their last",
        help="Later entries are plans, and are left out.",
        flag="--as-of YEAR",
        ge=1700,
        le=2200,
    )
    assets: Annotated[RecordSettings, ACCOUNTS] = RecordSettings()
    """How to read the plant file, where it is a ledger of assets."""
    group: Annotated[str | None, ACCOUNTS] = None
    """Splits the asset ledger into accounts."""
    bands: Annotated[Bands, ACCOUNTS] = Bands()


SECTIONS: Sections = {SECTION: PlantOptions} | {f"file:{slot}": Annotated[dict, ACCOUNTS] for slot in (BALANCES, TERMS)}


def options(bench: Workbench) -> PlantOptions:
    given = bench.study.settings.get(SECTION, {})
    return PlantOptions.parse({name: given[name] for name in PlantOptions.model_fields if name in given})


def uses_ledger(bench: Workbench) -> bool:
    return _follows_ledger(bench.study) and bool(ledger.slots(bench.study))


def accounts(bench: Workbench) -> Accounts:
    given = bench.study.settings.get(SECTION, {})
    if uses_ledger(bench):
        return bench.call("accounts", accounts_of, ledger.records(bench), given.get("group"))
    own = PlantOptions.parse({name: given[name] for name in ("kind", "as_of", "assets") if name in given})
    found = bench.call("plant", _own_accounts, bench.tables_or_example(SLOT, EXAMPLE), own)
    bench.note_doubts(found.warnings)
    return found


def _own_accounts(tables: Sequence[Table], own: PlantOptions) -> Accounts:
    """The choices in a ledger's doubts name the ledger's section, which here is another file's."""

    def moved(choice: Choice) -> Choice:
        changes = (
            Change(SECTION, ("assets", *each.path), each.value) if each.section == LEDGER_SECTION else each
            for each in choice.changes
        )
        return choice._replace(changes=tuple(changes))

    found = accounts_from(tables, own.kind, own.as_of, own.assets)
    remarks = (
        Doubt(each, each.topic, *map(moved, each.choices), slot=each.slot) if isinstance(each, Doubt) else each
        for each in found.warnings
    )
    return replace(found, warnings=tuple(remarks))


def all_fits(bench: Workbench) -> tuple[AccountFit, ...]:
    arguments = tuple(accounts(bench).by_name.values()), options(bench).bands, curve_set(bench)[0]
    return bench.call("all accounts", fit_accounts, *arguments, label="Fitting every account")


def described(bench: Workbench) -> str | None:
    own = uses_ledger(bench) or SLOT in bench.study.uploads
    return None if own else "A simulated plant ledger of six accounts. No figure in it is real."


def settings(bench: Workbench) -> dict[str, Any]:
    return ledger.settings(bench, ledger.NIIGATA) if uses_ledger(bench) else bench.reading(SLOT)


def reconciliation(found: Accounts) -> pd.DataFrame:
    rows = [(name, *account.books.reconciliation) for name, account in found.by_name.items() if account.books]
    return pd.DataFrame(rows, columns=["name", *Reconciliation._fields])


def check_blocks(found: Accounts) -> list[Block]:
    headers = [
        "Account",
        "Opening",
        "Additions",
        "Transfers",
        "Retirements",
        "Sales, outliers",
        "Worked out",
        "Stated",
        "Difference",
    ]
    caption = (
        "Opening, additions and transfers, less what left, against the closing balance that the books state. The "
        "difference adds up every vintage's, whatever its sign."
    )
    frame = reconciliation(found).set_axis(headers, axis=1)
    blocks: list[Block] = [Sheet("Reconciliation", frame, caption)] if len(frame) else []
    return blocks + data_check.row_blocks(found.rows_used, found.skipped)
