"""The US National Bridge Inventory's layout and codes.

The old items are numbered, as in the FHWA Recording and Coding Guide. The new ones (SNBI) have codes such as B.C.01.
Those codes and their units were checked against other public readers of the SNBI, and not against its own text.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Floats

RECORD_TYPE = "RECORD_TYPE_005A"
DECK_AREA = "deck area"
_STATE, _NUMBER = "STATE_CODE_001", "STRUCTURE_NUMBER_008"
_RATINGS = ("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060", "CULVERT_COND_062")
_LENGTH, _WIDTH, _ROAD_WIDTH = "STRUCTURE_LEN_MT_049", "DECK_WIDTH_MT_052", "APPR_WIDTH_MT_032"

_NEW_CODE = re.compile(r"(?<![A-Z])B[._ -]?(ID|IE|[CGHLW])[._ -]?(\d\d)(?!\d)", re.IGNORECASE)
_NEW_RATINGS = ("B.C.01", "B.C.02", "B.C.03", "B.C.04")
_NEW_NAMES = {
    "B.ID.01": "bridge number",
    "B.ID.02": "bridge name",
    "B.W.01": "year built",
    "B.L.05": "latitude",
    "B.L.06": "longitude",
    "B.L.11": "location",
    "B.H.09": "traffic",
    "B.IE.02": "inspection date",
}
_FOOT = 0.3048
_IN_METRES = re.compile(r"(?<![a-z])(?:m|met(?:er|re)s)\W*$", re.IGNORECASE)

_MATERIALS = (
    "Other", "Concrete", "Concrete, continuous", "Steel", "Steel, continuous", "Prestressed concrete",
    "Prestressed concrete, continuous", "Timber", "Masonry", "Aluminium or iron",
)  # fmt: skip
_DESIGNS = (
    "Other", "Slab", "Stringer or girder", "Girder and floor beam", "Tee beam", "Box beams, multiple",
    "Box beam, single or spread", "Frame", "Orthotropic", "Deck truss", "Through truss", "Deck arch", "Through arch",
    "Suspension", "Stayed girder", "Movable, lift", "Movable, bascule", "Movable, swing", "Tunnel", "Culvert",
    "Mixed types", "Segmental box girder", "Channel beam",
)  # fmt: skip

Cells = Mapping[str, pa.ChunkedArray]


class Added(NamedTuple):
    columns: dict[str, pa.ChunkedArray]
    on_deck_area: str
    """How it was worked out; empty if it was not."""


def is_nbi(headers: list[str]) -> bool:
    """Under the old item numbers."""
    return {_NUMBER, "YEAR_BUILT_027"} <= {header.strip(" '\"").upper() for header in headers}


def is_item_90(header: str) -> bool:
    """The old inventory's date of inspection: a month and two digits of a year, so that 905 is September 2005."""
    return bool(re.search(r"(?:insp\D*|item\D?)0?90$", header, re.IGNORECASE))


