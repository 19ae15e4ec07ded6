"""Systems with random mixes of features, against a direct integration that shares no code with the sampler.

The truth is a sum over Sobol points and half-year steps. The interval is the sampling error that Spanlife reports.
"""

import numpy as np
from scipy import special, stats
from support.systems import variable

from known_truth.scoring import Outcome
from spanlife.core.api import analyse

TRIALS, QUICK_TRIALS = 300, 4
STEPS = 2  # in a year
POINTS = 2**15
SCRAMBLES = 6  # one alone errs by up to 3 % with a repair, which is more than Spanlife reports
WIDENING, SHIFT = 1.25, 0.8  # the points are spread and moved towards weak and fast-decaying members
COV = 0.03  # asked of Spanlife, so that the truth's own error is small beside it


def draw_case(rng):
    size, horizon = int(rng.integers(1, 4)), int(rng.integers(30, 61))
    fail_safe, alike = size > 1 and rng.random() < 0.5, rng.random() < 0.4
    member = {
        "count": size,
        "resistance": variable(
            "lognormal", rng.uniform(430, 560) / (size if fail_safe else 1), rng.uniform(0.08, 0.15)
        ),
        "k1": variable("lognormal", rng.uniform(0.003, 0.006), 0.25) if rng.random() < 0.6 else 0.005,
        "initiation": int(rng.choice([0, 5])),
    } | ({"post_failure": float(rng.choice([0, 0.5, 1]))} if fail_safe else {"action_coefficient": 1})
    load = variable(str(rng.choice(["normal", "gumbel"])), 150, rng.uniform(0.15, 0.25))
    case = {
        "system": "fail-safe" if fail_safe else "first-failure",
        "years": [horizon],
        "members": [member],
        "live_load": load | {"growth": float(rng.choice([0, 0.003])), "rate": float(rng.choice([1, 3]))},
        "dead_load": variable("lognormal", 80, 0.1) if rng.random() < 0.3 else 80,
        "correlation": 0.5 * alike,
        "decay_correlation": float(rng.choice([0, 0.6])),
    }
    if not fail_safe and size > 1 and rng.random() < 0.3:
        case["adjacent"] = 2
    if rng.random() < 0.3:
        case["strength_model"] = variable("lognormal", 1, 0.05)
    if rng.random() < 0.5:
        case["survived"] = now = int(rng.integers(8, 18))
        if rng.random() < 0.5:
            case["proof_load"] = {"year": now, "load": rng.uniform(200, 280)}
        if isinstance(member["k1"], dict) and rng.random() < 0.6:
            left = 1 - member["k1"]["mean"] * rng.uniform(0.7, 1.4) * (now - member["initiation"])
            case["measured"] = [{"member": 1, "year": now, "strength_left": left, "error": 0.015}]
    if rng.random() < 0.6:
        members, kind = list(range(1, int(rng.integers(1, size + 1)) + 1)), str(rng.choice(["repair", "replace"]))
        case["repair"] = {"year": int(rng.integers(20, horizon - 2)), "members": members, "kind": kind}
    return case


def capacity(case, strength):
    """Members are the first axis, and are equally stiff."""
    if case["system"] == "first-failure":
        return np.maximum(strength[1:], strength[:-1]).min(axis=0) if "adjacent" in case else strength.min(axis=0)
    kept = case["members"][0]["post_failure"]
    return np.max([np.where(strength >= each, each, kept * strength).sum(axis=0) for each in strength], axis=0)


def exceedance(load, level):
    deviation = load["mean"] * load["cov"]
    if load["distribution"] == "normal":
        return special.ndtr((load["mean"] - level) / deviation)
    return -np.expm1(-np.exp((load["mean"] - level) * np.pi / (deviation * 6**0.5) - np.euler_gamma))


