"""Reads an influence line."""

import re
from dataclasses import replace

from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.loading.influence import InfluenceLine, line_through
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import require_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.remarks import prefixed

LINE_ROLES = KINDS["influence line"].roles


def line_columns(table: Table) -> Columns:
    """Of two columns, the first is the position."""
    columns = assign_roles(table, LINE_ROLES)
    if len(table.headers) == 2 and all(table.options.columns.values()):
        free = [header for header in table.headers if header not in columns.headers.values()]
        columns.headers.update(zip([part.name for part in LINE_ROLES if part not in columns], free, strict=True))
    return columns


def _to_stress(log: RowLog, header: str, modulus: float | None) -> tuple[float, str]:
    """The factor from the ordinates to MPa per kN, and their unit."""
    table, drop = log.table, change_key("Leave out the modulus", "influence_line.section_modulus", None)
    written = table.unit_text("ordinate", header)
    if stress := units.named_unit(table, header, units.STRESS, "ordinate"):
        load = units.unit_in(re.split(r"/|\bper\b", written)[-1], units.FORCE) or units.unit_called("kN", units.FORCE)
        if modulus:
            log.doubt(f"The section modulus has no effect, since {header!r} is a stress already.", "modulus", drop)
        return stress.size / load.size, f"{stress.name}/{load.name}"
    arm = units.unit_in(re.sub(r"(?i)(?<=kn|ip)(?=mm?\b|ft|in\b)", " ", written), units.LENGTH)
    if modulus:
        if not arm and role.STRESS.match(header):
            log.guess(f"{header!r} was read as a moment, since a section modulus is given.", "modulus", drop)
        return (arm.size if arm else 1) / (1000 * modulus), arm.name if arm else "m"
    if arm or "moment" in fold(header):
        log.doubt(f"{header!r} looks like a moment, but with no section modulus it was read as MPa per kN.", "modulus")
    else:
        log.note("With no section modulus, the ordinates are read as MPa per kN.")
    return 1.0, "MPa/kN"


def read_line(table: Table, modulus: float | None) -> InfluenceLine:
    columns, log = line_columns(table), RowLog(table)
    columns.require(table, *LINE_ROLES)
    log.warnings += columns.guesses(table, *LINE_ROLES)
    x, y = (require_numbers(log, columns[part], f"the {part.name}") for part in LINE_ROLES)
    length = units.named_unit(table, columns[role.POSITION], units.LENGTH, "position") or units.Unit("m", "m", 1)
    to_stress, unit = _to_stress(log, columns[role.ORDINATE], modulus)
    is_bare = unit == "m" and not units.named_unit(table, columns[role.ORDINATE], units.LENGTH, "ordinate")
    if length.size != 1 and is_bare:
        text = f"The positions are in {length.name}, but the ordinates name no unit and were read in m."
        log.doubt(f"{text} State their unit.", "ordinate-unit")
    remarks = log.finish(columns.headers, {"position": length.name, "ordinate": unit})[1]
    line = line_through(x[log.keep] * length.size, y[log.keep] * to_stress)
    return replace(line, warnings=tuple(prefixed("Influence line", remarks)))
