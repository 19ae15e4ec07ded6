"""Influence lines, as straight pieces between corners."""

import re
from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue.case import LineSpec, change_key
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.numbers import require_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.sieve import Sieve
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold
from spanlife.core.remarks import prefixed

LINE_ROLES = (role.POSITION, role.ORDINATE)
# With 100 pieces a span, a peak between corners is missed by about 1 part in 10,000.
_PIECES_A_SPAN = 100
_MOST_POINTS = 5000
_JUMP_WIDTH = 1e-5


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """The stress in MPa from 1 kN at each position in m. It is zero at both ends."""

    position: Floats
    stress: Floats
    has_jumps: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def length(self) -> float:
        return float(self.position[-1] - self.position[0])

    @property
    def slopes(self) -> Floats:
        return np.diff(self.stress) / np.diff(self.position)

    def mirrored(self) -> "InfluenceLine":
        return replace(self, position=self.position[-1] - self.position[::-1], stress=self.stress[::-1].copy())

    @property
    def sign(self) -> int:
        """1 or -1 for a line of one sign, and 0 for a line of both."""
        noise = 1e-9 * np.abs(self.stress).max()
        return int(self.stress.max() > noise) - int(self.stress.min() < -noise)


def beam_moments(spans: Floats, section: float, loads_at: Floats) -> Floats:
    """The moment at `section` from a unit load at each position, on a prismatic beam, by the three-moment equation."""
    supports, count = np.append(0, np.cumsum(spans)), len(spans)

    def locate(x: Floats) -> tuple[Floats, Floats, Floats]:
        span = np.clip(np.searchsorted(supports, x, "right") - 1, 0, count - 1)
        return span, x - supports[span], spans[span]

    span, left, length = locate(loads_at)
    right, each = length - left, np.arange(len(loads_at))
    loading, support_moments = np.zeros((2, count + 1, len(loads_at)))
    loading[span, each] = -left * right * (length + right) / length
    loading[span + 1, each] = -left * right * (length + left) / length
    if count > 1:
        stiffness = np.diag(2 * (spans[:-1] + spans[1:])) + np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)
        support_moments[1:-1] = np.linalg.solve(stiffness, loading[1:-1])
    own, at, own_length = locate(np.array(section))
    simple = np.where(span == own, np.minimum(left * (own_length - at), at * right) / own_length, 0)
    return np.asarray(
        simple + (1 - at / own_length) * support_moments[own] + at / own_length * support_moments[own + 1]
    )


def influence_line(spec: LineSpec, table: Table | None = None) -> InfluenceLine:
    to_stress = 1 / (1000 * spec.section_modulus) if spec.section_modulus else 1.0
    if table is not None:
        return _from_table(table, spec.section_modulus)
    assert spec.spans is not None
    assert spec.section is not None
    spans = np.array(spec.spans)
    pieces = _PIECES_A_SPAN if len(spans) > 1 else 1
    corners = np.interp(
        np.arange(len(spans) * pieces + 1), np.arange(len(spans) + 1) * pieces, np.append(0, np.cumsum(spans))
    )
    apart = np.abs(corners - spec.section) > 1e-6
    apart[[0, -1]] = True
    corners = np.union1d(corners[apart], [spec.section])
    return InfluenceLine(corners, to_stress * beam_moments(spans, spec.section, corners))


def line_columns(table: Table) -> Columns:
    """Of two columns, the first is the position."""
    columns = assign_roles(table, LINE_ROLES)
    if len(table.headers) == 2 and not table.options.columns:
        free = [header for header in table.headers if header not in columns.headers.values()]
        columns.headers.update(zip([part.name for part in LINE_ROLES if part not in columns], free, strict=True))
    return columns


def _to_stress(sieve: Sieve, header: str, modulus: float | None) -> tuple[float, str]:
    """The factor from the ordinates to MPa per kN, and their unit."""
    table, drop = sieve.table, change_key("Leave out the modulus", "influence_line.section_modulus", None)
    if stress := units.named_unit(table, header, units.STRESS):
        load = units.unit_in(re.split(r"/|\bper\b", header)[-1], units.FORCE) or units.unit_called("kN", units.FORCE)
        if modulus:
            sieve.doubt(f"The section modulus has no effect, since {header!r} is a stress already.", "modulus", drop)
        return stress.size / load.size, f"{stress.name}/{load.name}"
    arm = units.unit_in(re.sub(r"(?i)(?<=kn|ip)(?=mm?\b|ft|in\b)", " ", header), units.LENGTH)
    if modulus:
        if not arm and role.STRESS.match(header):
            sieve.guess(f"{header!r} was read as a moment, since a section modulus is given.", "modulus", drop)
        return (arm.size if arm else 1) / (1000 * modulus), arm.name if arm else "m"
    if arm or "moment" in fold(header):
        sieve.doubt(
            f"{header!r} looks like a moment, but with no section modulus it was read as MPa per kN.", "modulus"
        )
    else:
        sieve.note("With no section modulus, the ordinates are read as MPa per kN.")
    return 1.0, "MPa/kN"


def _from_table(table: Table, modulus: float | None) -> InfluenceLine:
    columns, sieve = line_columns(table), Sieve(table)
    columns.require(table, *LINE_ROLES)
    sieve.warnings += columns.guesses(table, *LINE_ROLES)
    x, y = (require_numbers(sieve, columns[part], f"the {part.name}") for part in LINE_ROLES)
    length = units.named_unit(table, columns[role.POSITION], units.LENGTH) or units.unit_called("m", units.LENGTH)
    to_stress, unit = _to_stress(sieve, columns[role.ORDINATE], modulus)
    if length.size != 1 and unit == "m" and not units.unit_in(columns[role.ORDINATE], units.LENGTH):
        sieve.doubt(
            f"The positions are in {length.name}, but the ordinates name no unit and were read in m. Name theirs in "
            "the header.",
            "ordinate-unit",
        )
    warnings = tuple(
        prefixed("Influence line", sieve.finish(columns.headers, {"position": length.name, "ordinate": unit})[1])
    )
    x, y = x[sieve.keep] * length.size, y[sieve.keep]
    if not 2 <= len(x) <= _MOST_POINTS or np.ptp(x) == 0 or not y.any():
        raise InputError(
            f"An influence line needs 2 to {_MOST_POINTS:,} points, at different positions and not all zero."
        )
    if x[0] > x[-1]:
        x, y = x[::-1], y[::-1]
    if (np.diff(x) < 0).any():
        raise InputError("The influence line's positions must be in order. For a jump, give a position twice.")
    x, y = np.concatenate([x[:1], x, x[-1:]]), np.concatenate([[0], y, [0]])
    distinct = np.append(True, (np.diff(x) != 0) | (np.diff(y) != 0))
    x, y = x[distinct], y[distinct]
    # A jump, as in a shear line or at an end that is not zero, becomes a very steep piece.
    jumps = np.append(False, np.diff(x) == 0)
    return InfluenceLine(x + np.cumsum(jumps) * _JUMP_WIDTH * np.ptp(x), to_stress * y, bool(jumps.any()), warnings)
