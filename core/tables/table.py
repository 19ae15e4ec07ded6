"""The table that every analysis reads, and the record of the rows that it cannot use."""

import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pydantic import Field

from spanlife.core.common import Bools, InputError, Ints, Settings, plural
from spanlife.core.tables.words import narrow

_PADDING = " \t\r\n\x00\xa0\u3000\u200b\ufeff"
BLANK_LABEL = "(blank)"


class ReadOptions(Settings):
    """The user's corrections to what the reader works out by itself."""

    sheet: str | None = None
    """A workbook's sheet, or a zip's file."""
    encoding: str | None = None
    header_row: int | None = Field(None, ge=0)
    """Counted from 1; 0 says that there is none."""
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    """The header for each role; an empty header says that no column plays it."""


class Skipped(NamedTuple):
    """A row that was set aside, numbered as in the user's spreadsheet."""

    row: int
    cause: str
    value: str = ""

    @property
    def reason(self) -> str:
        return f"{self.cause}: {self.value}" if self.value else self.cause


@dataclass(frozen=True)
class Layout:
    """What the reader took the file to be."""

    header_row: int
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    is_nbi: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """Text cells under unique headers, without the file's titles, blank rows and totals."""

    cells: dict[str, pa.ChunkedArray]
    """Every row of the file; `positions` picks the table's own, so that a large file is not copied."""
    positions: Ints
    rows: Ints
    aliases: dict[str, tuple[str, ...]]
    layout: Layout
    options: ReadOptions
    skipped: tuple[Skipped, ...]
    damaged: Ints
    """The positions of rows set aside as damaged."""
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return list(self.cells)

    def text(self, header: str, positions: Ints | None = None) -> pa.Array:
        column = self.cells[header].take(self.positions if positions is None else positions)
        return trim(column).combine_chunks()

    def sample(self, header: str, size: int = 300) -> list[str]:
        """Cells spread evenly down the column."""
        return list(self.text(header, self.positions[:: max(len(self) // size, 1)]).to_pylist())

    def distinct(self, header: str) -> tuple[list[str], Ints]:
        """A column's different texts and each row's index into them, so that each text is parsed once."""
        encoded = self.text(header).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()

    def map(self, header: str, read: Callable[[str], object], dtype: type = float) -> np.ndarray:
        texts, codes = self.distinct(header)
        return np.array([read(text) for text in texts], dtype)[codes]

    def labels(self, header: str) -> pd.Categorical:
        """Categories. Spellings that differ only in case, width or a final stop go under the commonest."""
        texts, codes = self.distinct(header)
        keys = [" ".join(narrow(text).casefold().rstrip(".").split()) for text in texts]
        spelling: dict[str, str] = {}
        for index in np.argsort(-np.bincount(codes), kind="stable"):
            spelling.setdefault(keys[index], unicodedata.normalize("NFC", texts[index]) or BLANK_LABEL)
        merged = pd.Categorical([spelling[key] for key in keys])
        return pd.Categorical.from_codes(merged.codes[codes], merged.categories)

    def preview(self, size: int = 8) -> pd.DataFrame:
        columns = {header: self.text(header, self.positions[:size]).to_pylist() for header in self.cells}
        return pd.DataFrame(columns, index=pd.Index(self.rows[:size], name="Row"))


def trim(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.utf8_trim(column, _PADDING)


class Sieve:
    """Collects the rows that an analysis cannot use, each under the first cause found, and its warnings."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.keep: Bools = np.ones(len(table), bool)
        self.warnings = list(table.warnings)
        self._skipped = list(table.skipped)

    def reject(self, faulty: Bools, cause: str, header: str | None = None) -> int:
        """Set rows aside, quoting their cell in `header`. Returns how many were not set aside already."""
        indices = np.flatnonzero(faulty & self.keep)
        if len(indices):
            values = (
                self.table.text(header, self.table.positions[indices]).to_pylist() if header else [""] * len(indices)
            )
            rows = self.table.rows[indices].tolist()
            self._skipped += [Skipped(row, cause, value[:60]) for row, value in zip(rows, values, strict=True)]
            self.keep[indices] = False
        return len(indices)

    def finish(self) -> tuple[tuple[Skipped, ...], tuple[str, ...]]:
        """The rows set aside and the warnings. Raises if no row is left."""
        skipped = tuple(sorted(self._skipped))
        if not skipped:
            return (), tuple(dict.fromkeys(self.warnings))
        cause, count = Counter(entry.cause for entry in skipped).most_common(1)[0]
        example = next(entry for entry in skipped if entry.cause == cause)
        quoted = f": {example.value!r}" if example.value else ""
        commonest = f"{cause} ({plural(count, 'row')}, such as row {example.row}{quoted})"
        if not self.keep.any():
            raise InputError(f"No row can be used. The commonest cause: {commonest}. Check the choice of columns.")
        summary = f"Set aside: {plural(len(skipped), 'row')}. The commonest cause: {commonest}."
        return skipped, (*dict.fromkeys(self.warnings), summary)
