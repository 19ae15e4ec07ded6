"""The assets in order of concern."""

import numpy as np
import pandas as pd

from spanlife.core.reading.inspections.read import asset_labels
from spanlife.dashboard.analyses.condition.analysis import Outcome
from spanlife.dashboard.inputs.ledger import grades

WEIGHT = "weight"
# Chances that differ by less than this are equal for any purpose.
_DIGITS = 3


def tie_breaker(outcome: Outcome) -> str | None:
    """What it is called."""
    has_traffic = "traffic" in outcome.bench.call("asset labels", asset_labels, outcome.found)
    return outcome.options.rank_by or outcome.size_header or ("traffic" if has_traffic else None)


def _listed(outcome: Outcome) -> pd.DataFrame:
    stock, labels = outcome.stock, outcome.bench.call("asset labels", asset_labels, outcome.found)
    frame = labels.iloc[stock.assets].filter(["id", "name", "place"]).reset_index(drop=True)
    frame["grade"] = np.array(outcome.found.states, object)[stock.state]
    if header := outcome.options.rank_by or outcome.size_header:
        frame[WEIGHT] = grades.amounts(outcome.bench, "rank", header).values[stock.assets]
    elif "traffic" in labels:
        frame[WEIGHT] = labels["traffic"].to_numpy()[stock.assets]
    return frame


def _in_order(frame: pd.DataFrame, *first: np.ndarray) -> pd.DataFrame:
    """By the first key, from its largest, and then by weight and the other keys."""
    weight = np.nan_to_num(frame[WEIGHT].to_numpy(float)) if WEIGHT in frame else np.zeros(len(frame))
    keys = [first[0].round(_DIGITS), weight, *first]
    return frame.iloc[np.lexsort([-key for key in reversed(keys)])].reset_index(drop=True)


def likeliest_poor(outcome: Outcome) -> pd.DataFrame:
    stock, forecast = outcome.stock, outcome.forecast
    kept, left = (forecast.asset_grades(outcome.options.horizon, upkeep)[:, -1].round(12) for upkeep in (True, False))
    frame = _listed(outcome).assign(
        inspected=np.round(stock.year - stock.since),
        probability=kept if forecast.chain.knows_upkeep else np.nan,
        without_repairs=left,
    )
    return _in_order(frame, left, kept)


def worst_for_age(outcome: Outcome) -> pd.DataFrame:
    frame = _listed(outcome)[np.isfinite(outcome.ages)].assign(
        age=outcome.by_age.age, share_as_bad=outcome.by_age.rarity()
    )
    frame = frame[frame["share_as_bad"] < 1]
    return _in_order(frame, -np.log(frame["share_as_bad"].to_numpy().clip(1e-300)))
