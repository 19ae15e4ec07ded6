"""Turns whatever a damaged file makes a parser raise into one plain refusal."""

import lzma
import sqlite3
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from xml.parsers.expat import ExpatError

import pyarrow as pa

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.grid import Grid, Sheet

DAMAGED_WORKBOOK = "The workbook is damaged, locked with a password, or no spreadsheet at all."
LOCKED_WORKBOOK = "The workbook is locked with a password. Save a copy without one."
_FAULTS = (ValueError, LookupError, ArithmeticError, OSError, EOFError, RuntimeError, struct.error)
_LIBRARY_FAULTS = (ExpatError, sqlite3.Error, pa.ArrowException, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@contextmanager
def damage_reported(message: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _FAULTS + _LIBRARY_FAULTS as error:
        raise InputError(message) from error


def check_text(size: int) -> None:
    limits.check_unpacked(size, "The table's text, once unpacked,")


def guarded_sheet(
    name: str | None, read: Callable[[bool], Grid], message: str, size: int, is_hidden: bool = False
) -> Sheet:
    """`read` is told whether the whole table is wanted, or its first rows only."""

    def load() -> Grid:
        with damage_reported(message):
            return read(True)

    def head() -> list[list[str]]:
        with suppress(InputError), damage_reported(message):
            return read(False).head
        return []

    return Sheet(name, load, head, size, is_hidden)
