"""A million inspections, beside R's msm (Debian: r-cran-msm). msm's time is that of its fit alone."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from benchmarks.measure import compare, growth, timed
from support.grades import inspected

from spanlife.core.condition.forecast import chain_of
from spanlife.core.condition.inspections import Inspections

ASSETS, VISITS = 200_000, 5
MSM = """
library(msm); d <- read.csv(commandArgs(TRUE)[1]); q <- rbind(c(0, .1, 0), c(.02, 0, .05), c(.05, .02, 0))
control <- list(fnscale = 1e6, reltol = 1e-12)
t <- system.time(m <- msm(state ~ time, subject = id, data = d, qmatrix = q, control = control))
cat(t[["elapsed"]], -m$minus2loglik / 2)
"""


def simulated(assets, exact=False):
    years, grades = inspected(np.random.default_rng(0), assets, VISITS, exact)
    ids = np.repeat(np.arange(assets), VISITS)
    return ids, years.ravel().astype(float), grades.ravel()


def ours(ids, years, grades):
    chain = chain_of(Inspections(("good", "fair", "poor"), ids, years, grades, pd.DataFrame()))
    return chain.log_likelihood, chain.years_in(slice(None))


def run():
    ids, years, grades = simulated(ASSETS)
    seconds, (height, _) = timed(partial(ours, ids, years, grades))
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame({"id": ids, "time": years, "state": grades + 1}).to_csv(
            file := Path(folder) / "d.csv", index=False
        )
        script = MSM.strip().replace("\n", "; ").replace("cat(", "options(digits = 12); cat(")
        theirs, their_height = map(float, subprocess.check_output(["Rscript", "-e", script, file]).split())
    assert abs(height - their_height) < 0.1, (height, their_height)
    compare("A million inspections", seconds, {"msm": theirs}, 10)
    for exact in (False, True):
        growth(
            f"{'Exact' if exact else 'Yearly'} dates",
            lambda size, exact=exact: partial(ours, *simulated(size, exact)),
            ASSETS,
        )
