"""Influence lines, as straight pieces between corners."""

from dataclasses import dataclass, replace

import numpy as np

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue.case import LineSpec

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


def beam_line(spec: LineSpec) -> InfluenceLine:
    to_stress = 1 / (1000 * spec.section_modulus) if spec.section_modulus else 1.0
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


def line_through(x: Floats, y: Floats) -> InfluenceLine:
    """From positions in m, and the stress in MPa that 1 kN gives at each."""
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
    return InfluenceLine(x + np.cumsum(jumps) * _JUMP_WIDTH * np.ptp(x), y, bool(jumps.any()))
