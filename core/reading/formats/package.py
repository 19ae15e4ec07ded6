"""Opens the parts of a zipped workbook, follows the links between them, and parses XML."""

import io
import posixpath
import zipfile
from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import open_member
from spanlife.core.reading.formats.encodings import declared_encoding, detect_encoding, utf8_stream

_MOST_ELEMENTS = 500_000
# No spreadsheet nests its elements so far.
_DEEPEST = 1000

Links = dict[str, tuple[str, str]]
"""By its id, the kind of each link and the part that it leads to."""


def part_name(name: str) -> str:
    """Writers differ in the case of names, and in their slashes."""
    return name.replace("\\", "/").lower().lstrip("/")


class Package:
    """Its parts go by their `part_name`. It is all in memory, so it need not be closed."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {part_name(member.filename): member for member in self._archive.infolist()}

    def open(self, part: str, is_whole: bool = True) -> IO[bytes]:
        return open_member(self._archive, self.parts[part].filename, is_whole)

    def open_xml(self, part: str, is_whole: bool = True) -> IO[bytes]:
        """As UTF-8, whatever it was written in."""
        first_tag = self.open(part, is_whole).read(200).partition(b">")[0]
        encoding, _ = detect_encoding(first_tag, None, declared_encoding(first_tag))
        stream = self.open(part, is_whole)
        return stream if encoding == "utf-8" else utf8_stream(stream, encoding)

    def elements(self, part: str, *paths: str) -> dict[str, list[dict[str, str]]]:
        """The attributes of the elements at each `parent/child`."""
        found: dict[str, list[dict[str, str]]] = {path: [] for path in paths}

        def keep(path: list[str], attributes: dict[str, str]) -> None:
            if (kept := found.get("/".join(path[-2:]))) is not None:
                kept.append(attributes)
                if len(kept) > _MOST_ELEMENTS:
                    raise ValueError("too many elements")

        limits.check_size(self.parts[part].file_size, 100 * limits.MEGABYTE, "The workbook's index, once unpacked,")
        xml_parser(keep).ParseFile(self.open_xml(part))
        return found

    def links(self, part: str) -> Links:
        folder, file = posixpath.split(part)
        index, path = posixpath.join(folder, "_rels", f"{file}.rels"), "Relationships/Relationship"
        found = {}
        for link in self.elements(index, path)[path]:
            target = part_name(posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/"))))
            if target in self.parts:
                found[link["Id"]] = (link["Type"].rpartition("/")[2], target)
        return found


def linked(found: Links, kind: str) -> str | None:
    return next((part for role, part in found.values() if role == kind), None)


def xml_parser(
    on_open: Callable[[list[str], dict[str, str]], None],
    on_close: Callable[[list[str]], None] = lambda path: None,
    on_text: Callable[[str], None] | None = None,
) -> expat.XMLParserType:
    """For UTF-8. The handlers get the tags from the root down. Names lose their prefixes, which each writer chooses."""
    path: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        path.append(name.rpartition(":")[2])
        if len(path) > _DEEPEST:
            raise ValueError("the elements nest too deeply")
        on_open(path, {key.rpartition(":")[2]: value for key, value in attributes.items() if key[:6] != "xmlns:"})

    def end(name: str) -> None:
        on_close(path)
        path.pop()

    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares entities, and they could multiply its text")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, on_text
    parser.EntityDeclHandler, parser.buffer_text = refuse, True
    return parser
