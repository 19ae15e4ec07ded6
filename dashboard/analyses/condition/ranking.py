"""The assets in order of concern."""

import numpy as np
import pandas as pd

from spanlife.core.condition.forecast import chances
from spanlife.dashboard.analyses.condition.analysis import Outcome


def _listed(outcome: Outcome) -> pd.DataFrame:
    stock, found = outcome.stock, outcome.found
    return pd.DataFrame(
        {"id": found.assets["id"].to_numpy()[stock.assets], "grade": np.array(found.states, object)[stock.state]}
    )


def likeliest_poor(outcome: Outcome) -> pd.DataFrame:
    assert outcome.chain is not None
    stock = outcome.stock
    kept, left = (
        chances(outcome.chain.matrix(repairs), stock.state, stock.since + outcome.options.horizon)[:, -1]
        for repairs in (True, False)
    )
    frame = _listed(outcome).assign(
        inspected=np.round(stock.year - stock.since), probability=kept, without_repairs=left.round(12)
    )
    return frame.sort_values(["without_repairs", "probability"], ascending=False, kind="stable", ignore_index=True)


def worst_for_age(outcome: Outcome) -> pd.DataFrame:
    frame = _listed(outcome)[np.isfinite(outcome.ages)].assign(
        age=outcome.by_age.age, share_as_bad=outcome.by_age.rarity()
    )
    return frame[frame["share_as_bad"] < 1].sort_values("share_as_bad", kind="stable", ignore_index=True)
