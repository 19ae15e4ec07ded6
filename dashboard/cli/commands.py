"""Each command puts its arguments into a study, and runs the same analysis as the page."""

import textwrap
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from spanlife.core.case_files import read_case
from spanlife.core.common import InputError
from spanlife.core.life.choice import CurveChoice
from spanlife.core.tables import limits
from spanlife.dashboard import escape
from spanlife.dashboard.cli import json_output
from spanlife.dashboard.study import Study, Upload
from spanlife.dashboard.workbench import Workbench


def run(arguments: Namespace) -> str:
    """What the command prints."""
    bench, name = Workbench(), arguments.command
    _FILL[name](bench.study, arguments)
    if getattr(arguments, "curve_table", None):
        bench.study.put("curve-table", read_file(arguments.curve_table))
    outcome = import_module(f"spanlife.dashboard.analyses.{'curves' if name == 'depreciation' else name}").run(bench)
    if arguments.json:
        return json_output.dumps(getattr(json_output, name)(outcome))
    # The page shows one account at a time; the command prints them all.
    outcomes = [replace(outcome, fit=fit) for fit in outcome.all_fits()] if name == "curves" else [outcome]
    return "\n\n".join(_summary(import_module(f"spanlife.dashboard.views.{name}").findings(each)) for each in outcomes)


def _summary(findings: Any) -> str:
    figures = [
        f"  {figure.label}: {figure.value.strip()}" + (f" ({figure.detail})" if figure.detail else "")
        for figure in findings.figures
    ]
    warnings = [textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  ") for warning in findings.warnings]
    return escape.terminal("\n".join([findings.headline, *figures, *warnings]))


def read_file(path: str | Path) -> Upload:
    try:
        with Path(path).open("rb") as file:
            limits.check_size(Path(path).stat().st_size, limits.FILE_BYTES, "The file")
            return Upload(Path(path).name, file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"The file {str(path)!r} cannot be read: {error.strerror}.") from None


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _curve(text: str | None) -> dict[str, Any] | None:
    return CurveChoice.from_text(text).model_dump() if text else None


def _table(study: Study, slot: str, path: str, arguments: Namespace) -> None:
    study.put(slot, read_file(path))
    study.settings[f"file:{slot}"] = _given(
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        header_row=arguments.header_row,
        decimal=arguments.decimal,
        columns=dict(arguments.column),
    )


def _ledger(study: Study, arguments: Namespace) -> None:
    if bool(arguments.file) == bool(arguments.edition) or len(arguments.edition) == 1:
        raise InputError("Give either one FILE, or --edition YEAR=FILE twice or more.")
    if arguments.file:
        _table(study, "ledger", arguments.file, arguments)
    for index, (year, path) in enumerate(arguments.edition):
        slot = f"edition-{index}" if index else "ledger"
        _table(study, slot, path, arguments)
        study.settings.setdefault("editions", {})[slot] = int(year) if year.isdecimal() and len(year) == 4 else None
    first, last = arguments.observed or (None, None)
    study.settings["ledger"] = _given(
        kind=arguments.kind,
        first_year=first,
        last_year=last,
        exclude_built=arguments.exclude_built,
        exclude_duplicates=arguments.exclude_duplicates,
        vanished_are_transfers=arguments.transferred,
    )


def _survival(study: Study, arguments: Namespace) -> None:
    _ledger(study, arguments)
    study.settings["survival"] = _given(
        group=arguments.group, curve=_curve(arguments.curve), start_age=arguments.start_age, mixture=arguments.mixture
    )


def _reasons(study: Study, arguments: Namespace) -> None:
    _ledger(study, arguments)
    study.settings["reasons"] = {"columns": arguments.reasons_in}


def _renewal(study: Study, arguments: Namespace) -> None:
    _ledger(study, arguments)
    if arguments.size and not arguments.unit_cost:
        raise InputError("--size needs --unit-cost.")
    study.settings["renewal"] = _given(
        year=arguments.year,
        horizon=arguments.horizon,
        curve=_curve(arguments.curve),
        group=arguments.group,
        costs=_given(unit_cost=arguments.unit_cost, size_column=arguments.size),
        discount_rate=arguments.discount_rate,
    )


def _curves(study: Study, arguments: Namespace) -> None:
    _table(study, "plant", arguments.file, arguments)
    ends = (*(arguments.placement or (None, None)), *(arguments.experience or (None, None)))
    bands = dict(zip(("first_vintage", "last_vintage", "first_year", "last_year"), ends, strict=True))
    study.settings["curves"] = {
        "bands": _given(**bands, cut_age=arguments.cut_age, cut_exposure=arguments.cut_exposure)
    }


def _depreciation(study: Study, arguments: Namespace) -> None:
    _table(study, "plant", arguments.file, arguments)
    study.settings["curves"] = _given(
        curve=_curve(arguments.curve),
        year=arguments.year,
        account=arguments.account,
        pool_accounts=arguments.account is None,
        terms=_given(
            procedure=arguments.procedure, net_salvage=arguments.net_salvage, book_reserve=arguments.book_reserve
        ),
    )


def _snp(study: Study, arguments: Namespace) -> None:
    _table(study, "tests", arguments.file, arguments)
    study.settings["snp"] = _given(stress=arguments.stress, slope=arguments.slope)
    study.settings["test-units"] = _given(
        stress_unit=arguments.stress_unit, measure=arguments.measure, cycles_unit=arguments.cycles_unit
    )


def _cycles(study: Study, arguments: Namespace) -> None:
    _table(study, "history", arguments.file, arguments)


def _fatigue(study: Study, arguments: Namespace) -> None:
    from spanlife.core.fatigue.case import FatigueCase

    case = study.settings["fatigue-case"] = read_case(read_file(arguments.case).data)
    for slot, name in FatigueCase.parse(case).files.items():
        study.put(slot, read_file(Path(arguments.case).parent / name.replace("\\", "/")))
    case.setdefault("simulation", {}).update(_given(seed=arguments.seed))


def _system(study: Study, arguments: Namespace) -> None:
    study.settings["system-case"] = read_case(read_file(arguments.case).data)
    study.settings["system"] = {"accuracy": _given(cov=arguments.cov, seed=arguments.seed, budget=arguments.budget)}


_FILL: dict[str, Callable[[Study, Namespace], None]] = {
    "survival": _survival,
    "reasons": _reasons,
    "renewal": _renewal,
    "curves": _curves,
    "depreciation": _depreciation,
    "snp": _snp,
    "cycles": _cycles,
    "fatigue": _fatigue,
    "system": _system,
}
