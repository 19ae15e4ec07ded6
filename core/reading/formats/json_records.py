"""Reads GeoJSON, Esri JSON and lists of records, one record at a time so that geometry is never kept."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import guarded_sheet
from spanlife.core.reading.formats.encodings import detect_encoding
from spanlife.core.reading.formats.grid import Grid, Sheet, TextOptions
from spanlife.core.reading.formats.records import row_batches, typed_grid

_DAMAGED = "The JSON file is damaged or cut short."
_NO_RECORDS = "The JSON file holds no list of records or features. Export the table as GeoJSON or CSV."
_SPACE = re.compile(r"\s*")
_LIST_KEYS = ("features", "records", "data", "results", "rows", "items", "value")
_COORDINATES = {"longitude", "latitude", "lon", "lng", "lat"}
_DECODER = json.JSONDecoder(strict=False)


def is_json(start: bytes) -> bool:
    text = start[:1000].replace(b"\0", b"").decode("ascii", "ignore")
    return bool(re.match(r'\s*(\{\s*("[^"]*"\s*:|\}\s*$)|\[\s*(\{\s*["}]|\[|\]\s*$))', text))


def json_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    return [guarded_sheet(None, partial(_read, data, options.encoding), _DAMAGED, len(data))]


def _read(data: bytes, chosen: str | None, is_whole: bool) -> Grid:
    if is_whole:
        limits.check_size(len(data), limits.JSON_BYTES, "The JSON file")
    else:
        data = data[: limits.JSON_RECORD_BYTES]
    encoding, warnings = detect_encoding(data, chosen)
    cursor = _Cursor(data.decode(encoding, "replace").removeprefix("\ufeff"))
    names: list[str] = []
    grid = typed_grid(names, row_batches(_rows(_records(cursor), names), is_whole), limits.RECORD_CELLS)
    return replace(grid, encoding=encoding, warnings=tuple(warnings))


class _Cursor:
    """Parses from a window on the text, so that no one value can fill the memory."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self._window, self._start = "", 0

    def sees(self, mark: str) -> bool:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return self.text.startswith(mark, self.at)

    def passes(self, mark: str) -> bool:
        found = self.sees(mark)
        self.at += found
        return found

    def value(self) -> Any:
        self.sees("")
        for size in (0, limits.MEGABYTE, limits.JSON_RECORD_BYTES):
            if size:
                self._window, self._start = self.text[self.at : self.at + size], self.at
            is_last = self._start + len(self._window) >= len(self.text)
            try:
                value, end = _DECODER.raw_decode(self._window, self.at - self._start)
            except json.JSONDecodeError as error:
                if is_last or (size and error.pos < size - 20 and not error.msg.startswith("Unterminated")):
                    raise
                continue
            if is_last or end < len(self._window) - 2:  # a number at the window's edge may go on
                self.at = self._start + end
                return value
        raise InputError(
            f"A record of the JSON file is larger than the limit of {limits.JSON_RECORD_BYTES // limits.MEGABYTE} MB. "
            "Export the layer without its geometry."
        )

    def items(self) -> Iterator[Any]:
        """Of the list whose bracket was just passed."""
        while not self.passes("]"):
            yield self.value()
            if not self.passes(",") and not self.sees("]"):
                raise ValueError("the list does not end")


def _most_records(values: list[Any], depth: int = 6) -> list[Any]:
    """The longest list of records within these values. The lists under one key of several parents are one."""
    listed = [item for value in values if isinstance(value, list) for item in value if isinstance(item, dict)]
    by_key: dict[str, list[Any]] = {}
    for parent in [*listed, *(value for value in values if isinstance(value, dict))] if depth else ():
        for key, value in parent.items():
            if isinstance(value, list | dict):
                by_key.setdefault(key, []).append(value)
    found = [listed, *(_most_records(inner, depth - 1) for inner in by_key.values())]
    return max(found, key=lambda records: sum(len(_flattened(record)) for record in records))


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """A record's own values, with those of the objects in it."""
    if "properties" in record:
        return record
    inner = {
        key: value for part in record.values() if isinstance(part, dict) for key, value in _flattened(part).items()
    }
    return {key: value for key, value in (inner | record).items() if not isinstance(value, dict | list)}


def _records(cursor: _Cursor) -> Iterator[Any]:
    if cursor.passes("["):
        yield from cursor.items()
        return
    cursor.passes("{")
    keys, nested = set(), list[Any]()
    while not cursor.passes("}"):
        keys.add(key := str(cursor.value()))
        if not cursor.passes(":") or len(keys) > limits.COLUMNS:
            raise InputError(_DAMAGED if len(keys) <= limits.COLUMNS else _NO_RECORDS)
        if key in _LIST_KEYS and cursor.passes("["):
            yield from cursor.items()
            return
        nested = max(nested, _most_records([cursor.value()]), key=len)
        cursor.passes(",")
    if not cursor.sees("{") and not {"properties", "geometry"} <= keys:
        if len(nested) < 2:
            raise InputError(_NO_RECORDS)
        yield from map(_flattened, nested)
        return
    cursor = _Cursor(cursor.text)
    while cursor.sees("{"):  # one record a line, or a lone feature
        yield cursor.value()
    if cursor.at < len(cursor.text):
        raise ValueError("something else follows the records")


def _rows(records: Iterator[Any], names: list[str]) -> Iterator[list[object]]:
    """Adds to `names` each key as it is first met."""
    known: set[str] = set()
    has_coordinates = False
    for record in records:
        if not isinstance(record, dict):
            raise InputError(_NO_RECORDS)
        is_feature = record.get("type") == "Feature" or ("geometry" in record and "properties" in record)
        fields = (record.get("properties") or {}) if is_feature else record.get("attributes")
        fields = fields if isinstance(fields, dict) else record
        if not known.issuperset(fields):
            has_coordinates |= any(key.lower() in _COORDINATES for key in fields)
        if is_feature and not has_coordinates:
            fields |= _point(record.get("geometry"))
        if not known.issuperset(fields):
            names += [key for key in fields if key not in known]
            known.update(fields)
            limits.check_shape(0, len(names))
        yield [fields.get(name) for name in names]


def _point(geometry: Any) -> dict[str, float]:
    """Projected coordinates are no longitude and latitude, and are left out."""
    match geometry:
        case {"type": "Point", "coordinates": [int(east) | float(east), int(north) | float(north), *_]}:
            return {"longitude": east, "latitude": north} if abs(east) <= 360 and abs(north) <= 90 else {}
    return {}
