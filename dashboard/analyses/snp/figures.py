"""Charts of S-N curves."""

from collections.abc import Callable, Mapping

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.sn.konishi import KonishiFit
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, GREEN, GREY, OLIVE, ORANGE, PINK, RED, SKY, Figure

_STRESS = "Stress range (MPa)"
Lines = Mapping[str, Callable[[Floats], Floats]]


_COLOURS = (BLUE, GREEN, PINK, SKY, GREY, OLIVE)


def sn_diagram(lines: Lines, stresses: Floats, specimens: Specimens | None = None) -> Figure:
    """Each line gives cycles for stress ranges. The first is drawn solid. Run-outs are arrows."""
    stress = np.geomspace(0.75 * stresses.min(), 1.15 * stresses.max(), 120)
    traces, reach = [], [specimens.cycles] if specimens else []
    for index, (name, cycles_at) in enumerate(lines.items()):
        cycles = np.minimum(cycles_at(stress), 1e30)
        reach.append(np.clip(cycles, 1, max(1e8, specimens.cycles.max() if specimens else 1e9)))
        traces.append(
            style.line(
                name,
                cycles,
                stress,
                _COLOURS[index % len(_COLOURS)],
                style.nth(index)["dash"],
                width=1.6 if index else 2.6,
            )
        )
    traces[:1] = map(style.answer, traces[:1])
    if specimens:
        for name, rows, colour, symbol, size in (
            ("Failed", ~specimens.runout, ORANGE, "circle", 7),
            ("Run-out", specimens.runout, RED, "arrow-right", 12),
        ):
            if rows.any():
                traces.append(
                    style.points(name, specimens.cycles[rows], specimens.stress_range[rows], colour, symbol, size)
                )
    return style.figure(
        traces, style.log_axis("Life (cycles)", np.concatenate(reach)), style.log_axis(_STRESS, stress), 440
    )


def linearised(fit: KonishiFit) -> Figure:
    v, u, fitted = fit.linearised()
    traces = [style.points("Tests", v, u), style.line("Fitted", v, fitted)]
    return style.figure(
        traces, style.axis("v = log((b − L2) / (L1 − b))"), style.axis("u = log log(1 / (1 − rank))"), 340
    )
