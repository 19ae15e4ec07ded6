from itertools import permutations

import numpy as np
import pytest
from scipy import integrate, stats
from support.bundles import bundle_failure, lognormal
from support.systems import case, member, solve, variable

from spanlife.core.common import InputError
from spanlife.core.system.capacity import degradation, fail_safe_capacity
from spanlife.core.system.causes import find_causes
from spanlife.core.system.reltsys import ReltsysSettings, plain_estimate, reltsys_estimate
from spanlife.core.system.structure import Structure
from spanlife.core.variables import Variable


def by_every_path(strength, stiffness, post_failure):
    """Equation 10 as printed."""
    return min(
        max(
            strength[now] * stiffness[list(path[stage:])].sum() / stiffness[now]
            + sum(post_failure[j] * strength[j] for j in path[:stage])
            for stage, now in enumerate(path)
        )
        for path in permutations(range(len(strength)))
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_sorted_capacity_equals_the_enumeration(seed):
    rng, size = np.random.default_rng(seed), 7 if seed < 4 else seed % 6 + 1
    strength = rng.integers(0, 6, size) * 50.0 if seed % 5 == 4 else rng.uniform(10, 300, size)
    stiffness, kept = (np.ones(size), np.full(size, 0.3)) if seed % 2 else (rng.uniform(0.3, 3, size), rng.random(size))
    assert fail_safe_capacity(strength, stiffness, kept) == pytest.approx(by_every_path(strength, stiffness, kept))


def test_degradation_stays_within_bounds_and_never_rises():
    times = np.array([-5.0, 10, 50, 500])
    assert degradation(times, np.array(0.01), np.array(1e-4)) == pytest.approx([1, 0.91, 0.75, 0.75])
    assert degradation(times, np.array(0.03), np.array(0.0)) == pytest.approx([1, 0.7, 0, 0])


@pytest.mark.parametrize(
    ("name", "law"), [("lognormal", lognormal(200, 0.3)), ("gumbel", stats.gumbel_r(172.99681, 46.78181))]
)
def test_variables_against_scipy(name, law):
    ours, scores = Variable.parse(variable(name, 200, 0.3)), np.array([-4.0, 0, 7])
    assert (law.mean(), law.std()) == pytest.approx((200, 60))
    assert ours.from_normal(scores) == pytest.approx(law.isf(stats.norm.sf(scores)))
    assert ours.exceedance(ours.from_normal(scores)) == pytest.approx(stats.norm.sf(scores), rel=1e-9, abs=0)


def series_failure(laws, load):
    def integrand(strength):
        weakest = -np.expm1(sum(law.logsf(strength) for law in laws))
        return weakest * 50 * load.pdf(strength) * np.exp(-50 * load.sf(strength))

    grid = np.linspace(load.mean() - 4 * load.std(), load.mean() + 12 * load.std(), 4001)
    return integrate.trapezoid(integrand(grid), grid)


FAR_APART = [member(resistance=variable("normal", 400, 0.123)), member(resistance=variable("lognormal", 106, 0.03))]
HARD_CASES = {
    "five brittle": (case([member(count=5)], variable("normal", 350, 0.19)), lambda: bundle_failure(5, 350, 0.19)),
    "twenty brittle": (
        case([member(count=20)], variable("normal", 1300, 0.18)),
        lambda: bundle_failure(20, 1300, 0.18),
    ),
    "a hundred in series": (
        case([member(count=100)], variable("normal", 70, 0.08), "first-failure"),
        lambda: series_failure([lognormal(200, 0.12)] * 100, stats.norm(70, 5.6)),
    ),
    "far-apart modes": (
        case(FAR_APART, variable("normal", 80, 0.03), "first-failure"),
        lambda: series_failure([stats.norm(400, 49.2), lognormal(106, 0.03)], stats.norm(80, 2.4)),
    ),
}


@pytest.mark.parametrize("name", HARD_CASES)
def test_over_seeds_the_mean_is_exact_and_the_reported_error_is_the_true_scatter(name):
    system, exact = HARD_CASES[name]
    chances, covs = np.array([solve(system, cov=0.03, seed=seed).at(50) for seed in range(60)]).T
    assert covs.max() <= 0.03
    assert chances.mean() / exact() == pytest.approx(1, abs=0.015)
    assert chances.std(ddof=1) / chances.mean() == pytest.approx(np.sqrt((covs**2).mean()), rel=0.3)


@pytest.mark.parametrize("kind", [None, "repair", "replace"])
def test_against_a_direct_simulation_of_load_events(kind):
    decay = {"k1": variable("lognormal", 0.008, 0.3), "initiation": variable("lognormal", 8, 0.4)}
    members = [member(post_failure=0.5), member(post_failure=0.5, stiffness=1.5, **decay)]
    repair = {"repair": {"year": 25, "members": [2], "kind": kind}} if kind else {}
    system = case(
        members, variable("normal", 160, 0.2) | {"rate": 0.5}, dead_load=variable("normal", 70, 0.1), **repair
    )

    rng, size, events = np.random.default_rng(0), 120_000, 50
    times = rng.exponential(2, (size, events)).cumsum(axis=1)

    def draw():
        return [lognormal(*law).rvs((size, 1), rng) for law in ((200, 0.12), (0.008, 0.3), (8, 0.4))]

    def strength(values, age):
        return values[0] * np.clip(1 - values[1] * np.maximum(age - values[2], 0), 0, 1)

    first, old = draw()[0], draw()
    second = np.where(
        (times > 25) & bool(kind), strength(draw() if kind == "replace" else old, times - 25), strength(old, times)
    )
    capacity = np.where(
        first < second / 1.5,
        np.maximum(2.5 * first, second + 0.5 * first),
        np.maximum(second * 2.5 / 1.5, first + 0.5 * second),
    )
    failed = ((rng.normal(160, 32, times.shape) + rng.normal(70, 7, (size, 1)) > capacity) & (times < 50)).any(axis=1)
    assert solve(system, cov=0.004).at(50)[0] == pytest.approx(failed.mean(), rel=0.025)


def test_the_correlation_is_that_of_the_resistances():
    wide = [member(resistance=variable("lognormal", 200, 0.8)), member(resistance=variable("gumbel", 200, 0.2))]
    structure = Structure(case(wide, 100, correlation=0.6))
    drawn = structure.values(np.random.default_rng(0).standard_normal((400_000, 2, 1)))[0][:, 0]
    assert np.corrcoef(drawn.T)[0, 1] == pytest.approx(0.6, abs=0.006)


def test_certain_negligible_and_decayed_to_nothing():
    assert solve(case([member()], variable("normal", 5000, 0.05))).at(50)[0] == 1
    assert solve(case([member()], 1, years=[0.01], dead_load=900)).at(0.01)[0] == 1
    slight = solve(case([member(count=3)], variable("normal", 5, 0.1)))
    assert slight.at(50)[0] < 1e-20
    assert "negligible" in slight.warnings[0]
    # The strength is gone at year 10 and passes the load just before; the next load then fails it.
    decayed = solve(case([member(k1=0.1)], variable("normal", 0.001, 0.1) | {"rate": 0.1}, years=[20]))
    assert decayed.at(20)[0] == pytest.approx(1 - np.exp(-1), rel=0.01)


def test_with_nothing_to_sample_the_integral_is_exact_and_the_target_year_follows():
    result = solve(case([member(resistance=200)], variable("normal", 100, 0.3)))
    rate = stats.norm.sf(200, 100, 30)
    assert result.at(50) == pytest.approx((-np.expm1(-50 * rate), 0))
    assert result.cumulative.year_reaching(0.01).value == pytest.approx(-np.log(0.99) / rate, rel=1e-4)


def test_the_seed_fixes_the_result_and_a_spent_budget_is_reported():
    five = HARD_CASES["five brittle"][0]
    assert solve(five, cov=0.02).at(50) == solve(five, cov=0.02).at(50)
    assert solve(five, cov=0.02).samples <= 30_000
    assert "ran out" in solve(five, cov=0.001, budget=10_000).warnings[0]


def test_the_papers_method_plain_sampling_and_the_causes():
    system = case([member(post_failure=1), member(post_failure=1, k1=0.008)], variable("normal", 190, 0.19))
    result = solve(system)
    paper = reltsys_estimate(result, 50, ReltsysSettings())
    assert paper.probability[-1] == pytest.approx(result.at(50)[0], rel=0.04)
    assert plain_estimate(result, 50, 100_000)[0] == pytest.approx(result.at(50)[0], rel=0.06)
    assert find_causes(result).paths.index[0] == "2 → 1"


def test_importance_is_the_squared_direction_cosine_of_a_linear_limit_state():
    members = [member(resistance=variable("normal", mean, 0.1), post_failure=1) for mean in (300, 400)]
    importance = find_causes(solve(case(members, 0.001, dead_load=500))).importance
    assert importance[:2].tolist() == pytest.approx([0.64, 0.36], abs=0.02)


@pytest.mark.parametrize(
    ("members", "more", "message"),
    [
        ([member(resistance=variable("normal", 1, -0.1))], {}, r"members\[1\].resistance.cov"),
        ([member(), {"post_failure": 0}], {}, r"members\[2\].resistance is missing"),
        ([{"resistance": 5}], {}, r"members\[1\].post_failure is missing"),
        ([member(stifness=1)], {}, "stifness is not a known key"),
        ([member(count=3)], {"correlation": -0.9}, "correlation: these values contradict"),
        ([member(count=2)], {"correlation": [[1, 0.2], [0.5, 1]]}, "correlation: .* symmetric"),
        ([member(count=150), member(count=51)], {}, "limit is 200"),
    ],
)
def test_bad_cases_name_the_field(members, more, message):
    with pytest.raises(InputError, match=message):
        solve(case(members, 100, **more))
