"""Each command puts its arguments into a study, and runs the same analysis as the page."""

import textwrap
from argparse import Namespace
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.curves.choice import CurveChoice
from spanlife.core.tables import limits
from spanlife.dashboard import escape
from spanlife.dashboard.cli import json_output
from spanlife.dashboard.study import Study, Upload
from spanlife.dashboard.workbench import Workbench


def run(arguments: Namespace) -> str:
    """What the command prints."""
    bench, name = Workbench(), arguments.command
    _FILL[name](bench.study, arguments)
    outcome = import_module(f"spanlife.dashboard.analyses.{name}").run(bench)
    if arguments.json:
        return json_output.dumps(getattr(json_output, name)(outcome))
    return _summary(import_module(f"spanlife.dashboard.views.{name}").findings(outcome))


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
        group=arguments.group, curve=_curve(arguments.curve), start_age=arguments.start_age
    )


_FILL: dict[str, Callable[[Study, Namespace], None]] = {"survival": _survival}
