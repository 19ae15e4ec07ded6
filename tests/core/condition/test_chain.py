import numpy as np
import pytest
from scipy import linalg, optimize
from support.grades import GRADES, YEARS, fitted, inspected

from spanlife.core.condition.chain import Chain, generator


def test_the_fit_is_the_peak_of_the_product_of_matrix_exponentials():
    def loss(log_rates):
        each = linalg.expm(generator(np.exp(log_rates), 3) * np.arange(7)[:, None, None])
        return -np.log(each[np.diff(YEARS), GRADES[:, :-1], GRADES[:, 1:]]).sum()

    peak, chain = optimize.minimize(loss, np.full(5, -3.0)), fitted(YEARS, GRADES)
    assert chain.log_likelihood == pytest.approx(-peak.fun, abs=1e-4)
    assert chain.years_in(slice(None)).value == pytest.approx(np.exp(-peak.x[:2]).sum(), rel=1e-3)


def test_equal_rates_give_the_gamma_distribution():
    chain = Chain(3, np.log([0.1, 0.1, 0.02, 0.02, 0.02]), np.eye(5) / 100, 0, 0)
    assert chain.transitions(np.zeros(1), np.array([20.0]), False)[0, 0, :2].sum() == pytest.approx(3 * np.exp(-2))
    assert chain.curve().median() == pytest.approx(16.7835, rel=1e-4)


@pytest.mark.parametrize("exact", [False, True])
def test_the_intervals_cover_about_95_percent(exact):
    rng, held = np.random.default_rng(1), []
    for _ in range(100):
        chain = fitted(*inspected(rng, 150, exact=exact))
        estimates = [chain.years_in(states) for states in (slice(1), slice(1, 2), slice(None))]
        held += [low <= true <= high for (_, low, high), true in zip(estimates, (12, 25, 37), strict=True)]
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)
