"""Each format gives the cells that were put in it, on small invented files."""

import contextlib
import datetime
import gzip
import io
import json
import random
import struct

import pytest
import xlsxwriter
import xlwt
from support.data import table
from support.files import (
    DAY,
    dbf,
    geojson,
    geopackage,
    ods,
    parquet,
    unzipped,
    with_sheet,
    xls,
    xlsb,
    xlsx,
    zipped,
)

from spanlife.core.common import InputError
from spanlife.core.tables import limits
from spanlife.core.tables.formats.grid import HEAD_ROWS, TextOptions
from spanlife.core.tables.formats.sheets import list_sheets


def sheets(data, **options):
    return list_sheets(data, TextOptions(**options))


def cells(data, index=0, **options):
    sheet = sheets(data, **options)[index]
    grid = sheet.load()
    assert sheet.head() == grid.head
    rows = zip(grid.rows, zip(*(column.to_pylist() for column in grid.cells.columns), strict=True), strict=True)
    return [list(row) for _, row in sorted(rows)]


@pytest.mark.parametrize("make", [xlsx, xls, ods, xlsb])
def test_a_workbook_gives_its_values_errors_and_hidden_sheets(make):
    unknown = "#N/A" if make is xlsb else "#FORMULA!"
    assert cells(make()) == [["a & <b>", "1970", "1.2340", "1970-05-01", "True"], ["橋", "#REF!", unknown, "", "-0.5"]]
    assert cells(make(), 1) == [["", ""], ["", "old"]]
    assert [(sheet.name, sheet.is_hidden) for sheet in sheets(make())] == [("Mains", False), ("Old", True)]


