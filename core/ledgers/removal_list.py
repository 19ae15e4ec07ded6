"""Gives a register its years removed from a list that has only ids and years."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow.compute as pc

from spanlife.core.common import plural
from spanlife.core.ledgers.columns import ledger_columns
from spanlife.core.remarks import Doubt, Note
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.roles import assign_roles, column_named
from spanlife.core.tables.table import Table, trim


def names_a_removal(headers: Sequence[str]) -> bool:
    return any(role.REMOVED.match(header) >= 1 for header in headers)


def with_removals(register: Table, removals: Table) -> Table | None:
    """None where the register has years removed of its own, or shares no ids with the list."""
    own, listed = ledger_columns(register)[0], assign_roles(removals, (role.REMOVED, role.ID, role.REASON))
    if role.REMOVED in own or role.ID not in own or role.REMOVED not in listed:
        return None
    if not (key := column_named(removals, own[role.ID]) or listed.get(role.ID)):
        return None
    ids = removals.text(key)
    is_known = pc.is_in(ids, register.text(own[role.ID])).to_numpy(zero_copy_only=False)
    if not is_known.any():
        return None
    row = pc.index_in(trim(register.column(own[role.ID])), pc.if_else(pc.equal(ids, ""), None, ids))
    added = [header for header in (listed[role.REMOVED], listed.get(role.REASON)) if header]
    cells = {header: pc.fill_null(pc.take(removals.text(header), row), "") for header in added}
    remarks: list[str] = [Note(f"{added[0]!r} comes from {removals.title!r}, by the ids in {key!r}.")]
    if lost := len(ids) - len(ids.filter(is_known).unique()):
        text = (
            f"In {removals.title!r}, the id of {plural(lost, 'removal')} is repeated or is not in {register.title!r}. "
            "They are left out, so the life comes out too long."
        )
        remarks.append(Doubt(text, "unmatched-removals", slot=removals.slot))
    return replace(
        register,
        cells={**register.cells, **cells},
        aliases=register.aliases | {header: (header,) for header in added},
        warnings=(*register.warnings, *remarks),
        _kept={},
    )
