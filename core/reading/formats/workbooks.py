"""Tells the kinds of workbook apart, and from the documents that share their containers."""

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import browse_zip
from spanlife.core.reading.formats.compound import COMPOUND_MAGIC, CompoundFile
from spanlife.core.reading.formats.damage import DAMAGED_WORKBOOK, damage_reported
from spanlife.core.reading.formats.grid import Sheet
from spanlife.core.reading.formats.ods import CONTENT, ods_sheets
from spanlife.core.reading.formats.package import linked, links
from spanlife.core.reading.formats.refusals import COPY_TABLE, refusal
from spanlife.core.reading.formats.xls import xls_sheets
from spanlife.core.reading.formats.xlsb import xlsb_sheets
from spanlife.core.reading.formats.xlsx import xlsx_sheets


def is_document(names: list[str]) -> bool:
    """Whether a zip with these members is one office document."""
    return "[Content_Types].xml" in names or CONTENT in names


def workbook_sheets(data: bytes) -> list[Sheet]:
    with damage_reported(DAMAGED_WORKBOOK):
        sheets = _compound(data) if data.startswith(COMPOUND_MAGIC) else _zipped(data)
    limits.check_tables(len(sheets))
    if not sheets:
        raise InputError(DAMAGED_WORKBOOK)
    return sheets


def _compound(data: bytes) -> list[Sheet]:
    file = CompoundFile(data)
    if "worddocument" in file:
        raise refusal("a Word document", COPY_TABLE)
    if "encryptedpackage" in file:
        raise InputError("The workbook is locked with a password. Save a copy without one.")
    return xls_sheets(file.read("workbook" if "workbook" in file else "book"))


def _zipped(data: bytes) -> list[Sheet]:
    with browse_zip(data, "The workbook") as archive, damage_reported(DAMAGED_WORKBOOK):
        names = archive.namelist()
        if CONTENT in names:
            if "mimetype" in names and b"spreadsheet" not in archive.open("mimetype").read(100):
                raise refusal("an OpenDocument text or presentation", COPY_TABLE)
            return ods_sheets(data, archive)
        for folder, kind in (("word/", "a Word document"), ("ppt/", "a PowerPoint presentation")):
            if any(name.startswith(folder) for name in names):
                raise refusal(kind, COPY_TABLE)
        main = "xl/workbook.xml" if "xl/workbook.xml" in names else linked(links(archive, ""), "officeDocument") or ""
        return (xlsb_sheets if main.endswith(".bin") else xlsx_sheets)(data, archive, main)
