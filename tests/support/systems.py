"""Short ways to write a system case."""

from spanlife.core.system.case import SystemCase
from spanlife.core.system.estimate import Accuracy, estimate_reliability


def variable(distribution, mean, cov):
    return {"distribution": distribution, "mean": mean, "cov": cov}


def member(**changes):
    return {"resistance": variable("lognormal", 200, 0.12), "post_failure": 0, "action_coefficient": 1} | changes


def case(members, load, system="fail-safe", years=(50,), **more):
    return SystemCase.parse({"system": system, "years": years, "live_load": load, "members": members} | more)


def solve(system, **accuracy):
    return estimate_reliability(system, Accuracy(**accuracy))
