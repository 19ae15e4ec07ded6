"""What is at stake in each row of a table of amounts."""

import math
import re

import numpy as np

from spanlife.core.common import Bools, Floats
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import is_cell_error, narrow, says_none, says_unknown
from spanlife.core.remarks import Note

_MOST_SUMS = 3000
# Books are meant to add up, so far less matters than elsewhere.
_MATERIAL_MONEY = 0.005
_CURRENCY = r"(?:[$€£¥₩円원]|usd|eur|cad|aud|gbp|chf|sek|nok|dkk)"
_MULTIPLES = {
    1e6: rf"million|\bmio\b|\bmm? ?{_CURRENCY}|{_CURRENCY} ?mm?\b",
    1e3: rf"thousand|tausend|\btsd\b|millier|(?<![\d,])000s?\b|\b[kt] ?{_CURRENCY}|{_CURRENCY} ?k\b",
}
_NUMERALS = {"百": 1e2, "백": 1e2, "千": 1e3, "천": 1e3, "万": 1e4, "만": 1e4, "億": 1e8, "억": 1e8}


def money_unit(table: Table, header: str, role: str = "amount") -> tuple[str | None, float]:
    """What a column counts its money in, as in "Cost ($000)": in words, and as a number."""
    said = table.options.units.get(role) or " ".join([header, *table.aliases.get(header, ())])
    said = narrow(said).lower().replace("_", " ")
    if numerals := re.search(f"([{''.join(_NUMERALS)}]+)[円원]", said):
        size = math.prod(_NUMERALS[each] for each in numerals[1])
    elif written := re.search(r"(?<!\d)10{3,9}(?!\d)", said.replace(",", "")):
        size = float(written[0])
    else:
        size = next((size for size, written_as in _MULTIPLES.items() if re.search(written_as, said)), 1)
    return {1: None, 1e3: "thousands", 1e6: "millions"}.get(size, f"units of {size:,.0f}"), size


def names_a_currency(header: str) -> bool:
    return bool(re.search(rf"(?<![a-z]){_CURRENCY}(?![a-z])", narrow(header).lower()))


def weigh_money(log: RowLog, headers: list[str], date: str, is_dated: Bools) -> None:
    """Tell the row log what each row holds, so that losing a large one is a doubt. Subtotals are no loss."""
    table, net = log.table, np.zeros(len(is_dated))
    log.material_stake = _MATERIAL_MONEY
    for header in headers:
        amounts = numbers_in(table, header)
        unreadable = np.isnan(amounts) & is_dated & ~table.mask(header, says_none)
        log.stakes += np.where(unreadable, np.inf, np.abs(np.nan_to_num(amounts)))
        net += np.nan_to_num(amounts)
    if is_dated.all() or not is_dated.any():
        return
    is_label = ~is_dated & ~table.mask(date, _means_a_date)
    groups = table.distinct(table.headers[0])[1] if table.headers[0] != date else np.zeros(len(net))
    sums = _sums(net * is_dated, net * is_label, is_label | (np.diff(groups, prepend=-1) != 0))
    log.reject(sums, Note("it is the sum of other rows"), headers[0])
    is_footer = np.arange(len(net)) > np.flatnonzero(is_dated)[-1]
    log.stakes[is_footer & is_label & table.mask(date, bool)] = 0  # such as "Less depreciation"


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
