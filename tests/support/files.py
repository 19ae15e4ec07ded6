"""The same few invented rows, written in each format."""

import contextlib
import datetime
import decimal
import io
import json
import sqlite3
import struct
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
import xlwt

DAY = datetime.date(1970, 5, 1)


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(rows=(), **far_cells):
    book = openpyxl.Workbook()
    book.active.title = "Mains"
    for row in rows or [["a & <b>", 1970, 1.234, DAY, True], ["橋", "#REF!", "=1+1", None, -0.5]]:
        book.active.append(row)
    old = book.create_sheet("Old")
    old.sheet_state = "hidden"
    for place, value in ({"B2": "old"} | far_cells).items():
        old[place] = value
    return saved(book.save)


def with_sheet(xml):
    return zipped(unzipped(xlsx()) | {"xl/worksheets/sheet1.xml": xml})


def xls(rows=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Mains")
    for top, row in enumerate(rows or [["a & <b>", 1970, 1.234, None, True], ["橋", None, xlwt.Formula("1+1")]]):
        for left, value in enumerate(row):
            if value is not None:
                sheet.write(top, left, value)
    if not rows:
        sheet.write(0, 3, DAY, xlwt.easyxf(num_format_str="DD/MM/YYYY"))
        sheet.row(1).set_cell_error(1, "#REF!")
        sheet.write(1, 4, -0.5)
    old = book.add_sheet("Old")
    old.write(1, 1, "old")
    old.visibility = 1
    return saved(book.save)


def ods(old_repeats=1):
    def cell(attributes="", text=None):
        return f"<table:table-cell {attributes}>{'' if text is None else f'<text:p>{text}</text:p>'}</table:table-cell>"

    def row(*content, repeats=1):
        return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(content)}</table:table-row>'

    number, formula = 'office:value-type="float" office:value="{}"'.format, 'table:formula="of:=1+1"'
    first = row(
        cell(text="a<text:s/>&amp; &lt;b><office:annotation><text:p>aside</text:p></office:annotation>"),
        cell(number(1970), "1,970"),
        cell(number(1.234), "1.2"),
        cell('office:date-value="1970-05-01"', "May"),
        cell('office:boolean-value="true"'),
    )
    second = row(
        cell(text="橋"),
        cell(f'{formula} office:value-type="string" office:string-value="" calcext:value-type="error"', "#REF!"),
        cell(formula),
        cell(formula, ""),
        cell(number(-0.5)),
    )
    old = row(cell(), cell(text="old"), repeats=old_repeats)
    content = (
        '<office:document-content><style:style style:name="h"><style:table-properties table:display="false"/>'
        f'</style:style><table:table table:name="Mains">{first}{second}</table:table>'
        f'<table:table table:name="Old" table:style-name="h">{row()}{old}'
        "</table:table></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def xlsb(day=25689, day_format=14):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(kind, column, body, style=0):
        return record(kind, struct.pack("<II", column, style) + body)

    def links(**targets):
        each = '<Relationship Id="{0}" Type="x/{1}" Target="{0}.bin"/>'.format
        return f"<Relationships>{''.join(each(*pair) for pair in targets.items())}</Relationships>"

    first = cell(7, 0, bytes(4)) + cell(2, 1, struct.pack("<i", 1970 << 2 | 2)) + cell(5, 2, struct.pack("<d", 1.234))
    first += cell(5, 3, struct.pack("<d", day), 1) + cell(4, 4, b"\1")
    second = cell(6, 0, text("橋")) + cell(11, 1, b"\x17") + cell(3, 2, b"\x2a") + cell(8, 3, text(""))
    second += record(16, struct.pack("<4xd", -0.5))
    names = record(156, bytes(8) + text("a") + text("Mains")) + record(156, b"\1" + bytes(7) + text("b") + text("Old"))
    return zipped(
        {
            "[Content_Types].xml": "",
            "_rels/.rels": links(book="officeDocument"),
            "_rels/book.bin.rels": links(a="worksheet", b="worksheet", c="sharedStrings", d="styles"),
            "book.bin": names,
            "a.bin": record(0, bytes(4)) + first + record(0, b"\1\0\0\0") + second + record(146),
            "b.bin": record(0, b"\1\0\0\0") + cell(6, 1, text("old")) + record(146),
            "c.bin": record(19, b"\0" + text("a & <b>")),
            "d.bin": record(617) + record(47, bytes(4)) + record(47, struct.pack("<2xH", day_format)),
        }
    )


def geojson(**properties):
    shapes = [{"type": "Point", "coordinates": [8.5, 47]}, {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}]
    fields = [{"built": 1970.0, "laid": -86400000} | properties, {"built": None, "late": "é"}]
    features = [{"type": "Feature", "geometry": g, "properties": p} for g, p in zip(shapes, fields, strict=True)]
    return json.dumps({"type": "FeatureCollection", "crs": {"features": 1}, "features": features}).encode()


def geopackage():
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.executescript("""
            PRAGMA page_size = 512;
            CREATE TABLE gpkg_contents (table_name, data_type);
            INSERT INTO gpkg_contents VALUES ('a "b"', 'features'), ('seen', 'features'), ('map', 'tiles');
            CREATE TABLE "a ""b""\" (fid INTEGER PRIMARY KEY, geom POINT, built REAL, note TEXT, twice AS (2 * fid));
            INSERT INTO "a ""b""\" VALUES (1, x'00', 1970, 'é'), (2, x'00', NULL, NULL);
            CREATE TABLE map (a);
            CREATE VIEW seen AS SELECT 1;""")
        return database.serialize()


def dbf(name="Brücke", encoding="cp1252", language=0):
    fields = [("NAME", "C", 12), ("BUILT", "N", 19), ("GONE", "D", 8), ("OPEN", "L", 1)]
    rows = [(" ", name, "1970.000", "20010203", "T"), ("*", "x", "1", "", ""), (" ", "", "****", "00000000", "?")]
    rows += [(" ", "b", "1.98000000000e+003", "", "n")]
    data = struct.pack("<4BIHH17xB2x", 3, 99, 1, 1, len(rows), 33 + 32 * len(fields), 41, language)
    data += b"".join(struct.pack("<11sc4xB15x", title.encode(), kind.encode(), size) for title, kind, size in fields)
    sizes = [1, *(size for *_, size in fields)]
    values = [value.encode(encoding).ljust(size) for row in rows for value, size in zip(row, sizes, strict=True)]
    return data + b"\r" + b"".join(values)


def dbf_of_one_field(kind, size, *values):
    header = struct.pack("<4BIHH20x", 0x32, 99, 1, 1, len(values), 65, size + 1)
    field = struct.pack("<11sc4xH14x", b"NOTE", kind.encode(), size)
    return header + field + b"\r" + b"".join(b" " + value.ljust(size) for value in values)


def compound(streams, embedded):
    """A compound file, with `embedded` in a folder that comes first in its directory."""
    end, none = -2, -1

    def entry(name, kind, right=none, child=none, start=end, size=0):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", title, len(title) + 2, kind, 1, none, right, child, start, size)

    # Sector 0 holds the table of sectors, and 1 and 2 the directory.
    table, body = [-3, 2, end], b""
    entries = [entry("Root Entry", 5, child=1), entry("MBD0001", 1, right=2 + len(embedded), child=2)]
    for group in (embedded, streams):
        for count, (name, content) in enumerate(group.items(), 1):
            sectors = max(len(content) // 512 + 1, 8)
            right = len(entries) + 1 if count < len(group) else none
            entries.append(entry(name, 2, right, start=len(table), size=512 * sectors))
            table += [*range(len(table) + 1, len(table) + sectors), end]
            body += content.ljust(512 * sectors, b"\0")
    magic = bytes.fromhex("d0cf11e0a1b11ae1")
    header = struct.pack("<8s16x5H10x8i", magic, 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, end, 0, end, 0) + bytes(4)
    sector_table = struct.pack(f"<{len(table)}i", *table).ljust(512, b"\xff")
    return header.ljust(512, b"\xff") + sector_table + b"".join(entries).ljust(1024, b"\0") + body


def parquet(columns=None, **options):
    columns = columns or {
        "name": ["é", None],
        "built": [1970.0, float("nan")],
        "day": [DAY, None],
        "seen": [datetime.datetime(2001, 2, 3), datetime.datetime(2001, 2, 3, 4, 5)],
        "cost": [decimal.Decimal("1.25"), decimal.Decimal("2.00")],
        "geometry": [b"\0", b"\1"],
        "parts": [[1], []],
    }
    return saved(lambda file: pq.write_table(pa.table(columns), file, **options))


def written(rows, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for top, row in enumerate(rows):
            sheet.write_row(top, 0, row)
    return file.getvalue()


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