def test_an_xlsx_sheet_may_use_prefixes_runs_and_no_addresses():
    rows = (
        "<x:row><x:c t = 'inlineStr'><x:is><x:r><x:t>a r=\"9\"> </x:t></x:r><x:r><x:t><![CDATA[<b>]]></x:t></x:r>"
        "<x:rPh><x:t>guide</x:t></x:rPh></x:is></x:c><x:c/><x:c><x:v>1.97E3</x:v></x:c></x:row><!-- <x:row> -->"
        '<x:row r="3"><x:c t="str"><x:f>A1</x:f><x:v/></x:c><x:c t="str"><x:f t="shared"/></x:c>'
        '<x:c t="e"><x:f>1/0</x:f><x:v>#DIV/0!</x:v></x:c></x:row>'
    )
    assert cells(with_sheet(f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>")) == [
        ['a r="9"> <b>', "", "1970"],
        ["", "", ""],
        ["", "#FORMULA!", "#DIV/0!"],
    ]


def written(rows, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for top, row in enumerate(rows):
            sheet.write_row(top, 0, row)
    return file.getvalue()


def test_the_zero_that_a_library_stores_for_a_formula_is_no_value():
    assert cells(written([[0, "=1970+1"]])) == [["0", "#FORMULA!"]]


def test_dates_may_count_from_1904():
    data = written([[DAY, datetime.time(6, 30)]], date_1904=True, default_date_format="yyyy-mm-dd hh:mm")
    assert cells(data) == [["1970-05-01", "06:30:00"]]


def test_an_xls_formula_that_gave_an_empty_string_stays_blank():
    data = xls([[xlwt.Formula("1"), xlwt.Formula("2")]])
    assert cells(data.replace(b"\3\0\0\0\0\0\xff\xff", struct.pack("<d", 1970), 1)) == [["1970"]]


@pytest.mark.parametrize("make", [written, xls])
def test_a_long_sheet_keeps_every_row_and_string(make):
    rows = [[f"{'橋' * (n % 3)}bridge {n}", n, "x" * (n % 40 + 1)] for n in range(6000)]
    assert cells(make(rows)) == [list(map(str, row)) for row in rows]
    assert len(sheets(make(rows))[0].head()) == HEAD_ROWS


@pytest.mark.parametrize("data", [xlsx(XFD1048576=1), ods(10**8)], ids=["xlsx", "ods"])
def test_a_huge_sheet_blocks_neither_another_nor_its_own_head(data):
    small, huge = sheets(data)
    assert (small.load().cells.shape, huge.head()[1]) == ((2, 5), ["", "old"])
    with pytest.raises(InputError, match="limit"):
        huge.load()


@pytest.mark.parametrize(
    "data",
    [
        written([["x" * 30_000]] * 100),
        xls([["x" * 30_000]] * 100),
        parquet({"a": ["x" * 30_000] * 100}),
        parquet({"a": ["x" * 30_000] * 100}, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"),
    ],
    ids=range(4),
)
def test_a_shared_text_counts_once_for_every_cell(monkeypatch, data):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match="text, once unpacked"):
        sheets(data)[0].load()


def html():
    return (
        '<meta charset="windows-1251"><table><tr><td>Menu<td><table><thead><tr><th colspan=2>a &amp; <b>b</b></th>'
        "<th>мост<br>name</thead><tr><td>1970<sup>[3]</sup><td>&nbsp;<script>1</script><td>10<sup>6</sup>"
        "</table></table>"
    ).encode("cp1251")


def old_xml():
    def cell(kind, text, more=""):
        return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data><Comment><Data>aside</Data></Comment></Cell>'

    first = cell("String", "a <B>&amp;</B> 橋", 'ss:MergeAcross="1"') + cell("Number", 1.234) + cell("Boolean", 1)
    third = (
        cell("Error", "#REF!") + '<Cell ss:Formula="=1"/>' + cell("DateTime", "1970-05-01T00:00:00.000", 'ss:Index="4"')
    )
    return (
        '<?xml version="1.0" encoding="Shift_JIS"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f'<Worksheet ss:Name="Mains"><Table><Row>{first}</Row><Row ss:Index="3">{third}</Row></Table></Worksheet>'
        '<Worksheet ss:Name="Old"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>'
        "</Workbook>"
    ).encode("cp932")


def test_each_table_of_an_html_export_is_a_sheet():
    assert cells(html()) == [["Menu"]]
    assert cells(html(), 1) == cells(gzip.compress(html()), 1) == [["a & b", "", "мост name"], ["1970[3]", "", "10^6"]]
    assert len(sheets(zipped({"data.csv": "a\n1\n", "readme.html": html()}))) == 1


@pytest.mark.parametrize(
    "opening", ["<h2>Bridges</h2>", "<font size=2><br>", "<!-- export -->", '<?xml version="1.0"?>']
)
def test_an_html_export_may_open_with_any_tag(opening):
    assert cells(f"{opening}<table border=1><tr><td>a<td>b</table>".encode()) == [["a", "b"]]


def test_an_html_export_that_was_cut_short_is_refused():
    with pytest.raises(InputError, match="rows may be missing"):
        sheets(html()[:-20])


def test_an_xml_workbook_gives_its_values_errors_and_hidden_sheets():
    assert cells(old_xml(), encoding="cp932") == [
        ["a & 橋", "", "1.2340", "True"],
        ["", "", "", ""],
        ["#REF!", "#FORMULA!", "", "1970-05-01"],
    ]
    assert [(sheet.name, sheet.is_hidden) for sheet in sheets(old_xml())] == [("Mains", False), ("Old", True)]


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


def test_a_zip_lists_whatever_could_be_a_table():
    litter = {"__MACOSX/a.dat": "x", "map.png": b"\x89PNG", "guide.pdf": "%PDF", "tool": bytes(range(32)), "dir/": ""}
    data = zipped({"a.dat": "a,b\n1,2\n", "b": gzip.compress(b"c\n3\n"), "in/c.xlsx": xlsx()} | litter)
    assert [sheet.name for sheet in sheets(data)] == ["a.dat", "b", "in/c.xlsx/Mains", "in/c.xlsx/Old"]
    assert (cells(data, 1), cells(data, 3)[1], sheets(data)[3].is_hidden) == ([["c"], ["3"]], ["", "old"], True)
    assert [sheet.name for sheet in sheets(zipped({"c.xlsx": xlsx()} | litter))] == ["Mains", "Old"]


def test_a_huge_member_does_not_block_another(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    huge, small = sheets(zipped({"huge.csv": "a\n" * 100, "small.csv": "a\n1\n"}))
    assert (huge.head()[0], small.load().cells.shape) == (["a"], (2, 1))
    with pytest.raises(InputError, match="once unpacked"):
        huge.load()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"\0\0\x27\x0a" + bytes(96), r"shapefile.*\.dbf"),
        (zipped({"a.shp": b"\0\0\x27\x0a" + bytes(96)}), r"shapefile.*\.dbf"),
        (b"\0\1\0\0Standard ACE DB", "Access"),
        (zipped({"a.gdb/a00000001.gdbtable": "x", "a.gdb/gdb": "x"}), "geodatabase"),
        (b'<?xml version="1.0"?><kml>', "KML"),
        (zipped({"doc.kml": "<kml>"}), "KMZ"),
        ("<html><p>Sign in".encode("utf-16"), "HTML with no table"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (b"%PDF-1.7", "PDF"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"TDSm\x0e\0", "TDMS"),
        (gzip.compress(b"RDX3\nX\n"), "R data"),
        (b'{"a": 1}', "no list of records"),
    ],
    ids=range(14),
)
def test_a_format_that_is_not_read_is_named(data, name):
    with pytest.raises(InputError, match=name):
        sheets(data)[0].load()


@pytest.mark.parametrize(
    ("text", "separator", "last"),
    [
        ("id,spans (a;b),built\nA,9;,1961\nB,9;8;,1962\nC,9;8;,1963\n", None, ["C", "9;8;", "1963"]),
        ("id;length\nA;1,5\nB;2,5\nC;3,5\n", None, ["C", "3,5"]),
        ("id;length;gone\nA;1,5\nB;2,5;1990\nC;3,5\nD;4,5;1991\n", None, ["D", "4,5", "1991"]),
        ("A;1,5\nB;2,5\n", None, ["B", "2,5"]),
        ("a,b,c\n'x',1,'y'\n'Parks, Woods',2,'Peck's'\n", None, ["Parks, Woods", "2", "Peck's"]),
        ("a,b,c\n'x',1,'y'\n'z',2,Farmers'\n", None, ["z", "2", "Farmers'"]),
        ("a,b\nx,1\ny,2\nz,3\n'Parks, Woods',4\n", None, ["Parks, Woods", "4"]),
        ("a,b,c\nx,1,y\n't Zand,2,Farmers'\n", None, ["'t Zand", "2", "Farmers'"]),
        ("a:b\n1,5:2,5\n", ":", ["1,5", "2,5"]),
        ("a¦b\nx¦y\n", "¦", ["x", "y"]),
        ("  a   b\n  x y\n", " ", ["x", "y"]),
    ],
)
def test_text_is_split_by_its_content_or_as_told(text, separator, last):
    assert cells(text.encode(), separator=separator)[-1] == last


@pytest.mark.parametrize(("lines", "rows"), [(30, 5), (80, 500), (300, 20)])
@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_long_preamble_does_not_set_the_width(lines, rows, separator):
    text = "gain,2\n" * lines + "time,g1,g2,g3\n" + "0.1,1,2,3\n" * rows
    grid = sheets(text.replace(",", separator).encode())[0].load()
    assert (grid.cells.shape, grid.head[lines]) == ((lines + rows + 1, 4), ["time", "g1", "g2", "g3"])


def spoil(data, pick):
    data = bytearray(data)
    for _ in range(pick.choice([1, 2, 10])):
        at = pick.randrange(len(data) or 1)
        patch = pick.choice([pick.randbytes(1), pick.randbytes(4), b"\0", b"\xff\xff", b"<", b'"', b"9", b"'"])
        data[at : at + pick.choice([len(patch)] * 5 + [0, 9])] = patch
    return bytes(data[: pick.choice([None] * 9 + [pick.randrange(len(data) or 1)])])


def text():
    return b"title\n'a';b;c\n" + b"'x;y';1,5;\"z\"\n" * 5


def bundle():
    return zipped({"a.dbf": dbf(), "a.cpg": "1252", "b.gz": gzip.compress(text(), mtime=0)})


@pytest.mark.parametrize("make", [xlsx, xls, xlsb, ods, html, old_xml, geojson, geopackage, dbf, parquet, text, bundle])
@pytest.mark.parametrize("seed", range(2))
def test_damage_raises_nothing_but_an_input_error(make, seed):
    pick, whole = random.Random(seed), make()
    for turn in range(100):
        if whole.startswith(b"PK") and turn % 4:  # within a member, where no checksum gives it away
            members = unzipped(whole)
            name = pick.choice([name for name in members if "theme" not in name and "docProps" not in name])
            data = zipped(members | {name: spoil(members[name], pick)})
        else:
            data = spoil(whole, pick)
        found = []
        with contextlib.suppress(InputError):
            found = sheets(data)
        for sheet in found:
            sheet.head()
            with contextlib.suppress(InputError):
                assert sheet.load().cells.to_pylist()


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
    assert table(text).preview().to_dict("list") == {"id": ["A", "B"], "built": ["1960", "1970"]}
