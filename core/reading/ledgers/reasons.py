"""Reads why each asset was removed, and sorts reasons into groups."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from spanlife.assets import ASSETS
from spanlife.core.common import Bools, InputError
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.flags import names_a_reason, read_ended
from spanlife.core.reading.tables.roles import Columns, find_column, missing_column
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, narrow, quoted, says_unknown
from spanlife.core.reasons.analysis import ReasonsResult, analyse_reasons

GROUPS = ("old age", "administrative", "social", "natural")
MOST_REASONS = 200
_BETWEEN_REASONS = re.compile(r"[;,/|+、・\n]")


@cache
def _usual_groups() -> dict[str, str]:
    """Iizuka's Table 1, with other words for its entries. Its "increase of traffic" is social; the scan slips a row."""
    table = pd.read_csv(ASSETS / "tables" / "reason-groups.csv")
    return dict(zip(table["reason"].map(fold), table["group"], strict=True))


def group_of(reason: str, chosen: Mapping[str, str]) -> str:
    """The user's choice, else the paper's; empty where the reason fits no group."""
    return chosen.get(reason, _usual_groups().get(fold(reason), ""))


def reason_headers(table: Table, columns: Columns) -> list[str]:
    """Every column that is named as a reason, unless the user has chosen one."""
    first = columns.get(role.REASON)
    if first is None or table.options.columns.get("reason"):
        return table.pieces(first) if first else []
    return [header for header in table.headers if header == first or role.REASON.match(header)]


def read_reasons(records: Records, headers: Sequence[str] = ()) -> dict[str, Bools]:
    """For each reason, which lifetimes ended for it; the commonest first.

    A cell may list several. A column of ticks stands for the reason in its header.
    """
    table, removed = records.table, records.lifetimes.is_removed
    if not removed.any():
        raise InputError("The ledger records no removals, so there are no reasons to study.")
    if not (headers := headers or reason_headers(table, records.columns)):
        raise missing_column(table, role.REASON)
    found: dict[str, Bools] = {}
    spellings: dict[str, Counter[str]] = {}

    def note(name: str, rows: Bools) -> None:
        if (key := fold(name)) and rows.any():
            found[key] = found.get(key, False) | rows
            spellings.setdefault(key, Counter())[name] += int(rows.sum())
        if len(found) > MOST_REASONS:
            raise InputError(f"There are over {MOST_REASONS} different reasons. Choose categories, not free text.")

    for header in (find_column(table, name) for name in headers):
        ticks = read_ended(table, header, yes_means_ended=True, blank=0)[records.origin][removed]
        if len(headers) > 1 and not np.isnan(ticks).any():
            note(header, ticks == 1)
            continue
        texts, codes = table.distinct(header)
        codes = codes[records.origin][removed]
        for code in np.unique(codes):
            parts = _BETWEEN_REASONS.split(narrow(texts[code])) if names_a_reason(texts[code]) else []
            for part in filter(names_a_reason, map(str.strip, parts)):
                if not says_unknown(part):
                    note(part, codes == code)
    if not found:
        raise InputError(f"No removal has a reason in {quoted(headers)}.")
    reasons = {}
    for key in sorted(found, key=lambda key: -found[key].sum()):
        rows = reasons[spellings[key].most_common(1)[0][0]] = np.zeros(len(removed), bool)
        rows[removed] = found[key]
    return reasons


def reasons_in(
    records: Records, headers: Sequence[str] = (), grouping: Mapping[str, str] | None = None
) -> ReasonsResult:
    """`headers` are the columns of reasons, if not those named so. `grouping` changes the paper's groups."""
    ended_for = read_reasons(records, headers)
    return analyse_reasons(records, ended_for, {name: group_of(name, grouping or {}) for name in ended_for})
