"""Reads the attributes of a GeoPackage's layers, or the tables of any SQLite file, in memory."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats.damage import damage_reported, guarded_sheet
from spanlife.core.reading.formats.grid import Grid, Sheet
from spanlife.core.reading.formats.records import row_batches, typed_grid

SQLITE_MAGIC = b"SQLite format 3\0"
_DAMAGED = "The GeoPackage or SQLite file is damaged or cut short."
_OWN_TABLES = ("sqlite_", "gpkg_", "rtree_", "spatial_ref_sys", "geometry_columns", "spatialite_", "ogr_empty_table")
_SHAPES = ("GEOMETRY", "POINT", "LINESTRING", "POLYGON", "CURVE", "SURFACE", "CIRCULARSTRING", "BLOB")
_MOST_STEPS = 2_000_000_000


def geopackage_sheets(data: bytes) -> list[Sheet]:
    with damage_reported(_DAMAGED), _connect(data) as database:
        # Views and virtual tables run the file's own code, so they are never opened.
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND sql LIKE 'CREATE TABLE%'"
        tables = [str(name) for (name,) in database.execute(query)]
        if "gpkg_contents" in tables:
            query = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial')"
            layers = {str(name).lower() for (name,) in database.execute(query)}
            tables = [name for name in tables if name.lower() in layers and name != "layer_styles"]
        tables = [name for name in tables if not name.startswith(_OWN_TABLES)]
        limits.check_tables(len(tables))
        if not tables:
            raise InputError(
                "The GeoPackage or SQLite file holds no table of attributes. Views and tiles are not read."
            )
        return [guarded_sheet(name, partial(_read, data, name), _DAMAGED, _count(database, name)) for name in tables]


@contextmanager
def _connect(data: bytes) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(":memory:")) as database:
        # A database in memory cannot have a write-ahead log, so the header must not ask for one.
        database.deserialize(data if data[18:20] == b"\1\1" else b"".join([data[:18], b"\1\1", memoryview(data)[20:]]))
        database.text_factory = lambda text: text.decode("utf-8", "replace")
        database.set_progress_handler(lambda: 1, _MOST_STEPS)
        for setting in ("trusted_schema = OFF", "query_only = ON", "temp_store = MEMORY", "cell_size_check = ON"):
            database.execute(f"PRAGMA {setting}")
        yield database


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _count(database: sqlite3.Connection, table: str) -> int:
    try:
        return int(database.execute(f"SELECT count(*) FROM {_quoted(table)}").fetchone()[0])
    except sqlite3.Error:  # a damaged layer must not block another
        return 0


def _read(data: bytes, table: str, is_whole: bool) -> Grid:
    with _connect(data) as database:
        # This list leaves out computed columns, which run the file's own code too.
        columns = database.execute(f"PRAGMA table_info({_quoted(table)})").fetchall()
        names = [str(name) for _, name, kind, *_ in columns if not any(shape in str(kind).upper() for shape in _SHAPES)]
        limits.check_shape(_count(database, table) if is_whole else 0, len(names), limits.RECORD_CELLS)
        query = f"SELECT {', '.join(map(_quoted, names))} FROM {_quoted(table)} NOT INDEXED"
        return typed_grid(names, row_batches(database.execute(query) if names else [], is_whole), limits.RECORD_CELLS)
