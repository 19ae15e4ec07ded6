"""Turns whatever a damaged file makes a parser raise into one plain refusal."""

import sqlite3
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import pyarrow as pa

from spanlife.core.common import InputError
from spanlife.core.reading.formats.grid import Grid, Sheet

DAMAGED_WORKBOOK = "The workbook is damaged, locked with a password, or no spreadsheet at all."
_FAULTS = (ValueError, LookupError, ArithmeticError, OSError, RecursionError, struct.error)
_LIBRARY_FAULTS = (ParseError, ExpatError, sqlite3.Error, pa.ArrowException)


@contextmanager
def damage_reported(message: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _FAULTS + _LIBRARY_FAULTS as error:
        raise InputError(message) from error


def guarded_sheet(
    name: str | None, read: Callable[[bool], Grid], message: str, size: int, is_hidden: bool = False
) -> Sheet:
    """`read` is told whether the whole table is wanted, or its first rows only."""

    def load() -> Grid:
        with damage_reported(message):
            return read(True)

    def head() -> list[list[str]]:
        try:
            with damage_reported(message):
                return read(False).head
        except InputError:
            return []

    return Sheet(name, load, head, size, is_hidden)
