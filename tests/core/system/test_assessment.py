"""A structure that already stands, against quadrature and direct simulation that share no code with the sampler."""

import numpy as np
import pytest
from scipy import optimize, special, stats
from support.bundles import lognormal
from support.systems import case, member, solve, variable

from spanlife.core.common import InputError
from spanlife.core.remarks import doubts_in
from spanlife.core.system import cautions
from spanlife.core.system.capacity import chloride_initiation, degradation
from spanlife.core.system.case import Repair
from spanlife.core.system.estimate import Accuracy, estimate_for
from spanlife.core.system.reltsys import ReltsysSettings, reltsys_estimate
from spanlife.core.system.structure import Structure
from spanlife.core.system.targets import latest_repair, target_year

LOAD = variable("gumbel", 150, 0.2)
SCALE = 30 * 6**0.5 / np.pi
MODE = 150 - np.euler_gamma * SCALE


def girder(strength=600, **changes):
    return {"resistance": variable("lognormal", strength, 0.12), "action_coefficient": 1} | changes


def girders(members, years, **more):
    return case(members, LOAD, "first-failure", years, dead_load=150, **more)


def nodes(mean, cov, axis, count):
    """A lognormal variable along one of three axes, with its weights."""
    scores = np.linspace(-7.5, 7.5, count) if cov else np.zeros(1)
    spread, weights = np.sqrt(np.log1p(cov**2)), stats.norm.pdf(scores)
    shape = [-1 if each == axis else 1 for each in range(3)]
    return (mean * np.exp(spread * scores - spread**2 / 2)).reshape(shape), (weights / weights.sum()).reshape(shape)


def lives(strength, k1, start, count=61):
    """Every combination's weight, its strength at a time, and its chance of standing until then."""
    (r, a), (k, b), (t0, c) = (nodes(*law, axis, count) for axis, law in enumerate([(strength, 0.12), k1, start]))

    def left(time):
        return np.clip(1 - k * np.maximum(time - t0, 0), 0, 1)

    def exceeds(margin):
        return -np.expm1(-np.exp((MODE - margin) / SCALE))

    def log_standing(time):
        # The margin falls in a straight line, so the mean rate of exceedance is an integral over the margin.
        margins = np.linspace(3000, -200, 64_001)
        area = np.append(0, np.cumsum(exceeds(margins[1:] + 0.025)) * 0.05)
        end = r * left(time) - 150
        swept = np.interp(-end, -margins, area) - np.interp(150 - r, -margins, area)
        return np.where(end < 0, -1e3, -np.minimum(time, t0) * exceeds(r - 150) - swept / (r * k))

    return a * b * c, r, left, log_standing


def failure(year, *laws, count=61):
    weight, _, _, log_standing = lives(*laws, count)
    return float((weight * -np.expm1(log_standing(year))).sum())


def decaying(strength, k1, start, **more):
    return girder(strength, k1=variable("lognormal", *k1), initiation=variable("lognormal", *start), **more)


@pytest.mark.parametrize("seed", range(24))
def test_random_members_with_random_decay_against_quadrature(seed):
    rng = np.random.default_rng(seed)
    laws = (
        rng.uniform(600, 1600),
        (rng.uniform(0.002, 0.008), rng.uniform(0.2, 0.9)),
        (rng.uniform(8, 40), rng.uniform(0.2, 0.7)),
    )
    year = rng.uniform(5, 40)
    chance, cov = solve(girders([decaying(*laws)], [year]), seed=seed).at(year)
    assert cov <= 0.01
    assert chance == pytest.approx(failure(year, *laws, count=121), rel=0.04)


def observed_failure():
    weight, strength, left, log_standing = lives(600, (0.003, 0.6), (10, 0.3), 151)
    weight = weight * stats.norm.pdf(left(40), 0.85, 0.01) * special.ndtr((strength * left(40) - 150 - 250) / 3)
    return 1 - (weight * np.exp(log_standing(60))).sum() / (weight * np.exp(log_standing(40))).sum()


OBSERVED = girders(
    [decaying(600, (0.003, 0.6), (10, 0.3))],
    [60],
    survived=40,
    proof_load={"year": 40, "load": 250},
    measured=[{"member": 1, "year": 40, "strength_left": 0.85, "error": 0.01}],
)
FAST = 1300, (0.005, 0.8), (20, 0.5)
HONEST = {
    "two causes": (girders([decaying(*FAST)], [10]), lambda: failure(10, *FAST, count=121)),
    "two causes in five members": (
        girders([decaying(*FAST, count=5)], [10]),
        lambda: 5 * failure(10, *FAST, count=121),
    ),
    "observed": (OBSERVED, observed_failure),
}


@pytest.mark.parametrize("name", HONEST)
def test_over_sixty_seeds_the_true_error_is_the_reported_one(name):
    system, exact = HONEST[name]
    chances, covs = np.array([solve(system, cov=0.03, seed=seed).at(system.years[0]) for seed in range(60)]).T
    assert np.sqrt(((chances / exact() - 1) ** 2).mean()) < 1.2 * np.sqrt((covs**2).mean())


