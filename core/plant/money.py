"""What is at stake in each row of a table of amounts."""

import numpy as np

from spanlife.core.common import Bools, Floats
from spanlife.core.remarks import Note
from spanlife.core.tables.numbers import read_numbers
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.words import says_none


def weigh_money(sieve: Sieve, headers: list[str], is_dated: Bools) -> None:
    """Tell the sieve what each row holds, so that losing a large one is a doubt. Subtotals are no loss."""
    table, net = sieve.table, np.zeros(len(is_dated))
    for header in headers:
        amounts = read_numbers(Sieve(table), header)
        unreadable = np.isnan(amounts) & is_dated & ~table.map(header, says_none, bool)
        sieve.stakes += np.where(unreadable, np.inf, np.abs(np.nan_to_num(amounts)))
        net += np.nan_to_num(amounts)
    sieve.reject(_subtotals(net, is_dated), Note("it is the sum of the rows above it"), headers[0])


def _subtotals(amounts: Floats, is_dated: Bools) -> Bools:
    """Undated rows that hold, within rounding, the sum of the rows since the last undated one, or since the top."""
    undated, found = np.flatnonzero(~is_dated), np.zeros(len(amounts), bool)
    since_top, own = np.cumsum(amounts * is_dated)[undated], amounts[undated]
    found[undated] = np.isclose(own, [since_top, np.diff(since_top, prepend=0)], 1e-4).any(axis=0) & (own != 0)
    return found
