"""`spanlife curves`."""

from dataclasses import replace
from functools import partial

import numpy as np

from spanlife.core.life.choice import standing_cautions
from spanlife.core.plant.account_fit import AccountFit
from spanlife.core.plant.ranking import Match
from spanlife.core.plant.simulated_record import Simulated
from spanlife.core.remarks import prefixed
from spanlife.dashboard.analyses.curves.analysis import Options, run
from spanlife.dashboard.commands.flags import Given, flags_of
from spanlife.dashboard.commands.json_output import Json, remarks, rows
from spanlife.dashboard.findings.blocks import Findings, Section
from spanlife.dashboard.inputs.curve.options import weibull_json
from spanlife.dashboard.inputs.plant.options import PLANT_FLAGS, put_plant
from spanlife.dashboard.inputs.plant.source import reconciliation
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_RUNNERS_UP = 5


FLAGS = [*flags_of(Options, "curves", "--bands"), *PLANT_FLAGS]


def fill(study: Study, given: Given) -> None:
    put_plant(study, given)


def _match(found: Match) -> Json:
    return {"curve": found.label, "average_life": found.average_life} | {
        name: getattr(found, name) for name in ("area", "squared_error", "residual_measure")
    }


def _simulated(found: Simulated) -> Json:
    indices = {"conformance_index": found.conformance_index, "retirement_experience": found.retirement_experience}
    return {"curve": found.curve.label, "average_life": found.curve.average_life} | indices


def _account(fit: AccountFit) -> Json:
    table, ranked = fit.table, [*map(_match, fit.iowa), *map(_simulated, fit.simulated)]
    flows = {name: np.append(getattr(table, name), np.nan) for name in ("exposures", "retirements")} if table else {}
    return {
        "name": fit.account.name,
        "life_table": rows(age=table.edges, percent_surviving=100 * table.surviving, **flows) if table else None,
        "weibull": weibull_json(fit.hartley.curve if fit.hartley else None),
        "iowa": ranked[0] if fit.iowa else None,
        "standard_weibull": _match(fit.standard[0]) if fit.standard else None,
        "simulated": ranked[0] if fit.simulated else None,
        "runners_up": ranked[1 : 1 + _RUNNERS_UP],
    }


def as_json(bench: Workbench) -> Json:
    outcome = run(bench)
    fits = outcome.all_fits()
    warnings = [
        warning
        for fit in fits
        for warning in prefixed(fit.account.name, (*fit.warnings, *standing_cautions(fit.best())))
    ]
    accounts = [_account(fit) for fit in fits]
    for account, fit in zip(accounts, fits, strict=True):
        if _wants_bands(bench) and (bands := replace(outcome, fit=fit).bands()) is not None:
            account["bands"] = bands.to_dict("records")
    content = {"accounts": accounts, "reconciliation": reconciliation(outcome.accounts).to_dict("records")}
    return content | remarks([*warnings, *outcome.warnings], outcome.accounts.skipped)


def _wants_bands(bench: Workbench) -> bool:
    return "band_years" in bench.study.settings["curves"]


def summary(bench: Workbench) -> list[Findings]:
    """The page shows one account at a time; the command prints them all."""
    from spanlife.dashboard.analyses.curves.findings import band_blocks, findings

    outcome = run(bench)
    each = [replace(outcome, fit=fit) for fit in outcome.all_fits()]
    return [
        replace(findings(one), printed=[Section("", partial(band_blocks, one))] * _wants_bands(bench)) for one in each
    ]
