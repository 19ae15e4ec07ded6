import numpy as np
import pytest
from scipy import optimize

from spanlife.core.condition.by_age import ByAge


def test_one_inspection_each_gives_back_the_share_poor_by_age():
    rng = np.random.default_rng(4)
    ages = rng.integers(0, 90, 20_000) + 0.5
    by_age = ByAge(2, ages, (rng.random(len(ages)) < -np.expm1(-((ages / 150) ** 2))).astype(int))

    def loss(x):
        spent = (ages / np.exp(x[1])) ** x[0]
        return -np.where(by_age.state, np.log(-np.expm1(-spent)), -spent).sum()

    shape, log_scale = optimize.minimize(loss, [2, 5]).x
    assert (by_age.poor.curve.shape, by_age.poor.curve.scale) == pytest.approx((shape, np.exp(log_scale)), rel=1e-4)
    assert ages[by_age.rarity().argmin()] == ages[by_age.state == 1].min()
