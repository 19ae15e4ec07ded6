"""Opens gzip and zip files without letting them fill the memory."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from spanlife.core.common import InputError
from spanlife.core.tables import limits

ZIP_MAGIC = b"PK\x03\x04"
_GZIP_MAGIC = b"\x1f\x8b"
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError, OverflowError)


@contextmanager
def open_zip(data: bytes, what: str = "The file") -> Iterator[zipfile.ZipFile]:
    """Python stops reading a member at its declared size, so the declared sizes bound the memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_size(size, limits.UNPACKED_BYTES, f"{what}, once unpacked,")
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{what} is damaged, cut short or locked with a password, and cannot be unpacked.") from None


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP_MAGIC):
        return data.startswith(b"\xd0\xcf\x11\xe0")
    with open_zip(data) as archive:
        return any(name in ("[Content_Types].xml", "content.xml") for name in archive.namelist())


def unpack(data: bytes, member: str | None) -> tuple[bytes, tuple[str, ...]]:
    """The table inside an archive, and the names to choose from if there are several. Other files pass through."""
    limits.check_size(len(data), limits.FILE_BYTES, "The file")
    if data.startswith(_GZIP_MAGIC):
        return _gunzip(data), ()
    if not data.startswith(ZIP_MAGIC) or is_workbook(data):
        return data, ()
    with open_zip(data) as archive:
        names = [name for name in archive.namelist() if _is_table(PurePosixPath(name))]
        if not names:
            raise InputError("The zip file holds no CSV, text or spreadsheet file.")
        names.sort(key=lambda name: (name != member, -archive.getinfo(name).file_size))
        with archive.open(names[0]) as stream:
            return stream.read(archive.getinfo(names[0]).file_size), tuple(names) if len(names) > 1 else ()


def _is_table(path: PurePosixPath) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith((".", "~$"))


def _gunzip(data: bytes) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while unpacked.tell() <= limits.UNPACKED_BYTES and (block := stream.read(16 * limits.MEGABYTE)):
                unpacked.write(block)
    except _DAMAGE:
        raise InputError("The gzip file is damaged or cut short, and cannot be unpacked.") from None
    limits.check_size(unpacked.tell(), limits.UNPACKED_BYTES, "The file, once unpacked,")
    return unpacked.getvalue()
