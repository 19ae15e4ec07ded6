"""`spanlife describe`."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from spanlife.core.common import InputError
from spanlife.core.reading.inspections.scales import ScaleSettings
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.profile import MOST_VALUES, profile
from spanlife.core.reading.recognition import recognise_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import File
from spanlife.dashboard import front_door
from spanlife.dashboard.commands.files import FILES, READING, read_file
from spanlife.dashboard.commands.flags import Flag, Given, flags_of, settings_from
from spanlife.dashboard.commands.json_output import Json, remarks
from spanlife.dashboard.findings.blocks import Block, Findings, Section, Sheet
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.mappings import OF_THE_FORMAT, read_mappings, write_mappings
from spanlife.dashboard.study.workbench import Workbench
from spanlife.dashboard.your_data.description import Description, SheetMapping, describe
from spanlife.dashboard.your_data.tables import column_table, row_table, value_table

_SECTION = "describe"
FLAGS = [
    Flag("--kind", "Default: as its columns suggest.", str, choices=tuple(KINDS)),
    Flag("--save-mapping FILE", "Write the mapping as TOML.", str, section=_SECTION, paths=(("save",),)),
    *flags_of(RecordSettings, "ledger", "--exclude-built", "--as-of"),
    *flags_of(ScaleSettings, "condition", within=("scale",)),
    *READING,
]


def _door(upload: Upload, given: Given) -> tuple[front_door.Kind, str | None]:
    """Where the file goes, and its kind if the options tell that. Roles that are stated narrow the kind."""
    stated = settings_from(flags_of(ReadOptions, ""), given)
    saved = (
        [each for each in read_mappings(given["mapping"].data) if set(each.headers) & each.headers_of(upload)]
        if "mapping" in given
        else []
    )
    if kind := given.get("kind") or (saved and saved[0].reading.kind):
        if kind not in KINDS:
            raise InputError(f"There is no kind of file {kind!r}. The kinds: {', '.join(KINDS)}.")
        return front_door.door_for(kind), kind
    table = File(upload.content).read(ReadOptions.parse({key: stated[key] for key in stated.keys() & OF_THE_FORMAT}))
    door = front_door.LEDGER
    with suppress(InputError):
        door = front_door.door_of_table(recognise_table(table)) or door
    roles = set(stated.get("columns", ()))
    fitting = [name for name, each in KINDS.items() if roles <= {role.name for role in each.roles}]
    if not fitting or len(given[FILES]) > 1 or any(KINDS[name].slot == door.slot for name in fitting):
        return door, None
    return front_door.door_for(fitting[0]), fitting[0]


def fill(study: Study, given: Given) -> None:
    for upload in map(read_file, given[FILES]):
        door, kind = _door(upload, given)
        study.settings[f"file:{study.add(door.slot, upload)}"] = {"kind": kind} if kind else {}


def _descriptions(bench: Workbench) -> list[Description]:
    found = [describe(bench, slot) for slot in bench.study.uploads]
    for each in found:
        if not each.sheets:
            raise InputError(each.refusal)
    if path := bench.study.settings[_SECTION].get("save"):
        try:
            Path(path).write_bytes(write_mappings([each.in_full() for each in found]))
        except OSError as error:
            raise InputError(f"{path!r} cannot be written: {error.strerror}.") from None
    return found


def _remarks(shown: Description) -> list[str]:
    return list(shown.read.remarks) if shown.read else [shown.refusal]


def _column(sheet: SheetMapping, header: str) -> Json:
    found, role = profile(sheet.table, header), sheet.role_of(header)
    coded = sheet.coded.get(sheet.columns[role]) if role else None
    counts = found.counts if coded or found.distinct <= MOST_VALUES else dict(list(found.counts.items())[:3])
    return {
        "name": header,
        "sheet": sheet.table.layout.sheet,
        "role": role,
        "unit": sheet.table.options.units.get(role or ""),
        "filled": found.filled,
        "distinct": found.distinct,
        "range": found.span,
        "values": [
            {"value": value, "count": count, "meaning": (coded and coded.meanings.get(value)) or None}
            for value, count in counts.items()
        ],
    }


def as_json(bench: Workbench) -> Json:
    """The first file's keys stand at the top too."""
    found = _descriptions(bench)
    files = [
        {
            "file": each.name,
            "kind": each.kind,
            "sentence": each.sentence,
            "rows": each.rows,
            "assets": each.read and each.read.assets,
            "row_counts": [{"rows": count, "fate": label} for label, count in each.row_counts().items()],
            "columns": [_column(sheet, header) for sheet in each.sheets for header in sheet.table.headers],
        }
        for each in found
    ]
    skipped = found[0].read.skipped if found[0].read else ()
    return files[0] | {"files": files} | remarks([text for each in found for text in _remarks(each)], skipped)


def summary(bench: Workbench) -> list[Findings]:
    def findings(shown: Description) -> Findings:
        blocks: list[Block] = []
        for sheet in shown.sheets:
            blocks.append(Sheet("Columns", column_table(sheet, sheet.table.headers)))
            blocks += [
                Sheet(f"Values of {header or 'the headers'}", value_table(sheet, header)) for header in sheet.coded
            ]
        rows: pd.DataFrame = row_table(shown)
        blocks += [Sheet("Rows", rows)] if len(rows) else []
        headline = f"{shown.name} ({KINDS[shown.kind].label.lower()}). {shown.sentence}".strip()
        return Findings(headline, [], _remarks(shown), list, [], "", None, [Section("", lambda: blocks)])

    return list(map(findings, _descriptions(bench)))
