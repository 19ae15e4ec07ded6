"""Holds a renewal forecast against removals that its fit did not see."""

from dataclasses import dataclass

import numpy as np

from spanlife.core.common import Floats, InputError, Progress, no_progress
from spanlife.core.life.calendar import Window
from spanlife.core.life.data import LifeData
from spanlife.core.life.holdout import folds, known_by, part_of, split_year
from spanlife.core.life.stock import standing_stock
from spanlife.core.life_model import Basis, fit_life
from spanlife.core.renewal.plan import Forecast, forecast_of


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
    data: LifeData,
    basis: Basis,
    split: int | None = None,
    progress: Progress = no_progress,
) -> BackTest:
    """Fit up to `split`, and forecast which of the assets standing then are removed in the rest of the window.

    Only first removals count on both sides, since a ledger does not tie a replacement to what it replaced.
    """
    ledger, window = data.ledger, data.window
    if not (ledger and window and data.lifetimes.removed and window.first < window.last):
        raise InputError("A back-test needs a ledger with removals over two or more years.")
    if last := split_year(data, split):
        past = tested = part_of(data, known_by(data, last), Window(window.first, last))
    else:
        half, last = folds(len(data.origin), 2) == 0, window.first - 1
        past, tested = part_of(data, half), part_of(data, ~half & known_by(data, last))
    assert tested.ledger is not None
    stock = standing_stock(tested, last)
    model = fit_life(past, basis._replace(factors=None))
    forecast, _ = forecast_of(stock, model.parts(stock), window.last - last, False, progress)
    years = np.arange(last + 1, window.last + 1)
    # A removal between two editions is spread over those years.
    first, final = tested.ledger.removed[stock.rows], tested.ledger.removed_by[stock.rows]
    actual = np.array(
        [np.nansum(stock.count * ((first <= year) & (year <= final)) / (final - first + 1)) for year in years]
    )
    return BackTest(past.window or window, years, forecast, actual, tuple(model.cautions(stock)), past is not tested)
