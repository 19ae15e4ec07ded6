"""Curves on the command line, and in its JSON."""

from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit
from spanlife.dashboard.commands.files import file_flag
from spanlife.dashboard.commands.flags import Given
from spanlife.dashboard.commands.json_output import Json
from spanlife.dashboard.inputs.curve.source import SLOT
from spanlife.dashboard.study.contents import Study

CURVE_TABLE = file_flag("--curve-table", "Your own Iowa curves.")


def put_curve_table(study: Study, given: Given) -> None:
    study.put(SLOT, given.get("curve_table"))


def weibull_json(curve: Weibull | None) -> Json | None:
    return {"shape": curve.shape, "scale": curve.scale} if curve else None


def fit_json(fit: Fit[Weibull] | None) -> Json | None:
    if fit is None:
        return None
    measures = {
        "shape": lambda c: c.shape,
        "scale": lambda c: c.scale,
        "mean": lambda c: c.mean(),
        "median": lambda c: c.median(),
    }
    estimates = {name: fit.interval(measure) for name, measure in measures.items()}
    intervals = {name: {"low": estimate.low, "high": estimate.high} for name, estimate in estimates.items()}
    return {name: estimate.value for name, estimate in estimates.items()} | {
        "log_likelihood": fit.log_likelihood,
        "intervals": intervals,
    }