def test_the_yearly_probability_and_the_year_of_a_target():
    laws = 800, (0.0075, 0), (10, 0)
    result = solve(girders([decaying(*laws)], [40, 200]))

    def yearly(year):
        return (failure(year, *laws) - failure(year - 1, *laws)) / (1 - failure(year - 1, *laws))

    assert result.yearly.at(40)[0] == pytest.approx(yearly(40), rel=0.03)
    for basis, exact in (("cumulative", lambda year: failure(year, *laws)), ("yearly", yearly)):
        for target in (1e-4, 3e-3):
            year = optimize.brentq(lambda year, exact=exact, target=target: exact(year) - target, 2, 70)
            found = target_year(result, basis, target, Accuracy())
            assert found.value == pytest.approx(year, abs=0.2)
            assert found.high - found.low < 0.6


def test_everything_at_once_against_a_direct_simulation():
    """Neighbours, shared decay by a power of time, growth, model error, survival, a measurement and two renewals."""
    rng, size, events = np.random.default_rng(0), 150_000, 45

    def alike(mean, cov, correlation):
        spread = np.sqrt(np.log1p(cov**2))
        joint = np.log1p(correlation * cov**2) / spread**2
        scores = joint**0.5 * rng.standard_normal((size, 1, 1)) + (1 - joint) ** 0.5 * rng.standard_normal((size, 1, 3))
        return mean * np.exp(spread * scores - spread**2 / 2)

    times = rng.exponential(2.5, (size, events, 1)).cumsum(axis=1)
    (old, old_k1), (new, new_k1) = ((alike(450, 0.12, 0.7), alike(0.02, 0.4, 0.6)) for _ in range(2))
    replaced = (times > 30) & np.array([True, True, False])
    age = times - np.where(times > 45, [30, 45, 45], 30 * replaced)
    strength = np.where(replaced, new, old) * (1 - np.where(replaced, new_k1, old_k1) * np.maximum(age - 5, 0) ** 0.7)
    capacity = np.minimum(strength[..., :2].max(axis=2), strength[..., 1:].max(axis=2)) * lognormal(1, 0.05).rvs(
        (size, 1), rng
    )
    times = times[..., 0]
    broke = rng.gumbel(MODE, SCALE, times.shape) * 1.003**times * lognormal(1, 0.1).rvs((size, 1), rng) + 150 > capacity
    weight = ~(broke & (times < 20)).any(axis=1) * stats.norm.pdf(1 - old_k1[:, 0, 2] * 15**0.7, 0.85, 0.04)

    system = case(
        [girder(450, count=3, k1=variable("lognormal", 0.02, 0.4), exponent=0.7, initiation=5)],
        LOAD | {"rate": 0.4, "growth": 0.003},
        "first-failure",
        [60],
        dead_load=150,
        adjacent=2,
        correlation=0.7,
        decay_correlation=0.6,
        load_model=variable("lognormal", 1, 0.1),
        strength_model=variable("lognormal", 1, 0.05),
        survived=20,
        measured=[{"member": 3, "year": 20, "strength_left": 0.85, "error": 0.04}],
        repair=[{"year": 45, "members": [2, 3]}, {"year": 30, "members": [1, 2], "kind": "replace"}],
    )
    expected = np.average((broke & (times < 60)).any(axis=1), weights=weight)
    assert solve(system, cov=0.005).at(60)[0] == pytest.approx(expected, rel=0.03)


def test_a_fixed_load_on_brittle_members_is_exact_in_few_samples():
    # Two members fail together when the weaker is under half the load and the stronger under all of it.
    low, high = lognormal(200, 0.12).cdf([110, 220])
    assert solve(case([member(count=2)], 220)).at(50)[0] == pytest.approx(high**2 - (high - low) ** 2, rel=0.03)
    assert solve(case([member(count=5)], 550)).samples < 400_000


def test_a_watched_member_knows_what_the_system_survived():
    laws = 600, (0.003, 0), (10, 0)
    system = girders([decaying(*laws), girder(5000)], [75], survived=50)
    expected = (failure(75, *laws) - failure(50, *laws)) / (1 - failure(50, *laws))
    assert estimate_for(Structure(system, 0), Accuracy(), lambda _: None).at(75)[0] == pytest.approx(expected, rel=0.03)


def test_the_latest_repair_keeps_the_target_and_a_year_later_does_not():
    system, repair = girders([girder(resistance=600, k1=0.005, initiation=10)], [75]), Repair(year=1, members=(1,))

    def by_the_end(year):
        times = np.arange(0.005, 75, 0.01)
        strength = 600 * (1 - 0.005 * np.maximum(np.where(times > year, times - year, times) - 10, 0))
        return -np.expm1(-0.01 * stats.gumbel_r(MODE, SCALE).sf(strength - 150).sum())

    found = latest_repair(system, repair, "cumulative", 0.005, 70, Accuracy())
    assert found.keeps_target
    assert by_the_end(found.repair.year) <= 0.005 < by_the_end(found.repair.year + 1)
    assert not latest_repair(system, repair, "cumulative", 1e-5, 70, Accuracy()).keeps_target


