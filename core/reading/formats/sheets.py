"""Tells a file's format from its content, and lists the tables in it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import NoReturn

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import GZIP_MAGIC, ZIP_MAGIC, browse_zip, gunzip, read_member
from spanlife.core.reading.formats.damage import guarded_sheet
from spanlife.core.reading.formats.dbase import dbase_sheets, is_dbase
from spanlife.core.reading.formats.delimited import HEAD_BYTES, is_binary, read_text
from spanlife.core.reading.formats.geopackage import SQLITE_MAGIC, geopackage_sheets
from spanlife.core.reading.formats.grid import Grid, Sheet, TextOptions
from spanlife.core.reading.formats.json_records import is_json, json_sheets
from spanlife.core.reading.formats.markup import is_markup, markup_sheets
from spanlife.core.reading.formats.parquet import PARQUET_MAGIC, parquet_sheets
from spanlife.core.reading.formats.refusals import EXPORT_LAYER, NotReadError, refusal, refusal_of
from spanlife.core.reading.formats.workbooks import COMPOUND_MAGIC, is_document, workbook_sheets

_Unpack = Callable[[int | None], bytes]
"""Gives a packed file's first bytes, or with None all of them."""

_CONTAINERS = (ZIP_MAGIC, GZIP_MAGIC, COMPOUND_MAGIC, SQLITE_MAGIC)
_MOST_NESTING = 2
_SIDE_FILES = {".prj", ".cpg", ".cst", ".qpj", ".qmd", ".qix", ".sbn", ".sbx", ".atx", ".lyr", ".tfw", ".md", ".ini"}


def list_sheets(data: bytes, options: TextOptions) -> list[Sheet]:
    """At least one. A sheet that cannot be read raises only when it is loaded."""
    limits.check_size(len(data), limits.FILE_BYTES, "The file")
    return _sheets(data, options, 0)


def _sheets(data: bytes, options: TextOptions, depth: int, code_page: bytes = b"") -> list[Sheet]:
    if not data:
        raise InputError("The file is empty: it has no rows.")
    if data.startswith((ZIP_MAGIC, b"PK\x05\x06")):
        return _zip_sheets(data, options, depth)
    if data.startswith(GZIP_MAGIC):
        # A gzip file ends with the size of its content.
        return _packed_sheets(partial(gunzip, data), int.from_bytes(data[-4:], "little"), options, depth)
    if data.startswith(COMPOUND_MAGIC):
        return workbook_sheets(data)
    if data.startswith(SQLITE_MAGIC):
        return geopackage_sheets(data)
    if data.startswith(PARQUET_MAGIC):
        return parquet_sheets(data)
    if is_dbase(data):
        return dbase_sheets(data, options, code_page)
    if is_markup(data):
        return markup_sheets(data, options)
    if refused := refusal_of(data):
        raise refused
    if is_json(data):
        return json_sheets(data, options)
    if is_binary(data, options):
        raise NotReadError("The file is neither text nor a spreadsheet. Save it as CSV or xlsx.")
    return [guarded_sheet(None, partial(_text, data, options), "The text cannot be split into rows.", len(data))]


def _text(data: bytes, options: TextOptions, is_whole: bool) -> Grid:
    limits.check_unpacked(len(data) if is_whole else 0, "The file")
    return read_text(data if is_whole else data[:HEAD_BYTES], options)


def _packed_sheets(unpack: _Unpack, size: int, options: TextOptions, depth: int, code_page: bytes = b"") -> list[Sheet]:
    """Only a file that holds sheets of its own is unpacked to be listed, and none is kept unpacked."""
    if depth > _MOST_NESTING:
        raise InputError("The archives are packed too deeply inside each other. Unpack the table and give it alone.")

    def inner(count: int | None) -> list[Sheet]:
        return _sheets(unpack(count), options, depth + 1, code_page)

    start = unpack(HEAD_BYTES)
    has_sheets = start.startswith(_CONTAINERS) or is_markup(start)
    # How much the first rows need: Parquet keeps its index at the end, and other records can be long.
    needed = None if has_sheets or start.startswith(PARQUET_MAGIC) else HEAD_BYTES
    if is_json(start) or is_dbase(start):
        needed = limits.JSON_RECORD_BYTES

    def load(index: int) -> Grid:
        return inner(None)[index].load()

    def head(index: int) -> list[list[str]]:
        with suppress(InputError):
            return inner(needed)[index].head()
        return []

    listed = inner(None if has_sheets else HEAD_BYTES)
    total = sum(sheet.size for sheet in listed) or 1
    return [
        Sheet(sheet.name, partial(load, index), partial(head, index), size * sheet.size // total, sheet.is_hidden)
        for index, sheet in enumerate(listed)
    ]


def _zip_sheets(data: bytes, options: TextOptions, depth: int) -> list[Sheet]:
    with browse_zip(data) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    if is_document(list(sizes)):
        return workbook_sheets(data)
    names = [name for name, size in sizes.items() if size and _could_be_table(name)]
    limits.check_tables(len(names))
    code_pages = {name.lower().removesuffix(".cpg"): name for name in sizes if name.lower().endswith(".cpg")}
    found: dict[str, list[Sheet]] = {}
    refusals: list[tuple[int, str, InputError]] = []
    unpacked = 0

    def unpack(name: str, count: int | None) -> bytes:
        nonlocal unpacked
        if count is None and name not in found:  # listing must end, however many bombs the zip holds
            limits.check_size(unpacked + sizes[name], limits.UNPACKED_BYTES, "The file, once unpacked,")
            unpacked += sizes[name]
        return read_member(data, name, count)

    for name in names:
        try:
            beside = code_pages.get(name.lower().removesuffix(".dbf"))
            code_page = read_member(data, beside, 100) if beside else b""
            found[name] = _packed_sheets(partial(unpack, name), sizes[name], options, depth, code_page)
        except NotReadError as error:
            refusals.append((sizes[name], name, InputError(str(error))))
        except InputError as error:
            found[name] = [Sheet(None, partial(_refuse, str(error)), list, sizes[name])]
        limits.check_tables(sum(map(len, found.values())))
    if not found and any(".gdb/" in name.lower() or name.lower().endswith(".gdbtable") for name in sizes):
        raise refusal("a file geodatabase (.gdb)", EXPORT_LAYER)
    if not found and any(name.lower().endswith(".kml") for name in sizes):
        raise refusal("KMZ, or zipped KML", EXPORT_LAYER)
    if not found:
        _, name, reason = max(refusals, key=lambda each: each[0], default=(0, "", None))
        largest = f" Its largest member is {name!r}. {reason}" if reason else ""
        raise NotReadError(f"The zip file holds no CSV, text or spreadsheet file.{largest}")
    # Beside a data file, a web page is its read-me.
    found = {name: each for name, each in found.items() if not name.lower().endswith((".htm", ".html"))} or found
    if len(found) == 1:
        return next(iter(found.values()))
    return [
        replace(sheet, name=name if sheet.name is None else f"{name}/{sheet.name}")
        for name, sheets in found.items()
        for sheet in sheets
    ]


def _could_be_table(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/").lower())
    is_litter = path.name.startswith((".", "~$")) or path.name == "thumbs.db" or "__macosx" in path.parts
    return not is_litter and path.suffix not in _SIDE_FILES and not path.parent.name.endswith(".gdb")


def _refuse(message: str) -> NoReturn:
    raise InputError(message)
