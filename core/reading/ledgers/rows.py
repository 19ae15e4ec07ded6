"""Reads a table with one row an asset, and checks it."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, InputError, plural
from spanlife.core.life.calendar import Ledger
from spanlife.core.reading.ledgers.removals import Removals, read_removals, removal_years
from spanlife.core.reading.ledgers.statuses import Status, read_statuses
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import lists_years
from spanlife.core.reading.tables.kinds import EDITION_ROLES
from spanlife.core.reading.tables.numbers import read_counts
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import Lacking, RowLog
from spanlife.core.reading.tables.years import Cell, read_years, years_or_none
from spanlife.core.remarks import Note

# Of each fate.
_FEWEST_TO_COMPARE = 10
# A smaller difference between the fates moves the life little.
_LOPSIDED = 0.2


def read_ledger(log: RowLog, columns: Columns, now: int) -> tuple[Ledger, Removals]:
    """The years of every row, with unusable rows set aside in the row log. What is dated after `now` is a plan."""
    table, header = log.table, columns[role.BUILT]
    built = read_years(table, header)
    ends = removal_years(log, columns.get(role.REMOVED))
    statuses = read_statuses(table, columns.get(role.STATUS), built.values, ends.values, now)
    further = [
        own.is_merged_above(headers.get("id")) & own.is_merged_above(headers.get("built"))
        for own, headers in table.parts_with(columns.headers)
    ]
    log.reject(np.concatenate(further), Note("merged with the row above, so it is the same asset"))
    never = statuses.of_row == Status.NEVER_BUILT
    log.reject(never, Note("planned or cancelled, so it never stood"), columns.get(role.STATUS))
    log.reject(built.values > now, Note("the year built is in the future"), header)
    unknown = np.isin(built.kinds, (Cell.NONE, Cell.UNKNOWN))
    has_ended = (ends.values <= now) & (statuses.of_row != Status.STANDING)
    _ask_about_unknown_years(log, unknown, has_ended | (statuses.of_row == Status.REMOVED))
    log.reject(unknown, Lacking("the year built is unknown"), header)
    if short := int((log.keep & ((built.kinds == Cell.NO_CENTURY) | (ends.kinds == Cell.NO_CENTURY))).sum()):
        first = now - 99
        choice = table.choice(f"They lie in {first}–{now}", ("two_digit_from",), first, f"--two-digit-from {first}")
        if short == log.keep.sum():
            advice = f"If they lie in {first}–{now}, set two-digit years to start in {first}."
            raise InputError(f"The years in {header!r} have no century or era. {advice}")
        log.guess(f"In {plural(short, 'row')} a year has only two digits, so they are set aside.", "centuries", choice)
    log.reject(built.kinds == Cell.NO_CENTURY, Lacking("the year built has no century or era"), header)
    log.stakes += has_ended  # the life rests on the removals
    advice = "; give each unit a row of its own, where a cell lists several years" if lists_years(table, header) else ""
    log.reject(built.kinds == Cell.UNREADABLE, f"the year built cannot be read{advice}", header)
    removals = read_removals(log, columns, ends, statuses, now)
    removed = removals.year
    log.reject(removed < built.values, "removed before it was built", columns.get(role.REMOVED))
    by, start, end = (years_or_none(table, columns.get(extra)) for extra in EDITION_ROLES)
    count = read_counts(log, columns.get(role.COUNT))
    return Ledger(built.values, removed, np.where(by > removed, by, removed), start, end, count), removals


def _ask_about_unknown_years(log: RowLog, unknown: Bools, gone: Bools) -> None:
    """Rows with no year built do no harm, unless they are mostly of one fate."""
    sides = [unknown[log.keep & fate] for fate in (gone, ~gone)]
    if min(map(len, sides)) < _FEWEST_TO_COMPARE:
        return
    of_removed, of_standing = (100 * float(side.mean()) for side in sides)
    if abs(of_removed - of_standing) > _LOPSIDED * (100 - min(of_removed, of_standing)):
        shares = f"{of_removed:.0f} % of the removed assets and {of_standing:.0f} % of the standing"
        effect = f"Without them the life comes out too {'long' if of_removed > of_standing else 'short'}."
        advice = "Fill in those years, or keep to a part of the file that has them."
        log.doubt(f"The year built is unknown for {shares}. {effect} {advice}", "unknown-years")


def id_keys(ids: pa.Array) -> pa.Array:
    """Ids without their padding: ` 1 -  032/` matches `1-32/`, and `17.0` matches `0017`."""
    keys = pc.utf8_upper(ids if pc.all(pc.string_is_ascii(ids)).as_py() else pc.utf8_normalize(ids, "NFKC"))
    for pattern, plain in ((r"\s+", ""), (r"^(\d+)\.0$", r"\1"), (r"(^|[^0-9.])0+([0-9])", r"\1\2")):
        keys = pc.replace_substring_regex(keys, pattern, plain)
    return keys


def find_duplicates(log: RowLog, header: str, ledger: Ledger) -> Bools:
    """Later rows with an earlier row's id. A successor that reuses the id of a removed asset is not one."""
    codes = log.table.ranks(header)
    has_id = np.asarray(pc.not_equal(log.table.text(header), ""))
    shared = np.flatnonzero((np.bincount(codes)[codes] > 1) & log.keep & has_id)
    shared = shared[np.argsort(np.isnan(ledger.removed[shared]), kind="stable")]  # the row that knows the removal stays
    frame = pd.DataFrame({"id": codes[shared], "built": ledger.built[shared], "removed": ledger.removed[shared]})
    repeated = np.zeros(len(codes), bool)
    repeated[shared] = frame.duplicated(["id", "built"]) | frame.duplicated(["id", "removed"])
    return repeated
