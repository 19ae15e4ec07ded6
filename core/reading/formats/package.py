"""Follows the links between the parts of an xlsx or xlsb file."""

import posixpath
import zipfile
from typing import NamedTuple
from xml.parsers import expat

from spanlife.core.reading import limits
from spanlife.core.reading.formats.archives import open_member

_MOST_ELEMENTS = 500_000


class Link(NamedTuple):
    kind: str
    part: str


def elements(archive: zipfile.ZipFile, part: str, *paths: str) -> dict[str, list[dict[str, str]]]:
    """The attributes of the elements at each `parent/child`, all without their prefixes."""
    found: dict[str, list[dict[str, str]]] = {path: [] for path in paths}
    parents = [""]

    def start(name: str, attributes: dict[str, str]) -> None:
        parents.append(name.rpartition(":")[2])
        if (kept := found.get("/".join(parents[-2:]))) is not None:
            kept.append({key.rpartition(":")[2]: value for key, value in attributes.items()})
        if len(parents) + len(kept or ()) > _MOST_ELEMENTS:
            raise ValueError("too many elements")

    limits.check_size(archive.getinfo(part).file_size, 100 * limits.MEGABYTE, "The workbook's index, once unpacked,")
    parser = strict_parser()
    parser.StartElementHandler, parser.EndElementHandler = start, lambda name: parents.pop()
    with open_member(archive, part) as stream:
        parser.ParseFile(stream)
    return found


def strict_parser() -> expat.XMLParserType:
    """No workbook declares entities, and they could multiply its text."""

    def refuse(*_: object) -> None:
        raise ValueError("an entity is declared")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.buffer_text = refuse, True
    return parser


def links(archive: zipfile.ZipFile, part: str) -> dict[str, Link]:
    """By their ids. Writers differ in the case of names, and in their slashes."""
    names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    folder, file = posixpath.split(part.replace("\\", "/"))
    index, path = names[posixpath.join(folder, "_rels", f"{file}.rels").lower()], "Relationships/Relationship"
    found = {}
    for link in elements(archive, index, path)[path]:
        target = posixpath.normpath(posixpath.join(folder, link["Target"].replace("\\", "/"))).lstrip("/")
        if target.lower() in names:
            found[link["Id"]] = Link(link["Type"].rpartition("/")[2], names[target.lower()])
    return found


def linked(found: dict[str, Link], kind: str) -> str | None:
    return next((link.part for link in found.values() if link.kind == kind), None)