def new_items(aliases: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The header of each new item by its code, which may lack its dots or stand beside its name.

    Empty for a table that is no such inventory: a bare BC01 could as well be a gauge.
    """
    items: dict[str, str] = {}
    is_dotted = False
    for header, names in aliases.items():
        if found := next(filter(None, map(_NEW_CODE.search, (header, *names))), None):
            items.setdefault(code := f"B.{found[1].upper()}.{found[2]}", header)
            is_dotted |= code in _NEW_RATINGS and found[0].upper() == code
    signs = ("B.ID.01" in items) + ("B.W.01" in items) + any(code in items for code in _NEW_RATINGS)
    return items if is_dotted or signs > 1 else {}


def plain_names(items: Mapping[str, str]) -> dict[str, str]:
    """By header, the name under which a new item's role is known."""
    return {items[code]: name for code, name in _NEW_NAMES.items() if code in items}


def from_old_items(cells: Cells) -> Added:
    """Material, design and condition by name, the deck area, and an id that is unique across states."""
    columns = {header.upper(): column for header, column in cells.items()}
    added, said = _id(columns, _STATE, _NUMBER), ""
    for name, header, labels in (
        ("material", "STRUCTURE_KIND_043A", _MATERIALS),
        ("design", "STRUCTURE_TYPE_043B", _DESIGNS),
    ):
        if header in columns:
            codes = pa.array([f"{code:0{digits}}" for digits in (1, 2) for code in range(len(labels))])
            positions = pc.index_in(pc.utf8_trim_whitespace(columns[header]), codes)
            added[name] = pc.fill_null(pc.take(pa.array(labels * 2), positions), "")
    added |= _condition(columns, _RATINGS)
    if _LENGTH in columns and _WIDTH in columns:
        width, said = _each(columns[_WIDTH], _measure), "item 49 times item 52"
        if _ROAD_WIDTH in columns:  # a culvert under fill has no deck
            width = np.where(np.isnan(width), _each(columns[_ROAD_WIDTH], _measure), width)
            said += ", or times item 32 where item 52 is zero"
        added[DECK_AREA] = _area_text(_each(columns[_LENGTH], _measure) * width)
    return Added(added, said)


def from_new_items(cells: Cells, items: Mapping[str, str]) -> Added:
    """The condition, the deck area and the id, as under the old items."""
    columns = {code: cells[header] for code, header in items.items()}
    added = _id(columns, "B.L.01", "B.ID.01") | _condition(columns, _NEW_RATINGS)
    if not {"B.G.02", "B.G.05"} <= columns.keys():
        return Added(added, "")
    area, said = np.ones(len(columns["B.G.02"])), []
    for code in ("B.G.02", "B.G.05"):
        is_metric = bool(_IN_METRES.search(items[code]))
        area *= _each(columns[code], _measure) * (1 if is_metric else _FOOT)
        said.append(f"{code} (read in {'metres' if is_metric else 'feet'})")
    return Added(added | {DECK_AREA: _area_text(area)}, " times ".join(said))


def _id(columns: Cells, state: str, number: str) -> dict[str, pa.ChunkedArray]:
    if state not in columns or number not in columns:
        return {}
    parts = (pc.utf8_ltrim(pc.utf8_trim_whitespace(columns[name]), "0 ") for name in (state, number))
    return {"id": pc.binary_join_element_wise(*parts, "-")}


def _condition(columns: Cells, parts: Sequence[str]) -> dict[str, pa.ChunkedArray]:
    if not (ratings := [_each(columns[part], _rating) for part in parts if part in columns]):
        return {}
    names = pa.array(["poor"] * 5 + ["fair"] * 2 + ["good"] * 3 + [""])
    lowest = np.nan_to_num(np.fmin.reduce(ratings), nan=len(names) - 1).astype(int)
    return {"condition": pa.chunked_array([names.take(lowest)])}


def _each(column: pa.ChunkedArray, read: Callable[[str], float]) -> Floats:
    """Each different text is read once."""
    encoded = column.combine_chunks().dictionary_encode()
    values = np.array([read(text.strip()) for text in encoded.dictionary.to_pylist()], float)
    return values.take(np.asarray(encoded.indices))


def _rating(text: str) -> float:
    """Exports also write 7 as 7.0, or as 7 - Good."""
    return float(found[1]) if (found := re.match(r"0?(\d)(?:\.0+)?(?:$|[ :-]+[^\W\d])", text)) else np.nan


def _measure(text: str) -> float:
    """NaN for zero too, which stands for none. Lengths have one decimal, so a comma before three digits groups them."""
    plain = re.sub(r",(?=\d{3})", "", text).replace(",", ".")
    return (float(plain) or np.nan) if re.fullmatch(r"\d+\.?\d*", plain) else np.nan


def _area_text(area: Floats) -> pa.ChunkedArray:
    """To two decimals, since three could pass for thousands."""
    return pa.chunked_array([pc.fill_null(pa.array(area.round(2), from_pandas=True).cast(pa.string()), "")])
