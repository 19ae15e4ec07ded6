"""Finds the tags of a sheet's XML with NumPy. A parser makes several Python objects a cell, which takes minutes."""

import html
import re
from collections.abc import Callable, Iterator
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Ints
from spanlife.core.reading import limits

_LONGEST_ELEMENT = 32 * limits.MEGABYTE
_LOWER_CASE_BIT = 0x20
_PADDING = b"<" + bytes(15)
_PREFIX = rb"[^\s<>:/!?]+:"
# A writer has shown all its namespace prefixes within so many tags.
_TELLING_TAGS = 100
_ESCAPE = re.compile(r"&(#?\w+);|_x(00[0-9A-Fa-f]{2})_")


def tag_blocks(
    stream: IO[bytes], parent: bytes, child: bytes, after: Callable[[bytes], None] = lambda block: None
) -> Iterator["Tags"]:
    """The content of `parent`, in blocks of whole `child` elements. They start small, for those who stop early.

    `after` is given what follows `parent`, in blocks of whole tags.
    """
    size = 1 << 16
    pending = stream.read(size)
    while not (opening := re.search(rb"<(?:%b)?%b(?:\s[^<>]*)?/?>" % (_PREFIX, parent), pending)):
        if not (more := stream.read(size)):
            raise ValueError("the element is missing")
        pending = pending[-4096:] + more
    if opening[0].endswith(b"/>"):
        return
    prefixes = set(re.findall(b"<(%b)" % _PREFIX, pending[opening.start() :])[:_TELLING_TAGS])
    pending = _without(prefixes, pending[opening.end() :])
    while (end := pending.find(b"</" + parent)) < 0:
        # Before a start tag, since an empty element has no end tag.
        if (cut := pending.rfind(b"<" + child)) > 0:
            yield Tags(pending[:cut])
            pending = pending[cut:]
        size = min(2 * size, 2 * limits.MEGABYTE)
        if len(pending) > _LONGEST_ELEMENT or not (more := stream.read(size)):
            raise ValueError("the element does not end")
        pending = _without(prefixes, pending + more)
    yield Tags(pending[:end])
    # The checksum is tested only at the end of a member.
    pending = pending[end:]
    while more := stream.read(size):
        whole, _, rest = (pending + more).rpartition(b">")
        after(whole)
        pending = rest[-4096:]
    after(pending)


def _without(prefixes: set[bytes], block: bytes) -> bytes:
    for prefix in prefixes:
        block = block.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
    return block


class Tags:
    """A tag is known by its number in the block."""

    def __init__(self, block: bytes) -> None:
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n")
        if b"!" in block and b"<!" in block:
            block = re.sub(rb"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:]]>|\Z)", _escaped, block)
        self._block = block + _PADDING
        self._bytes = np.frombuffer(self._block, np.uint8)
        self._starts = np.flatnonzero(self._bytes == ord("<"))
        self._initials = self._bytes[self._starts + 1]
        self._ends = np.append(np.flatnonzero(self._bytes == ord(">")), len(block))
        if len(self._ends) != len(self._starts):  # a bare > is allowed in text
            self._ends = self._ends[np.searchsorted(self._ends, self._starts)]
        self._equals = np.flatnonzero(self._bytes == ord("="))
        self._keys = self._bytes[self._equals - 1]
        # XML allows spaces before the sign.
        for _ in range(8):
            if not (spaced := (self._keys <= 32) & (self._equals > 1)).any():
                break
            self._equals[spaced] -= 1
            self._keys = self._bytes[self._equals - 1]

    def named(self, name: bytes) -> Ints:
        tags = np.flatnonzero(self._initials == name[0])
        for place, letter in enumerate(name[1:], 2):
            tags = tags[self._bytes[self._starts[tags] + place] == letter]
        after = self._bytes[self._starts[tags] + len(name) + 1]
        found: Ints = tags[(after <= 32) | (after == ord(">")) | (after == ord("/"))]
        return found

    def attribute(self, tags: Ints, letter: str) -> Ints:
        """Where the value of a one-letter attribute starts in each tag. Without one, a place that holds zeros."""
        places = np.full(len(tags), len(self._bytes) - 14)
        equals = self._equals[self._keys == ord(letter)]
        if len(tags) and len(equals):
            equals = equals[self._bytes[equals - 2] <= 32]
            owners = np.searchsorted(self._starts[tags], equals) - 1
            inside = (owners >= 0) & (equals < self._ends[tags[owners]])
            quotes = equals[inside] + 1
            while (early := ~np.isin(self._bytes[quotes], (0, 34, 39))).any():
                quotes += early
            places[owners[inside]] = quotes + 1
        return places

    def byte(self, places: Ints) -> Ints:
        return self._bytes[places].astype(np.int32)

    def count(self, places: Ints, letters: bool = False) -> tuple[Ints, Ints]:
        """The whole number at each place, in digits or in a column's letters, and the place after it."""
        first, base = (ord("a"), 26) if letters else (ord("0"), 10)
        numbers, places = np.zeros(len(places), np.int64), places.copy()
        for _ in range(4 if letters else 9):
            found = self._bytes[places]
            digits = (found | _LOWER_CASE_BIT if letters else found) - np.uint8(first)
            if not (going := digits < base).any():
                break
            numbers = np.where(going, numbers * base + digits + letters, numbers)
            places += going
        return numbers, places

    def text(self, tags: Ints) -> pa.Array:
        """What stands between each tag and the next."""
        starts, stops = self._ends[tags] + 1, self._starts[tags + 1]
        stops = np.where(self._bytes[starts - 2] == ord("/"), starts, stops)
        offsets = np.append(np.column_stack([starts, stops]), len(self._block)).astype(np.int32)
        if (np.diff(offsets) < 0).any():
            raise ValueError("a tag does not close")
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(self._block)]
        spans = pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)
        text = spans.take(np.arange(0, len(spans), 2)).cast(pa.string())
        if b"&" in self._block or b"_" in self._block:
            escaped = pc.match_substring_regex(text, "&|_x00")
            plain = [_ESCAPE.sub(_unescaped, each) for each in text.filter(escaped).to_pylist()]
            text = pc.replace_with_mask(text, escaped, pa.array(plain, pa.string()))
        return text

    def strings(self, owners: Ints) -> pa.Array:
        """Each owner's runs of text, joined, without the phonetic guides of Japanese."""
        runs = self.named(b"t")
        runs = runs[np.searchsorted(self.named(b"rPh"), runs) == np.searchsorted(self.named(b"/rPh"), runs)]
        offsets = np.append(np.searchsorted(runs, owners), len(runs)).astype(np.int32)
        return pc.binary_join(pa.ListArray.from_arrays(offsets, self.text(runs)), "")


def _escaped(section: re.Match[bytes]) -> bytes:
    return (section[1] or b"").replace(b"&", b"&amp;").replace(b"<", b"&lt;")


def _unescaped(escape: re.Match[str]) -> str:
    return html.unescape(escape[0]) if escape[1] else chr(int(escape[2], 16))
