import numpy as np
import pandas as pd
import pytest

from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.depreciation import DepreciationTerms, depreciate


@pytest.mark.parametrize("seed", range(40))
def test_no_book_reserve_gives_an_accrual_below_zero_or_above_what_is_left(seed):
    rng = np.random.default_rng(seed)
    balances = pd.Series(rng.lognormal(8, 2, 25), 2024 - rng.choice(90, 25, replace=False))
    curve, salvage = iowa_curves()[rng.choice(list(iowa_curves()))].at_life(rng.uniform(4, 70)), rng.uniform(-1, 0.3)
    more = {
        "procedure": ("average-life", "equal-life-group")[seed % 2],
        "final_year": (None, None, 2025, 2040)[seed // 2 % 4],
    }
    for share in (0, 1, *rng.random(6)):
        book = share * balances.sum() * (1 - salvage)
        rows = depreciate(
            balances, curve, 2024, DepreciationTerms(net_salvage=salvage, book_reserve=book, **more)
        ).schedule
        assert rows["book_reserve"].sum() == pytest.approx(book)
        assert (rows["accrual"] >= -1e-6).all()
        assert (rows["accrual"] <= rows["unrecovered"] + 1e-6).all()
        assert (rows["unrecovered"] <= rows["cost"] * (1 - salvage) + 1e-6).all()


@pytest.mark.parametrize("procedure", ["average-life", "equal-life-group"])
def test_a_final_year_against_simulated_lives(procedure):
    curve = iowa_curves()["R2"].at_life(50)
    lives = np.minimum(curve.quantile((np.arange(200_000) + 0.5) / 200_000), 2040 - 1995)
    left = lives[lives > 29.5]
    ratio = 1 - (left.mean() - 29.5) / lives.mean() if procedure == "average-life" else (29.5 / left).mean()
    result = depreciate(pd.Series({1995: 1.0}), curve, 2024, DepreciationTerms(procedure=procedure, final_year=2040))
    assert result.total("theoretical_reserve") == pytest.approx(ratio, rel=1e-4)
