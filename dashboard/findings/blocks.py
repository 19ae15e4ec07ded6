"""What an analysis has to say. All text is plain; whoever shows it escapes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.reading.tables.row_log import Reading
from spanlife.core.remarks import MATERIAL, Doubt, Note, doubts_in

_SLIGHT = 0.001


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""
    meaning: str = ""


@dataclass(frozen=True)
class Chart:
    title: str
    figure: Any
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    frame: pd.DataFrame
    caption: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)
    """printf formats by column. Downloads keep every digit."""

    in_full: bool = False
    """A report prints every row, however many."""
    formulas: Mapping[tuple[int, str], str] = field(default_factory=dict)
    """For the workbook, by row (from 0) and column, as in `{Cycles}/{endurance}`. The frame holds their values.

    In braces stands a column, for its cell in the same row, or one of the `names` of any sheet of the same analysis.
    A formula is code: users' text never goes into one.
    """
    names: Mapping[str, tuple[int | None, str]] = field(default_factory=dict)
    """Cells that formulas may refer to, by row and column. With no row, the whole column."""

    def number_formats(self) -> dict[str, str]:
        """By default, a column of fractions shows about four digits of its largest value."""
        formats = {}
        for name in self.frame.select_dtypes("floating"):
            values = self.frame[name].to_numpy(float, na_value=np.nan)
            values = values[np.isfinite(values)]
            largest = np.abs(values).max(initial=0)
            decimals = 0 if (values % 1 == 0).all() else int(np.clip(3 - np.floor(np.log10(largest)), 0, 9))
            formats[name] = (
                "%.2e" if decimals > 6 or largest >= 1e15 else f"%{',' if largest >= 1e4 else ''}.{decimals}f"
            )
        return formats | {name: style for name, style in self.formats.items() if name in self.frame}

    def cells(self, most_rows: int | None = None) -> list[list[str]]:
        """As they are printed."""
        formats = self.number_formats()
        styles = [formats.get(name, "%")[1:].replace("d", ".0f") for name in self.frame]
        return [
            ["–" if pd.isna(cell) else format(cell, style) for cell, style in zip(row, styles, strict=True)]
            for row in self.frame[:most_rows].itertuples(index=False)
        ]


@dataclass(frozen=True)
class Caution:
    text: str


Block = str | Caution | Chart | Sheet


@dataclass(frozen=True)
class Section:
    """Its blocks are built only when someone looks at them."""

    title: str
    blocks: Callable[[], Sequence[Block]]
    in_brief: bool = False
    """The short report draws on it. It always draws on the first section."""


def _effect(remark: str) -> float:
    share = getattr(remark, "share", None)
    return MATERIAL if share is None else share


def _is_warning(remark: str) -> bool:
    """One that speaks of much of the data is, whatever its cause; one that speaks of next to none is not."""
    if isinstance(remark, Doubt | Reading):
        return False
    return _effect(remark) > MATERIAL if isinstance(remark, Note) else _effect(remark) >= _SLIGHT


@dataclass(frozen=True)
class Findings:
    headline: str
    figures: Sequence[KeyFigure]
    remarks: Sequence[str]
    lead: Callable[[], Sequence[Block]]
    sections: Sequence[Section]
    method: str
    example: str | None
    """Describes the example, where the findings are not about the user's own data."""
    printed: Sequence[Section] = ()
    """The sections whose words and tables a command's summary prints too."""
    subject: str = ""
    """What was studied, where no file says it."""
    print_first: Sequence[str] = ()
    """The sections that a report puts before the others."""

    @property
    def sections_in_print(self) -> list[Section]:
        first = [section for title in self.print_first for section in self.sections if section.title == title]
        return first + [section for section in self.sections if section not in first]

    @property
    def standing(self) -> str:
        """What must go with the answer wherever it is shown."""
        if self.example:
            return "Example"
        return "Provisional" if self.doubts else ""

    @property
    def doubts(self) -> list[Doubt]:
        return doubts_in(self.remarks)

    @property
    def warnings(self) -> list[str]:
        """The weightiest first."""
        return sorted(filter(_is_warning, self.remarks), key=lambda remark: -_effect(remark))

    @property
    def readings(self) -> list[Reading]:
        return [remark for remark in self.remarks if isinstance(remark, Reading)]

    @property
    def notes(self) -> list[str]:
        return [remark for remark in self.remarks if not (isinstance(remark, Doubt | Reading) or _is_warning(remark))]