def test_chlorides_reach_the_critical_level_at_initiation_and_a_power_law_never_rises():
    year, never = chloride_initiation(np.array(50.0), np.array(60.0), np.array([3, 0.8]), np.array(0.9))
    assert 3 * special.erfc(50 / (2 * np.sqrt(60 * year))) == pytest.approx(0.9)
    assert never > 1e6
    times = np.linspace(0, 300, 3001)
    free = 1 - 0.02 * times**0.6 + 1e-5 * times**2
    assert degradation(times, np.array(0.02), np.array(1e-5), 0.6) == pytest.approx(
        np.minimum.accumulate(free), abs=1e-6
    )


def test_reltsys_adapts_its_covariance_and_starts_where_it_is_told():
    result = solve(case([member(count=2)], variable("normal", 130, 0.1)))
    run = reltsys_estimate(result, 50, ReltsysSettings(n_monte=4000, start_means=(150, 150)))
    assert run.probability[-1] == pytest.approx(result.at(50)[0], rel=0.15)
    assert run.last.covariance[0, 1] < -0.5  # either brittle member may be the weak one
    with pytest.raises(InputError, match="each of the 2 members"):
        reltsys_estimate(result, 50, ReltsysSettings(start_means=(150,)))


@pytest.mark.parametrize(
    ("members", "more", "topics"),
    [
        ([girder(k1=0.003)], {"survived": 40}, []),
        ([girder(k1=0.003)], {"proof_load": {"year": 40, "load": 250}}, ["survived"]),
        ([girder()], {"survived": 40, "proof_load": {"year": 40, "load": 900}}, ["observations"]),
        (
            [girder(k1=0.001)],
            {"survived": 40, "measured": [{"member": 1, "year": 40, "strength_left": 0.7, "error": 0.02}]},
            ["measured-1"],
        ),
        (
            [girder(k1=0.003, initiation={"cover": 50, "diffusion": 2e-12, "surface": 3, "critical": 1})],
            {},
            ["chlorides"],
        ),
    ],
)
def test_doubts(members, more, topics):
    result = solve(girders(members, [60], **more), cov=0.05)
    remarks = [*cautions.unit_doubts(result.structure), *cautions.observation_doubts(result)]
    assert [doubt.topic for doubt in doubts_in(remarks)] == topics


def test_keys_with_no_effect_and_faulty_keys_are_named():
    assert "post_failure has no effect" in next(cautions.idle_keys(girders([girder(post_failure=1)], [60])))
    assert not list(cautions.idle_keys(OBSERVED))
    with pytest.raises(InputError, match=r"members\[1\].initiation.critical is missing"):
        girders([girder(initiation={"cover": 50, "diffusion": 60, "surface": 3})], [60])
    with pytest.raises(InputError, match=r"repair\[2\].year is missing"):
        girders([girder()], [60], repair=[{"year": 5, "members": [1]}, {"members": [1]}])
    with pytest.raises(InputError, match="ask for a year after"):
        girders([girder()], [60], survived=60)


@pytest.mark.parametrize("kind", ["repair", "replace"])
def test_a_year_after_a_repair_is_measured_though_far_rarer_than_those_before(kind):
    load, (strength, weight) = stats.norm(200, 20), (each.ravel() for each in nodes(600, 0.12, 0, 1501))
    repair = {"year": 40, "members": [1], "kind": kind}
    result = solve(case([girder(k1=0.014)], variable("normal", 200, 0.1), "first-failure", [44], repair=repair))

    def lasts(years):
        ages = np.arange(0.01, years, 0.02)[:, None]
        return np.exp(-0.02 * load.sf(strength * (1 - 0.014 * ages)).sum(axis=0))

    weight = weight * lasts(40) if kind == "repair" else weight
    exact = weight @ (lasts(3) - lasts(4)) / (weight @ lasts(3))
    assert exact < 1e-5 * result.at(44)[0]
    assert result.yearly.at(44)[0] == pytest.approx(exact, rel=0.1)


def test_a_narrow_window_for_the_repair_is_found():
    system, repair = girders([girder(resistance=600, k1=0.005)], [100]), Repair(year=1, members=(1,))
    times = np.arange(0.005, 100, 0.01)

    def by_the_end(year):
        strength = 600 * (1 - 0.005 * np.where(times > year, times - year, times))
        return -np.expm1(-0.01 * stats.gumbel_r(MODE, SCALE).sf(strength - 150).sum())

    # Only the years 49 to 51 keep this, and the first scan passes over them.
    found = latest_repair(system, repair, "cumulative", by_the_end(51.5), 67, Accuracy())
    assert (found.keeps_target, found.repair.year) == (True, 51)
