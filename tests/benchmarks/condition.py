"""A million inspections, beside R's msm (Debian: r-cran-msm). msm's time is that of its fit alone."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.measure import compare, growth, timed
from support.grades import inspected, stock_with

from spanlife.core.condition.fitting import chain_of, fit_condition
from spanlife.core.condition.inspections import Inspections

ASSETS, VISITS = 200_000, 5
MSM = """
library(msm); d <- read.csv(commandArgs(TRUE)[1]); q <- rbind(c(0, .1, 0), c(.02, 0, .05), c(.05, .02, 0))
control <- list(fnscale = 1e6, reltol = 1e-12)
t <- system.time(m <- msm(state ~ time, subject = id, data = d, qmatrix = q, control = control))
cat(t[["elapsed"]], -m$minus2loglik / 2)
"""
MSM_MISGRADED = """
library(msm); d <- read.csv(commandArgs(TRUE)[1]); q <- rbind(c(0, .1, 0), c(.02, 0, .05), c(.05, .02, 0))
e <- rbind(c(0, .02, 0), c(.02, 0, .02), c(0, .02, 0)); control <- list(fnscale = nrow(d), reltol = 1e-10, maxit = 999)
t <- system.time(m <- msm(state ~ time, subject = id, data = d, qmatrix = q, ematrix = e, econstraint = rep(1, 4),
    initprobs = c(.4, .4, .2), est.initprobs = TRUE, control = control))
cat(t[["elapsed"]], -m$minus2loglik / 2)
"""
MSM_PART = 100
"""With misgrading, msm is timed on one asset in so many, and its time is scaled up."""


def simulated(assets, exact=False):
    years, grades = inspected(np.random.default_rng(0), assets, VISITS, exact)
    ids = np.repeat(np.arange(assets), VISITS)
    return ids, years.ravel().astype(float), grades.ravel()


def ours(ids, years, grades):
    chain = chain_of(Inspections(("good", "fair", "poor"), ids, years, grades, pd.DataFrame()))
    return chain.log_likelihood, chain.years_in(slice(None))


def msm(script, ids, years, grades):
    """Its seconds and its log-likelihood."""
    with tempfile.TemporaryDirectory() as folder:
        data, program = Path(folder) / "d.csv", Path(folder) / "fit.R"
        pd.DataFrame({"id": ids, "time": years, "state": grades + 1}).to_csv(data, index=False)
        program.write_text(f"options(digits = 12){script}")
        return tuple(map(float, subprocess.check_output(["Rscript", program, data]).split()))


def misgraded():
    found = stock_with(np.random.default_rng(0), ASSETS, misgrading=0.04, visits=VISITS)
    part = found.of_assets(np.arange(ASSETS) < ASSETS // MSM_PART)
    seconds, _ = timed(partial(fit_condition, found, ("misgrading",)))
    theirs, their_height = msm(MSM_MISGRADED, part.asset, part.time, part.state)
    height = fit_condition(part, ("misgrading",)).chain.log_likelihood
    print(f"On the part, the log-likelihood is {height:.2f}, and msm's {their_height:.2f} in {theirs:.1f} s")
    compare("A million inspections, with misgrading", seconds, {"msm, scaled up": theirs * MSM_PART}, 30)


def run():
    misgraded()
    ids, years, grades = simulated(ASSETS)
    seconds, (height, _) = timed(partial(ours, ids, years, grades))
    theirs, their_height = msm(MSM, ids, years, grades)
    assert abs(height - their_height) < 0.1, (height, their_height)
    compare("A million inspections", seconds, {"msm": theirs}, 10)
    for exact in (False, True):
        growth(
            f"{'Exact' if exact else 'Yearly'} dates",
            lambda size, exact=exact: partial(ours, *simulated(size, exact)),
            ASSETS,
        )
