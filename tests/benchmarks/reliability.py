"""System reliability to a true 1 %.

Each method runs with many seeds. Its time to a true 1 % is its mean time x (its root-mean-square error against
Daniels' exact answer / 1 %) squared.
"""

import time
from functools import partial

import numpy as np
import openturns as ot
from benchmarks.measure import compare, growth
from scipy import special
from support.bundles import bundle_failure
from support.systems import case, member, solve, variable

from spanlife.assets import ASSETS
from spanlife.core.reading.case_files import read_case
from spanlife.core.system.case import SystemCase
from spanlife.core.system.estimate import Accuracy, estimate_reliability

SEEDS = 16
BUNDLES = {"five brittle": (5, 350), "twenty brittle": (20, 1500)}


def ours(size, load, seed, cov=0.01):
    member = {"count": size, "resistance": {"distribution": "lognormal", "mean": 200, "cov": 0.12}, "post_failure": 0}
    live_load = {"distribution": "normal", "mean": load, "cov": 0.19}
    case = SystemCase.parse({"system": "fail-safe", "years": [50], "live_load": live_load, "members": [member]})
    return estimate_reliability(case, Accuracy(cov=cov, seed=seed)).at(50)[0]


def theirs(algorithm, samples, size, load, seed):
    """In standard normal space, with the largest of 50 years' loads as one more variable."""

    def margin(points):
        scores, spread = np.asarray(points), np.sqrt(np.log1p(0.12**2))
        strengths = np.sort(200 * np.exp(spread * scores[:, 1:] - spread**2 / 2))
        exceedance = np.clip(-special.log_ndtr(scores[:, 0]) / 50, 1e-300, 0.999)
        return ((strengths * np.arange(size, 0, -1)).max(axis=1) - load * (1 - 0.19 * special.ndtri(exceedance)))[
            :, None
        ]

    ot.RandomGenerator.SetSeed(seed)
    vector = ot.CompositeRandomVector(
        ot.PythonFunction(size + 1, 1, func_sample=margin), ot.RandomVector(ot.Normal(size + 1))
    )
    sampler = algorithm(ot.ThresholdEvent(vector, ot.Less(), 0.0))
    sampler.setBlockSize(samples // 10)
    sampler.setMaximumOuterSampling(10)
    sampler.setMaximumCoefficientOfVariation(0.0)
    sampler.run()
    return sampler.getResult().getProbabilityEstimate()


PEERS = {
    "subset sampling": partial(theirs, lambda event: ot.SubsetSampling(event, 2.0, 0.1), 50_000),
    "cross-entropy": partial(theirs, lambda event: ot.StandardSpaceCrossEntropyImportanceSampling(event, 0.3), 10_000),
}


def time_to_one_percent(name, method, exact):
    start = time.perf_counter()
    errors = np.array([method(seed) for seed in range(SEEDS)]) / exact - 1
    seconds, error = (time.perf_counter() - start) / SEEDS, np.sqrt(np.mean(errors**2))
    print(
        f"  {name}: {seconds:.3g} s a run, true error {100 * error:.2g} %, bias {100 * errors.mean():+.1f} %",
        flush=True,
    )
    assert abs(errors.mean()) < 0.25
    return seconds * (error / 0.01) ** 2


def hard_cases():
    def timed(case):
        start = time.perf_counter()
        samples = [solve(case, seed=seed).samples for seed in range(5)]
        return (time.perf_counter() - start) / 5, max(samples)

    example = timed(SystemCase.parse(read_case((ASSETS / "examples" / "three-members.toml").read_bytes())))[0]
    decay = {"k1": variable("lognormal", 0.005, 0.8), "initiation": variable("lognormal", 20, 0.6)}
    girder = member(resistance=variable("lognormal", 900, 0.08), **decay)
    apart = timed(case([girder], variable("gumbel", 100, 0.15), "first-failure", [1, 5, 10, 20, 100], dead_load=300))[0]
    print(f"Years far apart: {apart:.2f} s, {apart / example:.1f} times the example (target: 10)")
    print(f"Five brittle members, fixed load: {timed(case([member(count=5)], 550))[1]:,} samples (target: 400,000)")


def run():
    hard_cases()
    ot.Log.Show(ot.Log.NONE)
    for name, (size, load) in BUNDLES.items():
        exact = bundle_failure(size, load, 0.19)
        seconds = time_to_one_percent("Spanlife", partial(ours, size, load), exact)
        peers = {peer: time_to_one_percent(peer, partial(method, size, load), exact) for peer, method in PEERS.items()}
        compare(f"{name} to a true 1 %", seconds, peers, 100)
    growth("Five brittle members, by samples", lambda size: partial(ours, 5, 350, 1, 0.005 / size**0.5), 1)
    growth("Twenty brittle members, by members", lambda size: partial(ours, size, 75 * size, 1), 20)
