"""Gives a register its years removed from lists that have only ids and years."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import plural
from spanlife.core.reading.ledgers.columns import ledger_columns
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import MOSTLY, content
from spanlife.core.reading.tables.header_match import WEAK
from spanlife.core.reading.tables.roles import assign_roles, column_named
from spanlife.core.reading.tables.table import Table, trim
from spanlife.core.remarks import Doubt, Note


def names_a_removal(headers: Sequence[str]) -> bool:
    """Exactly, since "Asbestos removal date" is the removal of something else."""
    return any(role.REMOVED.match(header) >= 2 for header in headers)


def _key(register: Table, listed: Table) -> tuple[str, str] | None:
    """The column of each that names the same assets. A mere row number comes last."""
    own, theirs = ledger_columns(register)[0].get(role.ID), assign_roles(listed, [role.ID]).get(role.ID)
    pairs = [(column_named(register, header), header) for header in listed.headers[:20] if not header.isdecimal()]
    shared = [
        (first, second)
        for first, second in [*pairs, (own, theirs)]
        if first and second and content(register, first).unique > MOSTLY
        if pc.any(pc.is_in(listed.text(second), trim(register.column(first)))).as_py()
    ]
    return min(shared, key=lambda pair: (role.ID.match(pair[1]) == WEAK, pair[0] != own), default=None)


def with_removals(register: Table, lists: Sequence[Table]) -> Table | None:
    """None where the register has years removed of its own, or shares no ids with a list."""
    keys = [pair for listed in lists if (pair := _key(register, listed))]
    if role.REMOVED in ledger_columns(register)[0] or len(keys) < len(lists) or len({own for own, _ in keys}) != 1:
        return None
    roles = [assign_roles(listed, (role.REMOVED, role.REASON)).headers for listed in lists]
    if not all("removed" in headers for headers in roles):
        return None

    def stacked(headers: Sequence[str | None]) -> pa.Array:
        pairs = zip(lists, headers, strict=True)
        return pa.concat_arrays([each.text(name) if name else pa.repeat("", len(each)) for each, name in pairs])

    key, titles = keys[0][0], " and ".join(repr(listed.title) for listed in lists)
    ids, known = stacked([theirs for _, theirs in keys]), trim(register.column(key))
    row = pc.index_in(known, pc.if_else(pc.equal(ids, ""), None, ids))
    cells = {
        header: pc.fill_null(pc.take(stacked([headers.get(name) for headers in roles]), row), "")
        for name, header in roles[0].items()
    }
    remarks: list[str] = [Note(f"{roles[0]['removed']!r} comes from {titles}, by the ids in {key!r}.")]
    if weak := [header for pair in keys for header in pair if role.ID.match(header) == WEAK]:
        text = (
            f"The removals are matched by {weak[0]!r}, which may only number each table's rows. Check that it is an id."
        )
        remarks.append(Doubt(text, "removals-key", slot=register.slot))
    if lost := len(ids) - len(pc.unique(row).drop_null()):
        text = (
            f"In {titles}, the id of {plural(lost, 'removal')} is repeated or is not in {register.title!r}. "
            "They are left out, so the life comes out too long."
        )
        remarks.append(Doubt(text, "unmatched-removals", slot=register.slot))
    return replace(
        register,
        cells={**register.cells, **cells},
        aliases=register.aliases | {header: (header,) for header in cells},
        warnings=(*register.warnings, *remarks),
        _cache={},
    )
