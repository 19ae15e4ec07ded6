"""Curves on the command line, and in its JSON."""

from argparse import ArgumentParser, Namespace
from typing import Any

from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import Fit
from spanlife.dashboard.commands.json_output import Json
from spanlife.dashboard.commands.options import read_file
from spanlife.dashboard.inputs.curve.source import SLOT
from spanlife.dashboard.study.contents import Study

CURVE_HELP = "an Iowa curve and its average life (R3-75), or weibull:SHAPE,SCALE"


def add_curve_table_option(command: ArgumentParser) -> None:
    command.add_argument("--curve-table", metavar="FILE", help="your own Iowa curves")


def put_curve_table(study: Study, arguments: Namespace) -> None:
    if arguments.curve_table:
        study.put(SLOT, read_file(arguments.curve_table))


def curve_setting(text: str | None) -> dict[str, Any] | None:
    return CurveChoice.from_text(text).model_dump() if text else None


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
