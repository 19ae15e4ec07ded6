"""Tells the kinds of workbook apart, and from the documents that share their containers."""

import io
from struct import unpack_from

import olefile

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, LOCKED_WORKBOOK, damage_reported
from spanlife.core.reading.formats.grid import Sheet
from spanlife.core.reading.formats.ods import CONTENT, ods_sheets
from spanlife.core.reading.formats.package import Package, linked, part_name
from spanlife.core.reading.formats.refusals import COPY_TABLE, refusal
from spanlife.core.reading.formats.xls import xls_sheets
from spanlife.core.reading.formats.xlsb import xlsb_sheets
from spanlife.core.reading.formats.xlsx import xlsx_sheets

COMPOUND_MAGIC = b"\xd0\xcf\x11\xe0"


def is_document(names: list[str]) -> bool:
    """Whether a zip with these members is one office document."""
    return any(part_name(name) in ("[content_types].xml", CONTENT) for name in names)


def workbook_sheets(data: bytes) -> list[Sheet]:
    with damage_reported(DAMAGED_WORKBOOK):
        sheets = _compound(data) if data.startswith(COMPOUND_MAGIC) else _zipped(Package(data))
    limits.check_tables(len(sheets))
    if not sheets:
        raise InputError(DAMAGED_WORKBOOK)
    return sheets


def _compound(data: bytes) -> list[Sheet]:
    """Only the streams at the top count: those in folders belong to embedded objects."""
    # olefile believes the sizes that a file states, and would follow a loop of sectors until it had read as much.
    sector_shift, table_sectors, small_table_sectors = unpack_from("<30xH12xI16xI", data)
    if sector_shift not in (9, 12) or max(table_sectors, small_table_sectors) << sector_shift > len(data):
        raise InputError(DAMAGED_WORKBOOK)
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        if file.exists("WordDocument"):
            raise refusal("a Word document", COPY_TABLE)
        if file.exists("EncryptedPackage"):
            raise InputError(LOCKED_WORKBOOK)
        name = "Workbook" if file.exists("Workbook") else "Book"
        if file.get_type(name) != olefile.STGTY_STREAM or max(file.get_size(name), file.root.size) > len(data):
            raise InputError(DAMAGED_WORKBOOK)
        return xls_sheets(file.openstream(name).read())


def _zipped(package: Package) -> list[Sheet]:
    if CONTENT in package.parts:
        if "mimetype" in package.parts and b"spreadsheet" not in package.open("mimetype").read(100):
            raise refusal("an OpenDocument text or presentation", COPY_TABLE)
        return ods_sheets(package)
    for folder, kind in (("word/", "a Word document"), ("ppt/", "a PowerPoint presentation")):
        if any(part.startswith(folder) for part in package.parts):
            raise refusal(kind, COPY_TABLE)
    main = "xl/workbook.xml"
    if main not in package.parts:
        main = linked(package.links(""), "officeDocument") or ""
    return xlsb_sheets(package, main) if main.endswith(".bin") else xlsx_sheets(package, main)
