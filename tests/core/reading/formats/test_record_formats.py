"""JSON, GeoPackage, dBASE and Parquet."""

import gzip
import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support.files import (
    dbf,
    dbf_of_one_field,
    geojson,
    geopackage,
    parquet,
    saved,
    zipped,
)
from support.sheets import cells, sheets

from spanlife.core.common import InputError
from spanlife.core.reading import limits


def test_geojson_gives_properties_and_the_place_of_points():
    assert cells(geojson()) == [
        ["built", "laid", "longitude", "latitude", "late"],
        ["1970", "-86400000", "8.5", "47", ""],
        ["", "", "", "", "é"],
    ]
    assert cells(geojson(Latitude=1))[0] == ["built", "laid", "Latitude", "late"]


@pytest.mark.parametrize(
    "text",
    [
        '{"fields": [{"name": "a"}], "features": [{"attributes": {"a": 1}, "geometry": {}}, {"attributes": {"a": 2}}]}',
        '\ufeff[{"a": 1}, {"a": 2}]',
        '{"a": 1}\n{"a": 2}\n',
    ],
)
def test_other_shapes_of_json(text):
    assert cells(text.encode()) == [["a"], ["1"], ["2"]]


def test_json_longer_than_its_window():
    found = cells(json.dumps([{"n": n, "pad": "x" * 500} for n in range(9000)]).encode())
    assert [row[0] for row in found[1:]] == list(map(str, range(9000)))


@pytest.mark.parametrize("journal", [b"\1\1", b"\2\2"])
def test_a_geopackage_gives_real_layers_without_geometry(journal):
    data = geopackage()[:18] + journal + geopackage()[20:]
    assert [sheet.name for sheet in sheets(data)] == ['a "b"']
    assert cells(data) == [["fid", "built", "note"], ["1", "1970", "é"], ["2", "", ""]]


def test_a_dbf_leaves_out_deleted_records():
    assert cells(dbf()) == [
        ["NAME", "BUILT", "GONE", "OPEN"],
        ["Brücke", "1970", "2001-02-03", "True"],
        ["", "", "", ""],
        ["b", "1980", "", "False"],
    ]


def test_a_dbf_is_decoded_by_its_cpg_or_else_its_language_byte():
    assert cells(dbf("мост", "cp866", 0x65))[1][0] == "мост"
    sides = {"a.shp": b"\0\0\x27\x0a" + bytes(96), "a.prj": "GEOGCS[]", "a.shp.xml": "<?xml ?>", "a.CPG": "1251"}
    data = zipped({"a.dbf": dbf("мост", "cp1251", 0x65)} | sides)
    assert (len(sheets(data)), cells(data)[1][0]) == (1, "мост")


def test_parquet_gives_its_plain_columns():
    assert cells(parquet()) == [
        ["name", "built", "day", "seen", "cost"],
        ["é", "1970", "1970-05-01", "2001-02-03", "1.25"],
        ["", "", "", "2001-02-03T04:05:00", "2"],
    ]


@pytest.mark.parametrize("make", [geojson, geopackage, dbf, parquet])
def test_typed_formats_say_so_and_have_a_limit(monkeypatch, make):
    assert sheets(make())[0].load().is_typed
    assert cells(gzip.compress(make())) == cells(make())
    monkeypatch.setattr(limits, "PARQUET_CELLS" if make is parquet else "RECORD_CELLS", 3)
    (sheet,) = sheets(make())
    with pytest.raises(InputError, match="limit is 3"):
        sheet.load()


@pytest.mark.parametrize(
    "text",
    [
        '{"bridges": [{"id": "A", "built": 1960}, {"id": "B", "built": 1970}]}',
        '{"hits": {"hits": [{"_source": {"id": "A", "built": 1960}}, {"_source": {"id": "B", "built": 1970}}]}}',
        '{"hits": [{"id": "A", "a": {"b": {"built": 1960}}}, {"id": "B", "a": {"b": {"built": 1970}}}]}',
        '{"wards": [{"bridges": [{"id": "A", "built": 1960}]}, {"bridges": [{"id": "B", "built": 1970}]}]}',
    ],
)
def test_records_are_found_wherever_a_json_file_keeps_them(text):
    assert set(zip(*cells(text.encode()), strict=True)) == {("id", "A", "B"), ("built", "1960", "1970")}


def test_a_dbf_gives_varchars_and_long_text():
    assert cells(dbf_of_one_field("V", 6, b"iron \4", b"timber")) == [["NOTE"], ["iron"], ["timber"]]
    assert cells(dbf_of_one_field("V", 60, (b"x" * 48).ljust(59) + bytes([48])))[1] == ["x" * 48]
    assert cells(dbf_of_one_field("C", 512, b"y" * 300))[1] == ["y" * 300]


@pytest.mark.parametrize(
    ("frequency", "shown"),
    [("Y", "1888"), ("Q", "1888-04-01"), ("2M", "1888-05-01"), ("W", "1888-05-07"), ("h", "1888-05-09 06:00")],
)
def test_periods_in_parquet_are_dates(frequency, shown):
    frame = pd.DataFrame({"built": pd.PeriodIndex(["1888-05-09 06:00", None], freq=frequency)})
    assert cells(saved(frame.to_parquet)) == [["built"], [shown], [""]]


def test_periods_written_by_an_older_pandas():
    labels = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "A-DEC"}'}
    counts = pa.table([[-20]], schema=pa.schema([pa.field("built", pa.int64(), metadata=labels)]))
    assert cells(saved(lambda file: pq.write_table(counts, file))) == [["built"], ["1950"]]
