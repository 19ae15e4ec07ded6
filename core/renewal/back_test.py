"""Holds a renewal forecast against removals that its fit did not see."""

from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.life.calendar import Window
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.holdout import folds, known_by, part_of, split_year
from spanlife.core.life.stock import Costs, standing_stock
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.renewal.plan import Forecast, fitted_parts, forecast_of


@dataclass(frozen=True, eq=False)
class BackTest:
    fitted_on: Window
    years: Floats
    forecast: Forecast
    actual: Floats
    warnings: tuple[str, ...]
    on_half: bool = False
    """Fitted on half the assets and tested on the others, since the years cannot be split."""


def back_test(
    records: Records,
    split: int | None = None,
    curve: SurvivalCurve | None = None,
    group: str | None = None,
    progress: Progress = no_progress,
) -> BackTest:
    """Fit up to `split`, and forecast which of the assets standing then are removed in the rest of the window.

    Only first removals count on both sides, since a ledger does not tie a replacement to what it replaced.
    """
    ledger, window = records.ledger, records.window
    if not (ledger and window and records.lifetimes.removed and window.first < window.last):
        raise InputError("A back-test needs a ledger with removals over two or more years.")
    warnings = list[str]()
    if last := split_year(records, split):
        past = tested = part_of(records, known_by(records, last), Window(window.first, last))
    else:
        half, last = folds(len(records.origin), 2) == 0, window.first - 1
        past, tested = part_of(records, half), part_of(records, ~half & known_by(records, last))
    assert tested.ledger is not None
    stock = replace(standing_stock(tested, last, Costs()), cost=None)
    forecast, _ = forecast_of(
        stock, fitted_parts(past, tested, group, curve, warnings), window.last - last, False, progress
    )
    years = np.arange(last + 1, window.last + 1)
    # A removal between two editions is spread over those years.
    first, final = tested.ledger.removed[stock.rows], tested.ledger.removed_by[stock.rows]
    actual = np.array(
        [np.nansum(stock.count * ((first <= year) & (year <= final)) / (final - first + 1)) for year in years]
    )
    return BackTest(past.window or window, years, forecast, actual, tuple(warnings), past is not tested)
