"""The US National Bridge Inventory's layout and codes (FHWA Recording and Coding Guide, items 5A, 43 and 58 to 62)."""

import pyarrow as pa
import pyarrow.compute as pc

RECORD_TYPE = "RECORD_TYPE_005A"
_STATE, _NUMBER = "STATE_CODE_001", "STRUCTURE_NUMBER_008"
_RATINGS = ("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060", "CULVERT_COND_062")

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


def is_nbi(headers: list[str]) -> bool:
    return {_NUMBER, "YEAR_BUILT_027"} <= {header.strip(" '\"").upper() for header in headers}


def named_columns(columns: dict[str, pa.ChunkedArray]) -> dict[str, pa.ChunkedArray]:
    """Material, design and condition by name, and an id that is unique across states."""
    columns = {header.upper(): column for header, column in columns.items()}
    added = {}
    if _STATE in columns:
        state, number = (pc.utf8_ltrim(pc.utf8_trim_whitespace(columns[name]), "0 ") for name in (_STATE, _NUMBER))
        added["id"] = pc.binary_join_element_wise(state, number, "-")
    for name, header, labels in (
        ("material", "STRUCTURE_KIND_043A", _MATERIALS),
        ("design", "STRUCTURE_TYPE_043B", _DESIGNS),
    ):
        if header in columns:
            codes = pa.array([f"{code:0{digits}}" for digits in (1, 2) for code in range(len(labels))])
            positions = pc.index_in(pc.utf8_trim_whitespace(columns[header]), codes)
            added[name] = pc.fill_null(pc.take(pa.array(labels * 2), positions), "")
    if ratings := [columns[header] for header in _RATINGS if header in columns]:
        digits = pa.array(list("0123456789"))
        lowest = pc.min_element_wise(*(pc.index_in(pc.utf8_trim_whitespace(each), digits) for each in ratings))
        added["condition"] = pc.fill_null(pc.take(pa.array(["poor"] * 5 + ["fair"] * 2 + ["good"] * 3), lowest), "")
    return added
