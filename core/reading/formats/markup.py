"""Tells apart the two kinds of markup that asset systems export under the name .xls."""

import re
from collections.abc import Callable

from spanlife.core.reading.formats.grid import Sheet, TextOptions
from spanlife.core.reading.formats.html_tables import html_sheets
from spanlife.core.reading.formats.refusals import markup_opening
from spanlife.core.reading.formats.xml_workbook import xml_workbook_sheets


def markup_reader(start: bytes) -> Callable[[bytes, TextOptions], list[Sheet]] | None:
    """From a file's first bytes. None for other XML, whose descriptions may hold tables of their own."""
    text = markup_opening(start)
    if re.search(r"<(\w+:)?workbook\s[^>]*office:spreadsheet", text):
        return xml_workbook_sheets
    is_html = re.search(r"(?s)<!doctype html|<html|^<(head|meta|style|body)\b|<table[\s>].*<t[rdh][\s>]", text)
    return html_sheets if is_html and not re.search(r"<kml\b|opengis\.net", text) else None
