"""`spanlife depreciation`."""

from dataclasses import replace

from spanlife.core.common import InputError
from spanlife.core.plant.depreciation import AccountTerms
from spanlife.core.plant.schedule import schedule, totals
from spanlife.dashboard.analyses.depreciation.analysis import FIRST, Options, Outcome, run
from spanlife.dashboard.commands.files import file_flag
from spanlife.dashboard.commands.flags import Given, flags_of, settings_from
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.findings.blocks import Findings, Section
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.inputs.plant.options import PLANT_FLAGS, put_plant
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.workbench import Workbench

_OF_ONE_ACCOUNT = flags_of(AccountTerms, "")
FLAGS = [
    *_OF_ONE_ACCOUNT,
    *flags_of(Options, "depreciation"),
    file_flag("--terms", "A row for each account: curve, net salvage, book reserve and final year."),
    file_flag("--balances", "The cost by vintage, where FILE is a life table."),
    *PLANT_FLAGS,
]


def fill(study: Study, given: Given) -> None:
    own = settings_from(_OF_ONE_ACCOUNT, given)
    if "curve" in given and "terms" in given:
        raise InputError("Give either --curve or --terms.")
    if own and "curve" not in given and "account" not in given:
        raise InputError(
            "Net salvage, book reserve and final year belong to one account: add --account or --curve, or put "
            "them in the terms."
        )
    put_plant(study, given)
    study.put(plant.TERMS, given.get("terms"))
    study.put(plant.BALANCES, given.get("balances"))
    study.settings["depreciation"] |= {"pooled": "curve" in given, "accounts": {FIRST: own}}


def _answered(bench: Workbench) -> Outcome:
    """The page keeps its table so that it can be mended; the command has nothing to show."""
    outcome = run(bench)
    if not outcome.results:
        raise InputError(next(iter(outcome.faults.values())))
    return outcome


def as_json(bench: Workbench) -> Json:
    outcome = _answered(bench)
    accounts, results = schedule(outcome.results), outcome.results
    total = totals(accounts)
    content = {
        "accounts": accounts.to_dict("records"),
        "vintages": [
            row | {"account": name} for name, each in results.items() for row in each.schedule.to_dict("records")
        ],
        "remaining_life": sum(each.remaining_life * each.total("cost") for each in results.values()) / total["cost"],
        "reconciliation": plant.reconciliation(outcome.accounts).to_dict("records"),
    }
    return content | total | remarks(outcome.warnings, outcome.accounts.skipped)


def summary(bench: Workbench) -> list[Findings]:
    from spanlife.dashboard.analyses.depreciation.findings import findings

    found = findings(outcome := _answered(bench))
    return [replace(found, printed=[Section("", found.lead)] * (len(outcome.results) > 1))]
