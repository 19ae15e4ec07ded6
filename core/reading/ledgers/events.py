"""Gives a register its years removed from lists of events, such as removals or breaks, that name its assets by id."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Floats, plural
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content, holds_dates
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.roles import assign_roles, column_for, column_named
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table, trim
from spanlife.core.reading.tables.words import quoted
from spanlife.core.reading.tables.years import read_years, years_or_none
from spanlife.core.remarks import Doubt, Note

# Of a list's events. The others may be of assets that have since been replaced.
_MOST = 0.6


def names_a_removal(headers: Sequence[str]) -> bool:
    """Exactly, since "Asbestos removal date" is the removal of something else."""
    return any(role.REMOVED.match(header) >= 2 for header in headers)


def shared_id(register: Table, listed: Table) -> tuple[str, str] | None:
    """The column of each that names the same assets, whatever it is called. A mere row number comes last."""
    own = ledger_columns(register).get(role.ID)
    stated = listed.options.columns.get("id")
    theirs = column_for(listed, role.ID) or ""
    headers = [theirs] if stated else [header for header in listed.headers[:20] if not header.isdecimal()]
    named = [*((column_named(register, header), header) for header in headers), (own, theirs)]
    unnamed = [*((own, header) for header in headers), *((header, theirs) for header in register.headers[:20])]
    found = {}
    for first, second in [] if stated and register.options.columns.get("id") else [*named, *unnamed]:
        if first and second and content(register, first).unique > MOSTLY:
            known = pc.mean(pc.is_in(listed.text(second), trim(register.column(first)))).as_py()
            if known > (0 if (first, second) in named else _MOST) and _agree_on_years(register, first, listed, second):
                found[first, second] = role.ID.match(second) == WEAK, -round(known, 1), first != own
    return min(found, key=found.__getitem__, default=(own, theirs) if own and stated else None)


def _years_built(register: Table, key: str, ids: pa.Array) -> Floats:
    """Of the assets with these ids, and NaN where the register does not say."""
    years = years_or_none(register, ledger_columns(register).get(role.BUILT))
    return np.asarray(np.append(years, np.nan)[pc.index_in(ids, register.text(key)).fill_null(-1).to_numpy()])


def _agree_on_years(register: Table, own: str, listed: Table, theirs: str) -> bool:
    """Where the list repeats the year built, it shows whether the two columns name the same assets."""
    if role.BUILT not in ledger_columns(register) or not (repeated := column_for(listed, role.BUILT)):
        return True
    agrees = _years_built(register, own, listed.text(theirs)) == read_years(listed, repeated).values
    return bool(agrees.mean() > _MOST)


def event_columns(listed: Table) -> dict[str, str]:
    """Whatever it is called, a list's one date beside the year built, or its one full date, is that of the event."""
    headers = assign_roles(listed, (role.REMOVED, role.REASON, role.BUILT)).headers
    built = headers.pop("built", None)
    dates = [header for header in listed.headers[:300] if header != built and holds_dates(listed, header)]
    dates = [header for header in dates if content(listed, header).filled == 1] or dates
    if len(dates) == 1 and not listed.states(role.REMOVED):
        headers.setdefault("removed", dates[0])
    return headers


def lists_events_of(register: Table, listed: Table) -> bool:
    if listed.options.kind:
        return listed.options.kind == "events"
    date = event_columns(listed).get("removed")
    return bool(date and content(listed, date).filled > MOSTLY and shared_id(register, listed))


def with_events(register: Table, lists: Sequence[Table]) -> Table | None:
    """An asset's life ends at its first event. None where the register has removals of its own, or shares no ids."""
    keys = [pair for each in lists if (pair := shared_id(register, each))]
    roles = list(map(event_columns, lists))
    if len(keys) < len(lists) or len({own for own, _ in keys}) != 1:
        return None
    if role.REMOVED in ledger_columns(register) or not all("removed" in headers for headers in roles):
        return None

    def stacked(headers: Sequence[str | None]) -> pa.Array:
        pairs = zip(lists, headers, strict=True)
        return pa.concat_arrays([each.text(name) if name else pa.repeat("", len(each)) for each, name in pairs])

    key = keys[0][0]
    date = roles[0]["removed"]
    titles = quoted((each.title for each in lists), joint=" and ")
    years = np.concatenate([read_years(each, roles[at]["removed"]).values for at, each in enumerate(lists)])
    ids, known = stacked([theirs for _, theirs in keys]), trim(register.column(key))
    # A break before an asset was built is of the one that it replaced. A removal then is an error, and is listed.
    is_early = (years < _years_built(register, key, ids)) & (not names_a_removal([date]))
    earliest_first = np.flatnonzero(~is_early)[np.argsort(years[~is_early], kind="stable")]
    ids = ids.take(earliest_first)
    first = pc.take(earliest_first, pc.index_in(known, pc.if_else(pc.equal(ids, ""), None, ids)))
    cells = {header: pc.take(stacked([own.get(name) for own in roles]), first) for name, header in roles[0].items()}
    log = RowLog(register)
    matched = pc.sum(pc.is_in(ids, known)).as_py()
    log.note(f"{date!r} comes from {titles}, by the ids in {key!r}.")
    if is_early.any():
        log.warn(f"In {titles}, {plural(is_early.sum(), 'event')} from before the asset was built do not count.")
    if weak := [header for pair in keys for header in pair if role.ID.match(header) == WEAK]:
        text = f"The removals are matched by {weak[0]!r}, which may only number each table's rows."
        log.doubt(f"{text} Check that it is an id.", "removals-key")
    if repeats := matched - len(pc.unique(first).drop_null()):
        text = f"In {titles}, {plural(repeats, 'event')} repeat an earlier one's asset."
        log.warn(f"{text} The life is the time to each asset's first event, and later events do not count.")
    if lost := len(ids) - matched:
        text = f"In {titles}, the id of {plural(lost, 'removal')} is not in {register.title!r}."
        log.doubt(f"{text} They are left out, so the life comes out too long.", "unmatched-removals")
    if not (names_a_removal([date]) or lists[0].options.columns.get("removed")):
        text = f"{titles} was read as events of the assets in {register.title!r}, and the first {date!r} ends a life."
        choice = lists[0].column_choice(f"{date!r} ends a life", removed=date)
        log.warn(Doubt(text, "event-date", choice, slot=lists[0].slot))
    whole = replace(register, warnings=tuple(log.warnings)).with_cells(cells)
    return whole.with_columns({"id": key} | register.options.columns | roles[0])


def with_register(listed: Table, register: Table) -> Table:
    """The list, with the register's other columns beside each row."""
    if (key := shared_id(register, listed)) is None:
        text = f"Not read here, since it shares no ids with {listed.title!r}: {register.title!r}."
        return listed.with_remarks(Note(text))
    rows = pc.index_in(trim(listed.column(key[1])), register.text(key[0]))
    added = [header for header in register.headers if header != key[0] and not column_named(listed, header)]
    roles = {name: header for name, header in ledger_columns(register).headers.items() if header in added}
    stated = {name: header for name, header in listed.options.columns.items() if header}
    note = Note(f"The assets' other columns come from {register.title!r}, by the ids in {key[1]!r}.")
    whole = listed.with_cells({header: pc.take(register.text(header), rows) for header in added})
    return whole.with_remarks(note).with_columns(roles | {"id": key[1]} | stated)
