"""The table that every analysis reads."""

import re
import shlex
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import BLANK_LABEL, Bools, Ints
from spanlife.core.reading.formats.deferred import DeferredColumns
from spanlife.core.reading.formats.frames import frame_text
from spanlife.core.reading.tables.header_match import Role
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.words import narrow
from spanlife.core.remarks import Change, Choice, Skipped, changed, together

_PADDING = " \t\r\n\x00\xa0\u3000\u200b\ufeff"
EITHER = " or else "
_NOTHING = r"(?i)^(?:[0\s./–—-]*|n/?a|none|null|8888|9999)$"
_SAMPLE_BLOCKS, _BLOCK_ROWS = 60, 80
Kept = TypeVar("Kept")


@dataclass(frozen=True)
class Layout:
    """What the reader took the file to be."""

    header_row: int
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    is_nbi: bool = False
    is_typed: bool = False
    preamble: tuple[tuple[str, ...], ...] = ()
    """The rows above the header."""


@dataclass(frozen=True, eq=False)
class Source:
    """The file behind a table, from which other sheets and other readings can be had."""

    name: str
    slot: str
    options: ReadOptions
    read: Callable[[ReadOptions, str | None], "Table"]
    visible: dict[str, tuple[str, ...]]
    """The headers of each sheet that is not hidden."""


class Part(NamedTuple):
    """One of the tables in a joined one, with its header for each role."""

    table: "Table"
    headers: dict[str, str]