class Lives:
    """Weighted draws of one case's variables."""

    def __init__(self, case, rng, repair=None):
        self.case, self.member, self.weight = case, case["members"][0], np.ones(POINTS)
        self.scores = iter(special.ndtri(stats.qmc.Sobol(14, seed=rng).random(POINTS).clip(1e-12)).T)
        self.old = self.batch(self.member["count"])
        self.dead, self.model = (self.draw(case.get(name, 1), 1)[0] for name in ("dead_load", "strength_model"))
        self.repair = repair
        self.new = self.batch(len(repair["members"])) if repair and repair["kind"] == "replace" else self.old

    def draw(self, law, count, correlation=0.0, harm=0):
        if not isinstance(law, dict):
            return np.full((count, POINTS), float(law))
        plain = np.array([next(self.scores) for _ in range(count)])
        scores = WIDENING * plain + harm * SHIFT / count if harm else plain
        self.weight *= np.exp(0.5 * (plain**2 - scores**2).sum(axis=0))
        variance = np.log1p(law["cov"] ** 2)
        between = np.where(np.eye(count), variance, np.log1p(correlation * law["cov"] ** 2))
        return law["mean"] * np.exp(np.linalg.cholesky(between) @ scores - variance / 2)

    def batch(self, count):
        return (
            self.draw(self.member["resistance"], count, self.case["correlation"], -1),
            self.draw(self.member["k1"], count, self.case["decay_correlation"], 1),
        )

    def left(self, k1, age):
        return np.maximum(1 - k1 * max(age - self.member["initiation"], 0), 0)

    def margin(self, time, repair):
        strength = self.old[0] * self.left(self.old[1], time)
        if repair and time > repair["year"]:
            count = len(repair["members"])
            strength[:count] = (self.new[0] * self.left(self.new[1], time - repair["year"]))[:count]
        return self.model * capacity(self.case, strength) - self.dead

    def failures(self):
        """The chance of failure in each year from the first, given the observations."""
        case, load, standing, failed = self.case, self.case["live_load"], self.weight.copy(), []
        if proof := case.get("proof_load"):
            standing *= self.margin(proof["year"], None) > proof["load"]
        for seen in case.get("measured", ()):
            standing *= stats.norm.pdf(self.left(self.old[1][0], seen["year"]), seen["strength_left"], seen["error"])
        for year in range(case["years"][0]):
            times = year + (np.arange(STEPS) + 0.5) / STEPS
            over = sum(
                exceedance(load, self.margin(time, self.repair) / (1 + load["growth"]) ** time) for time in times
            )
            lost = standing * -np.expm1(-load["rate"] * over / STEPS)
            failed.append(lost.sum() * (year >= case.get("survived", 0)))
            standing -= lost
        return np.array(failed) / (sum(failed) + standing.sum())


def true_failures(case, rng, repair=None):
    return np.mean([Lives(case, rng, repair).failures() for _ in range(SCRAMBLES)], axis=0)


def yearly(failures):
    return failures / (1 - np.cumsum(failures) + failures)


def scored(headline, estimate, cov, truth):
    if estimate is None:
        return Outcome(headline, np.nan, truth, warned=True)
    return Outcome(headline, estimate, truth, estimate * np.exp(-1.96 * cov), estimate * np.exp(1.96 * cov))


def trial(rng):
    case = draw_case(rng)
    truths = {"results": true_failures(case, rng)}
    if "repair" in case:
        truths["with_repair"] = true_failures(case, rng, case["repair"])
    # The target is whatever the truth reaches in a chosen year.
    basis, year = str(rng.choice(["cumulative", "yearly"])), int(rng.integers(24, case["years"][0] - 2))
    curve = yearly(truths["results"]) if basis == "yearly" else np.cumsum(truths["results"])
    index = float(-special.ndtri(curve[year - 1]))
    result = analyse("system", case, cov=COV, seed=int(rng.integers(1e6)), target=index)
    outcomes = []
    for key, failures in truths.items():
        (row,), suffix = result[key], ", with a repair" * (key == "with_repair")
        outcomes += [
            scored(f"system: probability of failure{suffix}", row["probability"], row["cov"], failures.sum()),
            scored(
                f"system: yearly probability{suffix}",
                row["yearly_probability"],
                row["yearly_cov"],
                yearly(failures)[-1],
            ),
        ]
    # A yearly probability can start high and fall, and then reaches the target sooner.
    if (curve[: year - 1] < curve[year - 1]).all():
        found, (low, high) = result["target"][f"{basis}_year"], result["target"][f"{basis}_range"]
        outcomes.append(Outcome(f"system: year of a {basis} target", found or np.inf, year, low, high or np.inf))
    return outcomes
