"""Reads dated editions of an inventory as one ledger."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import InputError, Ints, plural
from spanlife.core.life.editions import Edition, Step, follow_assets
from spanlife.core.reading.ledgers import SECTION
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.ledgers.gathering import gather_ledger
from spanlife.core.reading.ledgers.matching import with_ids
from spanlife.core.reading.ledgers.plausibility import weighed
from spanlife.core.reading.ledgers.records import Records, RecordSettings
from spanlife.core.reading.ledgers.register import read_register
from spanlife.core.reading.ledgers.rows import id_keys, read_ledger
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.kinds import EDITION_ROLES, KINDS
from spanlife.core.reading.tables.listing import Listing
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.row_log import Listed, RowLog, idle_roles
from spanlife.core.reading.tables.table import Layout, Table
from spanlife.core.remarks import Guess, Note, Skipped, no_effect, prefixed, setting

_MOST_COLUMNS, _ROW = 40, "\0row"
_READ = (role.ID, role.BUILT, role.REMOVED, role.STATUS)
_YEAR_COLUMNS = ("built", "removed", "removed_by", "observed_from", "observed_to")
# Editions date themselves, list each id once, and place every removal between two of them.
_OF_ONE_LEDGER = ("kind", "as_of", "exclude_duplicates", "undated_in_window", "join_periods")
# An edition may list a few assets that open just after its year.
_MOST_LATE = 0.05
# A year: no stock of structures goes faster.
_FASTEST_LOSS = 0.04


@dataclass(frozen=True, eq=False)
class DerivedLedger:
    frame: pd.DataFrame
    """Reads back as an ordinary ledger."""
    changes: pd.DataFrame
    """Between each pair of editions: how many ids vanished, were replaced, and are new."""
    table: Table
    listing: Listing
    """Of the editions, the oldest first."""
    years: tuple[int, ...]
    listed: Ints
    """Editions x rows of the ledger: its row as last listed by then, counted through all the editions' rows."""


def derive_ledger(tables: Mapping[int, Table], vanished_are_transfers: bool = False) -> DerivedLedger:
    if len(tables) < 2:
        raise InputError("Two or more editions, from different years, are needed to find removals.")
    skipped: list[Skipped] = []
    years = tuple(sorted(tables))
    matched, warnings = with_ids([gather_ledger([tables[year]]) for year in years])
    editions = [_read_edition(year, table, skipped, warnings) for year, table in zip(years, matched, strict=True)]
    frame, steps = follow_assets(editions, vanished_are_transfers)
    for step, older in zip(steps, editions, strict=False):
        warnings += _describe(step, len(older.assets), vanished_are_transfers)
    starts = np.cumsum([0, *map(len, matched)])
    rows = [starts[at] + each.assets[_ROW].reindex(frame.index).to_numpy() for at, each in enumerate(editions)]
    listed = np.nan_to_num(np.fmax.accumulate(rows)).astype(int)
    frame = frame.drop(columns=_ROW).reset_index(drop=True)
    others = [name for name in frame if name not in ("id", *_YEAR_COLUMNS)]
    frame = frame.reindex(columns=["id", *_YEAR_COLUMNS, *others]).astype(dict.fromkeys(_YEAR_COLUMNS, "Int64"))
    counts = pd.DataFrame(steps).drop(columns="redated")
    listing = Listing(matched, listed[-1], [ledger_columns(table)[role.ID] for table in matched])
    return DerivedLedger(frame, counts, _as_table(frame, skipped, warnings), listing, years, listed)


def read_editions(tables: Mapping[int, Table], settings: RecordSettings) -> tuple[DerivedLedger, Records]:
    """The ledger and its lifetimes, with each guess weighed."""

    def read(editions: Sequence[Table], chosen: RecordSettings) -> Records:
        other = derive_ledger(dict(zip(tables, editions, strict=True)), chosen.vanished_are_transfers)
        return read_register(other.table, chosen)

    derived = derive_ledger(tables, settings.vanished_are_transfers)
    own = settings.model_copy(update={name: getattr(RecordSettings(), name) for name in _OF_ONE_LEDGER})
    records = weighed(read_register(derived.table, own), read, list(tables.values()))
    idle = no_effect(settings, "the ledger is worked out from its editions", *_OF_ONE_LEDGER)
    idle += idle_roles(list(tables.values()), (*KINDS["ledger"].roles, *EDITION_ROLES, role.AMOUNT))
    return derived, replace(records, remarks=(*records.remarks, *idle))


