"""A depreciation study's schedule, with a row for each account, and the checks that it must pass."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from spanlife.core.plant.depreciation import Depreciation
from spanlife.core.plant.history import SLOT
from spanlife.core.remarks import Change, Choice, Doubt

SUMS = ("cost", "book_reserve", "theoretical_reserve", "unrecovered", "accrual")


def schedule(results: Mapping[str, Depreciation]) -> pd.DataFrame:
    rows = [
        (name, each.curve.name, each.terms.net_salvage, each.terms.final_year, *map(each.total, SUMS))
        for name, each in results.items()
    ]
    frame = pd.DataFrame(rows, columns=["name", "curve", "net_salvage", "final_year", *SUMS])
    return _with_rates(frame.astype(dict.fromkeys(frame.columns[2:], float)))


def totals(accounts: pd.DataFrame) -> dict[str, float]:
    return dict(_with_rates(accounts[list(SUMS)].sum().to_frame().T).iloc[0])


def _with_rates(sums: pd.DataFrame) -> pd.DataFrame:
    life = sums["unrecovered"] / sums["accrual"].replace(0, np.nan)
    return sums.assign(rate=sums["accrual"] / sums["cost"], composite_remaining_life=life)


def plausibility_doubts(result: Depreciation, name: str, key: str) -> Iterator[Doubt]:
    """`key` is where the study keeps this account's terms."""
    salvage, book = result.terms.net_salvage, result.terms.book_reserve
    cost, theoretical = result.total("cost"), result.total("theoretical_reserve")
    if salvage <= -2 or 0 < abs(salvage) < 0.005:
        meant = salvage / 100 if salvage <= -2 else salvage * 100
        change = Change("depreciation", ("accounts", key, "net_salvage"), meant)
        choice = Choice(f"It is {100 * meant:g} %", (change,), f"--net-salvage {meant:g}")
        yield Doubt(f"The net salvage is {100 * salvage:,g} % of cost.", f"salvage-{name}", choice, slot=SLOT)
    if book is not None and book > cost * (1 - salvage):
        text = f"The book reserve of {book:,.0f} is more than there is to recover, so the accrual is negative."
        yield Doubt(text, f"reserve-{name}", slot=SLOT)
    elif book is not None and theoretical > 0 and not 0.2 < book / theoretical < 5:
        text = (
            f"The book reserve of {book:,.0f} is far from the theoretical {theoretical:,.0f}. Check its sign and its "
            "unit."
        )
        yield Doubt(text, f"reserve-{name}", slot=SLOT)
    elif (
        not result.terms.final_year
        and (rate := result.total("accrual") / cost) > 5 * (1 - salvage) / result.curve.mean()
    ):
        text = (
            f"The accrual is {100 * rate:.0f} % of cost, on a life of {result.curve.mean():.0f} years. Check the "
            "curve and the reserve."
        )
        yield Doubt(text, f"accrual-{name}", slot=SLOT)
