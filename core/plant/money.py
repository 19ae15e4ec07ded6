"""What is at stake in each row of a table of amounts."""

import re

import numpy as np

from spanlife.core.common import Bools, Floats
from spanlife.core.remarks import Note
from spanlife.core.tables.numbers import read_numbers
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import is_cell_error, narrow, says_none, says_unknown

_MOST_SUMS = 3000
_CURRENCY = r"(?:[$€£¥₩]|usd|eur|cad|aud|gbp|chf|sek|nok|dkk)"
_MULTIPLES = {
    "millions": (1e6, rf"million|\bmio\b|百万|백만|\bmm? ?{_CURRENCY}|{_CURRENCY} ?mm?\b"),
    "ten thousands": (1e4, "万円|만원"),
    "thousands": (
        1e3,
        rf"thousand|tausend|\btsd\b|millier|千円|천원|(?<!\d)1?,?000s?\b|\b[kt] ?{_CURRENCY}|{_CURRENCY} ?k\b",
    ),
}


def money_unit(table: Table, header: str) -> tuple[str | None, float]:
    """What a column counts its money in, as in "Cost ($000)": in words, and as a number."""
    said = narrow(" ".join([header, *table.aliases.get(header, ())])).lower().replace("_", " ")
    return next(((name, size) for name, (size, written) in _MULTIPLES.items() if re.search(written, said)), (None, 1))


def weigh_money(sieve: Sieve, headers: list[str], date: str, is_dated: Bools) -> None:
    """Tell the sieve what each row holds, so that losing a large one is a doubt. Subtotals are no loss."""
    table, net = sieve.table, np.zeros(len(is_dated))
    for header in headers:
        amounts = read_numbers(Sieve(table), header)
        unreadable = np.isnan(amounts) & is_dated & ~table.map(header, says_none, bool)
        sieve.stakes += np.where(unreadable, np.inf, np.abs(np.nan_to_num(amounts)))
        net += np.nan_to_num(amounts)
    if is_dated.all() or not is_dated.any():
        return
    is_label = ~is_dated & ~table.map(date, _means_a_date, bool)
    groups = table.distinct(table.headers[0])[1] if table.headers[0] != date else np.zeros(len(net))
    sums = _sums(net * is_dated, net * is_label, is_label | (np.diff(groups, prepend=-1) != 0))
    sieve.reject(sums, Note("it is the sum of other rows"), headers[0])
    is_footer = np.arange(len(net)) > np.flatnonzero(is_dated)[-1]
    sieve.stakes[is_footer & is_label & table.map(date, bool, bool)] = 0  # such as "Less depreciation"


def _means_a_date(cell: str) -> bool:
    """Its row is plant, whatever sum it happens to equal."""
    return says_unknown(cell) or is_cell_error(cell) or bool(re.search(r"^\d|(?i:prior|before|earlier|pre\b)", cell))


def _sums(entries: Floats, labelled: Floats, starts: Bools) -> Bools:
    """The labelled amounts that are, within rounding, the sum of the entries from one start to another."""
    running = np.append(0, np.cumsum(entries))
    totals, found = np.unique(running[np.append(starts, True)]), np.zeros(len(entries), bool)
    for row in np.flatnonzero(labelled)[:_MOST_SUMS]:
        room = 1e-5 * abs(labelled[row])
        low, high = (np.searchsorted(totals, totals + labelled[row] + side * room) for side in (-1, 1))
        found[row] = (high > low).any()
    return found