def _read_edition(year: int, table: Table, skipped: list[Skipped], warnings: list[str]) -> Edition:
    try:
        columns, log = ledger_columns(table), RowLog(table)
        columns.require(table, role.ID, role.BUILT)
        ledger, removals = read_ledger(log, columns, now=2200)
        late = ledger.built > year
        if late.mean() > _MOST_LATE:
            raise InputError(f"{late.sum():,} of its assets were built after {year}. Check the edition's year.")
        log.reject(late, Note("built after the edition's year"), columns[role.BUILT])
        ids = table.text(columns[role.ID])
        keys = pd.Index(id_keys(ids).to_numpy(zero_copy_only=False))
        gone = (ledger.removed <= year) | removals.undated
        log.reject(gone, Note("listed as already removed"), columns.get(role.REMOVED))
        log.reject(np.asarray(keys == ""), "the id is missing")
        repeated = np.zeros(len(keys), bool)
        repeated[log.keep] = keys[log.keep].duplicated()
        log.reject(repeated, "repeats an earlier row's id", columns[role.ID])
        used = {part.name: columns[part] for part in _READ if part in columns}
        unusable, notes = log.finish(used)
    except InputError as error:
        raise InputError(f"The {year} edition: {error}") from None
    skipped += [entry._replace(place=f"{year} edition", cause=Listed(entry.cause)) for entry in unusable]
    warnings += prefixed(f"The {year} edition", (*columns.remarks, *notes))

    taken = {"id", "change", *_YEAR_COLUMNS, *used.values()}
    others = [header for header in table.headers if header not in taken and table.layout.header_row]
    texts = {header: table.text(header).to_pandas() for header in others[-_MOST_COLUMNS:]}
    assets = pd.DataFrame({"id": ids.to_pandas(), "built": ledger.built, **texts, _ROW: np.arange(len(keys))})
    unread = np.append(table.damaged, table.filtered)
    damaged = id_keys(table.text(columns[role.ID], unread)).to_pylist() if len(unread) else []
    return Edition(year, assets.set_index(keys)[log.keep], keys[~gone].append(pd.Index(damaged, dtype=keys.dtype)))


def _describe(step: Step, stock: int, transfers: bool) -> list[str]:
    older, newer, vanished, replaced, _, redated = step
    gone = f"{plural(vanished, 'id')} vanished (counted as {'transferred' if transfers else 'removed'})"
    remarks = [f"From {older} to {newer}: {gone}, {replaced:,} replaced."]
    if not transfers and vanished > _FASTEST_LOSS * stock * (newer - older):
        text = f"Over 4 % of the stock a year vanished from {older} to {newer}."
        choice = setting("They were transferred", SECTION, "vanished_are_transfers", True, "--transferred")
        remarks.append(Guess(f"{text} Ids may have been renumbered or handed over.", "vanished", choice, slot=SECTION))
    if redated:
        text = f"The year built of {plural(redated, 'asset')} was corrected in {newer}; the older value is kept."
        remarks.append(Note(text))
    return remarks


def _as_table(frame: pd.DataFrame, skipped: list[Skipped], warnings: list[str]) -> Table:
    texts = frame.astype("string").fillna("")
    cells = {name: pa.chunked_array([texts[name].to_numpy()], pa.string()) for name in frame}
    options = ReadOptions(columns={"status": "", "count": ""} | {name: name for name in ("id", *_YEAR_COLUMNS)})
    return replace(Table.of(cells, Layout(1), options), skipped=tuple(skipped), warnings=tuple(warnings))