@dataclass(frozen=True, eq=False)
class Table:
    """Text cells under unique headers, without the file's titles, blank rows and totals."""

    cells: Mapping[str, pa.ChunkedArray]
    """Every row of the file; `positions` picks the table's own, so that a large file is not copied."""
    positions: Ints
    rows: Ints
    aliases: dict[str, tuple[str, ...]]
    layout: Layout
    options: ReadOptions
    skipped: tuple[Skipped, ...] = ()
    damaged: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The positions of rows set aside as damaged."""
    warnings: tuple[str, ...] = ()
    filtered: Ints = field(default_factory=lambda: np.zeros(0, int))
    """The positions of rows that the user's filter leaves out."""
    merged: dict[str, Ints] = field(default_factory=dict)
    """By column with merged cells, the position from which each row has its value."""
    source: Source | None = None
    parts: tuple[Part, ...] = ()
    _cache: dict[Any, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, cells: Mapping[str, pa.ChunkedArray], layout: Layout, options: ReadOptions) -> "Table":
        """From columns that are worked out, and come from no file."""
        rows = np.arange(len(next(iter(cells.values()))))
        return cls(cells, rows, rows + 2, {name: (name,) for name in cells}, layout, options)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return list(self.cells)

    @property
    def slot(self) -> str:
        if self.parts:
            return self.parts[0].table.slot
        return self.source.slot if self.source else ""

    @property
    def title(self) -> str:
        """What the user calls this table: its sheet, if the file has several, or else its file."""
        return (self.layout.sheet if len(self.layout.sheets) > 1 else self.source and self.source.name) or "the table"

    def parts_with(self, headers: Mapping[str, str]) -> tuple[Part, ...]:
        """The tables that this one was joined from; or else itself, with these headers for its roles."""
        return self.parts or (Part(self, dict(headers)),)

    def cached(self, key: object, work: Callable[[], Kept]) -> Kept:
        """What follows from the cells alone is worked out once, however many readings are tried."""
        if key not in self._cache:
            self._cache[key] = work()
        found: Kept = self._cache[key]
        return found

    def column(self, header: str) -> pa.ChunkedArray:
        """A+B holds two columns side by side, and "A or else B" the first of them that has a value."""
        if header in self.cells:
            return self.cells[header]
        join = _first_given if EITHER in header else _side_by_side
        return self.cached(("joined", header), lambda: join([trim(self.cells[each]) for each in self.pieces(header)]))

    def pieces(self, header: str) -> list[str]:
        """The file's own columns behind one that may be combined. A header may itself hold a +."""
        if header in self.cells:
            return [header]
        joint = EITHER if EITHER in header else "+"
        found: list[str] = []
        for part in header.split(joint):
            is_unfinished = found and found[-1] not in self.cells
            found.append(found.pop() + joint + part if is_unfinished else part)
        return found

    def has(self, header: str) -> bool:
        return all(piece in self.cells for piece in self.pieces(header))

    def is_merged_above(self, header: str | None) -> Bools:
        """Which rows share their cell with the row above."""
        if not header or any(piece not in self.merged for piece in self.pieces(header)):
            return np.zeros(len(self), bool)
        shared = [self.merged[piece][self.positions] != self.positions for piece in self.pieces(header)]
        return np.asarray(np.all(shared, axis=0))

    def text(self, header: str, positions: Ints | None = None) -> pa.Array:
        if (numbers := self.typed_numbers(header, positions)) is not None:
            return frame_text(numbers)
        return trim(self.raw(header) if positions is None else self.column(header).take(positions)).combine_chunks()

    def raw(self, header: str) -> pa.ChunkedArray:
        """The table's own rows, untrimmed, and not copied where they follow one another."""
        return own_rows(self.column(header), self.positions)

    def typed_numbers(self, header: str, positions: Ints | None = None) -> pa.Array | None:
        """A DataFrame's column of numbers, as it is. None for any other column."""
        is_typed = isinstance(self.cells, DeferredColumns) and self.cells.is_typed
        values = self.ready_numbers(header, positions) if is_typed else None
        return None if values is None else values.combine_chunks()

    def ready_numbers(self, header: str, positions: Ints | None = None) -> pa.ChunkedArray | None:
        """A column's numbers, where they are at hand without its text."""
        if not (isinstance(self.cells, DeferredColumns) and header in self.cells):
            return None
        if (values := self.cells.numbers(header)) is None:
            return None
        return own_rows(values, self.positions if positions is None else positions)

    def thinned(self) -> "Table":
        """A few thousand rows from all down the table, for judging what a column holds."""
        if len(self) <= _SAMPLE_BLOCKS * _BLOCK_ROWS:
            return self
        return replace(self.cached("thinned", self._thin), options=self.options)

    def _thin(self) -> "Table":
        # Whole blocks, since picking single rows from a large file would touch all of it.
        block = self.positions // _BLOCK_ROWS
        used = np.flatnonzero(np.bincount(block))
        picked = used[:: max(len(self) // (_SAMPLE_BLOCKS * _BLOCK_ROWS), 1)]
        cells, inside = self._blocks(picked * _BLOCK_ROWS, _BLOCK_ROWS), np.isin(block, picked)
        positions = np.searchsorted(picked, block[inside]) * _BLOCK_ROWS + self.positions[inside] % _BLOCK_ROWS
        thin = slice(None, None, -(-len(positions) // (_SAMPLE_BLOCKS * _BLOCK_ROWS)))
        columns = dict(zip(self.cells, cells.columns, strict=True))
        return Table(columns, positions[thin], self.rows[inside][thin], self.aliases, self.layout, self.options)

    def _blocks(self, firsts: Ints, size: int) -> pa.Table:
        if isinstance(self.cells, DeferredColumns):
            return self.cells.blocks(firsts, size).combine_chunks()
        whole = pa.table(dict(self.cells))
        return pa.concat_tables([whole.slice(first, size) for first in firsts]).combine_chunks()

    def sample(self, header: str, size: int = 300) -> list[str]:
        """Cells spread evenly down the column."""
        table = self.thinned() if header in self.cells else self
        return list(table.text(header, table.positions[:: max(len(table) // size, 1)]).to_pylist())

    def distinct(self, header: str) -> tuple[list[str], Ints]:
        """A column's different texts and each row's index into them, so that each text is parsed once."""
        if (numbers := self.typed_numbers(header)) is not None:
            encoded = numbers.dictionary_encode(null_encoding="encode")
            return frame_text(encoded.dictionary).to_pylist(), encoded.indices.to_numpy()
        encoded = self.text(header).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()

    def ranks(self, header: str) -> Ints:
        """A number from 1 for each different text. With ids, it takes far less memory than `distinct`."""
        return self.cached(("ranks", header), lambda: np.array(pc.rank(self.text(header), tiebreaker="dense"), "i4"))

    def map(self, header: str, read: Callable[[str], object], dtype: type = float) -> np.ndarray:
        texts, codes = self.distinct(header)
        return np.array([read(text) for text in texts], dtype)[codes]

    def mask(self, header: str, holds: Callable[[str], object]) -> Bools:
        return self.map(header, lambda cell: bool(holds(cell)), bool)

    def values_in(self, header: str, rows: Bools) -> list[str]:
        """The different texts of these rows, in their order."""
        return list(self.text(header, self.positions[rows]).unique().to_pylist())

    def labels(self, header: str) -> pd.Categorical:
        """Categories. Spellings that differ only in case, width or a final stop go under the commonest."""
        texts, codes = self.distinct(header)
        keys = [label_key(text) for text in texts]
        spelling: dict[str, str] = {}
        for index in np.argsort(-np.bincount(codes), kind="stable"):
            spelling.setdefault(keys[index], unicodedata.normalize("NFC", texts[index]) or BLANK_LABEL)
        merged = pd.Categorical([spelling[key] for key in keys])
        return pd.Categorical.from_codes(merged.codes[codes], merged.categories)

    def meanings(self, header: str, allowed: Collection[str] | None = None) -> dict[str, str]:
        """What the user says that this column's values mean, by `label_key`. Meanings of other roles are left out."""
        stated = self.options.column_means.get(header, {}) | self.options.means
        return {label_key(value): each for value, each in stated.items() if allowed is None or each in allowed}

    def unit_text(self, role: str, header: str) -> str:
        """Where to look for a column's unit: in the user's word for it, or else in its header."""
        return f"({self.options.units[role]})" if role in self.options.units else header

    def states(self, *roles: Role) -> bool:
        """Whether the user has named the column of any of these roles, or said that there is none."""
        return any(role.name in self.options.columns for role in roles)

    def with_remarks(self, *remarks: str) -> "Table":
        return replace(self, warnings=(*self.warnings, *remarks))

    def with_cells(self, added: Mapping[str, pa.ChunkedArray]) -> "Table":
        cells = {**self.cells, **{header: column.fill_null("") for header, column in added.items()}}
        return replace(self, cells=cells, aliases=self.aliases | {header: (header,) for header in added}, _cache={})

    def with_columns(self, columns: dict[str, str]) -> "Table":
        return replace(self, options=self.options.model_copy(update={"columns": columns}))

    def changed(self, changes: Sequence[Change]) -> "Table":
        """The same file, read with the changes that are meant for it."""
        if self.source is None:
            return self
        options = changed(self.source.options, f"file:{self.slot}", changes)
        return self if options is self.source.options else self.source.read(options, None)

    def choice(self, label: str, path: tuple[str, ...], value: Any, option: str) -> Choice:
        """A change to how this table's file, or each of its files, is read."""
        slots = dict.fromkeys([part.table.slot for part in self.parts] or [self.slot])
        return Choice(label, tuple(Change(f"file:{slot}", path, value) for slot in slots), option)

    def meaning_choice(self, label: str, values: Sequence[str], meaning: str) -> Choice:
        choices = []
        for value in values:
            joint = "=" if value.startswith("-") else " "  # after a space, -99 would pass for another option
            option = f"--means{joint}{shlex.quote(f'{value}={meaning}')}"
            choices.append(self.choice(label, ("means", value), meaning, option))
        return together(label, choices)

    def unit_choice(self, label: str, role: str, unit: str) -> Choice:
        return self.choice(label, ("units", role), unit, f"--unit {shlex.quote(f'{role}={unit}')}")

    def column_choice(self, label: str, **headers: str) -> Choice:
        path = ("sheet_columns", str(self.layout.sheet)) if len(self.layout.sheets) > 1 else ("columns",)
        choices = [
            self.choice(label, (*path, role), header, f"--column {shlex.quote(f'{role}={header}')}")
            for role, header in headers.items()
        ]
        return together(label, choices)


def label_key(text: str) -> str:
    """Alike for spellings of one value. A column of whole numbers with a blank is often written 1.0, 2.0."""
    plain = " ".join(narrow(text).casefold().rstrip(".").split())
    return "" if text == BLANK_LABEL else re.sub(r"^(\d+)\.0$", r"\1", plain)


def trim(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.utf8_trim(column, _PADDING)


def _side_by_side(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    """Blank where every part is."""
    return pc.replace_substring_regex(pc.binary_join_element_wise(*columns, "|"), r"^\|+$", "")


def _first_given(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    return pc.coalesce(
        *(pc.if_else(pc.match_substring_regex(column, _NOTHING), None, column) for column in columns), ""
    )


def own_rows(column: pa.ChunkedArray, positions: Ints) -> pa.ChunkedArray:
    is_run = len(positions) and positions[-1] - positions[0] + 1 == len(positions) and (np.diff(positions) == 1).all()
    return column.slice(positions[0], len(positions)) if is_run else column.take(positions)
