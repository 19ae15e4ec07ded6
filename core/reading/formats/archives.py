"""Opens gzip and zip files without letting them fill the memory."""

import gzip
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import damage_reported

ZIP_MAGIC = b"PK\x03\x04"
GZIP_MAGIC = b"\x1f\x8b"


@contextmanager
def browse_zip(data: bytes, what: str = "The file") -> Iterator[zipfile.ZipFile]:
    """With no limit on the whole, so that a huge member does not block another. Read with `open_member`."""
    message = f"{what} is damaged, cut short or locked with a password, and cannot be unpacked."
    with damage_reported(message), zipfile.ZipFile(io.BytesIO(data)) as archive:
        yield archive


def open_member(archive: zipfile.ZipFile, name: str, is_whole: bool) -> IO[bytes]:
    """The limit applies to a member that will be read to its end."""
    if is_whole:
        limits.check_unpacked(archive.getinfo(name).file_size)
    return archive.open(name)


def read_member(data: bytes, name: str, count: int | None = None) -> bytes:
    """A zip's member, or its first `count` bytes."""
    with browse_zip(data) as archive, open_member(archive, name, count is None) as stream:
        return stream.read(archive.getinfo(name).file_size if count is None else count)


def gunzip(data: bytes, count: int | None = None) -> bytes:
    """A gzip file's content, or its first `count` bytes."""
    unpacked = io.BytesIO()
    message = "The gzip file is damaged or cut short, and cannot be unpacked."
    with damage_reported(message), gzip.open(io.BytesIO(data)) as stream:
        if count is not None:
            return stream.read(count)
        # Its stated size may be wrong, so it is judged as it grows.
        while block := stream.read(16 * limits.MEGABYTE):
            limits.check_unpacked(unpacked.tell() + len(block))
            unpacked.write(block)
    return unpacked.getvalue()
