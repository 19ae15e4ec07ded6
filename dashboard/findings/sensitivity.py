"""Ranks inputs by how far a plausible change in each moves the answer: a tornado chart, and its table."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from spanlife.core.common import Swing
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.blocks import Chart, KeyFigure, Sheet

TITLE = "What moves the answer"
_MOST_BARS = 10


@dataclass(frozen=True)
class Sensitivity:
    quantity: str
    """The answer's name and unit, as in "Fatigue life (years)"."""
    answer: float
    swings: Sequence[Swing]
    words: Callable[[float], str]
    """An answer as it is quoted, without its unit. It must take infinity, if an answer can be that."""
    limit: float = math.inf
    """Answers beyond it are drawn and ranked as if they were at it. It must be finite if an answer is not."""

    def _ends(self, swing: Swing) -> tuple[float, float]:
        answers = swing.lowered, self.answer, swing.raised
        return min(answers), max(answers)

    def _width(self, swing: Swing) -> float:
        low, high = self._ends(swing)
        return min(high, self.limit) - min(low, self.limit)

    @property
    def ranked(self) -> list[Swing]:
        return sorted(self.swings, key=self._width, reverse=True)

    def key_figure(self, unit: str = "") -> list[KeyFigure]:
        """The range that the weightiest input gives, for beside the headline. Empty if nothing moves the answer."""
        if not (ranked := self.ranked) or not self._width(ranked[0]):
            return []
        low, high = map(self.words, self._ends(ranked[0]))
        meaning = "The answer with the input that matters most lowered and raised. It is no confidence interval."
        detail = f"{unit}, with" if unit else "With"
        label = ranked[0].label
        return [KeyFigure("Sensitivity", f"{low} to {high}", f"{detail} “{label}” {ranked[0].change}", meaning)]

    def chart(self, caption: str = "") -> Chart:
        shown, centre = self.ranked[:_MOST_BARS], min(self.answer, self.limit)
        names = [f"{swing.label} {swing.change}" for swing in shown]

        def side(name: str, answers: list[float], colour: str, pattern: str) -> style.Trace:
            return style.bars(
                name,
                [min(answer, self.limit) - centre for answer in answers],
                names,
                orientation="h",
                base=centre,
                marker={"color": colour, "pattern": {"shape": pattern, "solidity": 0.15, "fillmode": "overlay"}},
                text=[self.words(answer) for answer in answers],
                textposition="outside",
                cliponaxis=False,
                hoverinfo="y+text+name",
            )

        traces = [
            side("Input lowered", [swing.lowered for swing in shown], style.BLUE, ""),
            side("Input raised", [swing.raised for swing in shown], style.ORANGE, "/"),
        ]
        ends = [centre, *(min(end, self.limit) for swing in shown for end in self._ends(swing))]
        room = 0.15 * (max(ends) - min(ends)) or 1.0  # for the figures at the bars' ends
        x = style.axis(self.quantity, range=[min(ends) - room, max(ends) + room])
        y = style.category_axis("Input and its change", autorange="reversed")
        upright = {"type": "line", "x0": centre, "x1": centre, "yref": "paper", "y0": 0, "y1": 1}
        marker = upright | {"line": {"color": style.GREY, "width": 1.5}}
        figure = style.figure(traces, x, y, max(130 + 32 * len(shown), 240), barmode="overlay", shapes=[marker])
        return Chart(
            TITLE, figure, f"One input is changed at a time, from {self.words(self.answer)} as given. {caption}".strip()
        )

    def sheet(self) -> Sheet:
        rows = [
            (rank, swing.label, swing.change, self.words(swing.lowered), self.words(swing.raised))
            for rank, swing in enumerate(self.ranked, start=1)
        ]
        frame = pd.DataFrame(rows, columns=["Rank", "Input", "Change", "With it lowered", "With it raised"])
        return Sheet("Sensitivity to each input", frame, f"{self.quantity}: {self.words(self.answer)} as given.")
