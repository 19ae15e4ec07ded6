import contextlib
import datetime
import gzip
import io
import random
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from support.data import records, survival_of, table, to_csv, windowed_ledger

from spanlife.core.common import InputError
from spanlife.core.reading import limits
from spanlife.core.reading.formats import deferred
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.recognition import recognise_table
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.row_log import RowLog

BUILT, REMOVED = windowed_ledger(np.random.default_rng(7), 60)


def era(year):
    name, zero = next(pair for pair in (("令和", 2018), ("平成", 1988), ("昭和", 1925)) if year > pair[1])
    return f"{name}{year - zero}年度"


LANGUAGES = [
    (("Bridge ID", "Year Built (yyyy)", "DEMOLITION DATE", "Material"), "Bridge register", "Total", "steel", ["utf-8"]),
    (("橋梁番号", "架設年次", "撤去年度", "橋種"), "橋梁台帳", "合計", "鋼橋", ["cp932", "euc_jp"]),
    (("관리번호", "준공년도", "철거년도", "형식"), "교량 현황", "합계", "강교", ["cp949"]),
    (("Nr.", "Baujahr", "Abbruchjahr", "Länge"), "Brücken", "Summe", "groß", ["cp1252"]),
    (("N° ouvrage", "Année de construction", "Année de démolition", "Matériau"), "Ponts", "Total", "béton", ["cp1252"]),
]


def workbook(rows, kind):
    file = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        book.add_sheet("Notes").write(0, 0, "Read me")
        sheet = book.add_sheet("Data")
        for top, row in enumerate(rows):
            for left, cell in enumerate(row):
                sheet.write(top, left, cell)
        book.save(file)
    else:
        with pd.ExcelWriter(file, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, cells in (("Notes", [["Read me"]]), ("Data", rows)):
                pd.DataFrame([(row + [""] * 4)[:4] for row in cells]).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(f"{name}.csv", data)
    return file.getvalue()


def some_form(seed):
    pick = random.Random(seed)
    headers, title, total, material, encodings = pick.choice(LANGUAGES)
    spellings = [int, "{}.0".format, "{:,}".format, "{}-04-01".format, "01.04.{}".format]
    spellings += [lambda year: (datetime.date(year, 6, 1) - datetime.date(1899, 12, 30)).days]
    spell = pick.choice([*spellings, *([era] * 3 if "cp932" in encodings else [])])
    none = pick.choice(["", "-", "N/A", 0, 9999])
    rows = [
        [f"B{n}", spell(int(b)), none if np.isnan(r) else spell(int(r)), material]
        for n, (b, r) in enumerate(zip(BUILT, REMOVED, strict=True))
    ]
    order = pick.sample(range(4), 4)
    head = [list(headers)]
    if pick.random() < 0.3:
        head = [["General", "Dates", "", "Other"], *head]
    if pick.random() < 0.3:
        head += [["", "(year)", "(year)", ""]]
    if pick.random() < 0.3:
        head[-1][1] = head[-1][1].replace(" ", "\n")
    rows = [[row[index] for index in order] for row in head + rows]
    rows.insert(pick.randrange(5, 30), [""] * pick.choice([0, 4]))
    rows = [[title], []] * pick.randrange(2) + rows + [[total, "", "", len(BUILT)]] * pick.randrange(2)
    if pick.random() < 0.3:
        rows = [row[:-1] if row[-1:] == [""] else row for row in rows]
    if pick.random() < 0.25:
        return workbook(rows, pick.choice(["xlsx", "xls", "ods"]))
    text = to_csv(rows, pick.choice(",;\t"), pick.choice(["\n", "\r\n"]))
    data = text.encode(pick.choice([*encodings * 3, "utf-8", "utf-8-sig", "utf-16", "utf-16-le"]))
    return pick.choice([bytes, bytes, gzip.compress, lambda data: zipped(ledger=data)])(data)


@pytest.mark.parametrize("seed", range(200))
def test_one_ledger_in_many_forms_gives_one_answer(seed):
    found = records(some_form(seed))
    assert found.skipped == ()
    np.testing.assert_array_equal([found.ledger.built, found.ledger.removed], [BUILT, REMOVED])


@pytest.mark.parametrize("seed", range(3))
def test_damaged_bytes_give_an_answer_or_an_input_error_and_slightly_damaged_text_an_answer(seed):
    pick, answered = random.Random(seed), []
    for turn in range(100):
        data = bytearray(some_form(100 * seed + turn) if turn else pick.randbytes(300))
        is_text, faults, end = b"B12" in data, pick.choice([1, 3, 30]), pick.choice([7, 90, None, None])
        for _ in range(faults):
            at = pick.randrange(len(data))
            data[at : at + pick.randrange(3)] = pick.choice(
                [pick.randbytes(2), b'"', b"\n", b",", b"\0", b"\r", b"9e9"]
            )
        assets = 0
        with contextlib.suppress(InputError):
            assets = survival_of(records(bytes(data[:end]))).overall.lifetimes.assets
        if is_text and faults < 30 and end is None and not data.startswith((b"PK", b"\xd0")):
            answered.append(assets >= len(BUILT) - 2 * faults)
    assert sum(answered) >= 0.8 * len(answered) > 5


def test_rows_are_numbered_as_in_a_spreadsheet():
    found = records('Title\n\nid,built,note\na,1970,"two\nlines"\n\nb,soon,\nc,1970,x,y,z\nd,1980\n')
    assert [(entry.row, entry.cause) for entry in found.skipped] == [
        (6, "the year built cannot be read"),
        (7, "damaged row"),
    ]
    assert found.lifetimes.assets == 2


@pytest.mark.parametrize("name", ['"Old mill', '"Old" mill', 'pipe 12"'])
def test_a_stray_quote_swallows_no_rows(name):
    rows = [f"{name if n in (2, 6) else 'plain'},{1960 + n}" for n in range(10)]
    assert records("name,built\n" + "\n".join(rows)).ledger.built.tolist() == list(range(1960, 1970))


def test_a_data_row_full_of_known_words_is_not_the_header():
    found = records("name,built,a,b,c\nmill,1970,Y,N,retired\nford,,status,range,cost\nweir,1980,Y,N,\n")
    assert (found.ledger.built.tolist(), found.skipped[0].row) == ([1970, 1980], 3)


def test_a_bridge_named_total_is_no_total_row():
    assert records("name,built,type\nTotal Oil overpass,1970,steel\nTotal steel,,\nTotal,1,\n").lifetimes.assets == 1


def test_a_file_with_no_header_is_read_by_content_and_says_so():
    found = records("A1,49.6,1950,\nA2,48.1,1960,2010\nA3,47.0,1970,\n")
    assert (found.lifetimes.assets, found.lifetimes.removed) == (3, 1)
    assert "by its content" in found.doubts[0]


def test_the_user_overrides_header_row_encoding_and_columns():
    found = read_records(
        table("x,y\nб,в\n1950,1960\n".encode("cp1251"), encoding="cp1251", header_row=2, columns={"built": "в"})
    )
    assert found.ledger.built.tolist() == [1960]


def test_the_national_bridge_inventory():
    found = records(
        "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,YEAR_BUILT_027,STRUCTURE_KIND_043A,"
        "STRUCTURE_TYPE_043B,YEAR_RECONSTRUCTED_106\n"
        "54,001A,1,'PECK'S RUN  ',1913,1,11,0\n54,002A,1,'RUN, UPPER',1950,3,02,1990\n"
        "54,002A,2,'ROAD',1950,3,02,0\n54,003A,1,'RUN',1999\n"
    )
    assert (found.ledger.built.tolist(), list(found.group_labels("material")[found.origin])) == (
        [1913, 1950],
        ["Concrete", "Steel"],
    )
    assert list(found.group_labels("design")[found.origin]) == ["Deck arch", "Stringer or girder"]
    assert [entry.row for entry in found.skipped] == [4, 5]


def xlsx(rows, **far_cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in far_cells.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


def test_a_workbooks_dates_are_read_and_its_errors_are_not_blanks():
    found = records(xlsx([("built", "removed"), (datetime.date(1970, 5, 1), None), (1960, "#REF!")]))
    assert (found.ledger.built.tolist(), found.skipped[0].value) == ([1970], "#REF!")


@pytest.mark.parametrize(
    ("limit", "data", "message"),
    [
        ("FILE_BYTES", b"built\n" + b"1970\n" * 50, "larger than the limit"),
        ("UNPACKED_BYTES", gzip.compress(b"0" * 10_000), "once unpacked"),
        ("UNPACKED_BYTES", zipped(bomb=b"0" * 10_000), "once unpacked"),
        ("ROWS", b"built\n" + b"1970\n" * 500, "501 rows"),
        ("COLUMNS", b"a," * 500 + b"\n", "501 columns"),
    ],
    ids=range(5),
)
def test_limits(monkeypatch, limit, data, message):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match=message):
        table(data)


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_allocated():
    with pytest.raises(InputError, match="limit"):
        table(xlsx([("built",), (1970,)], XFD1048576=1))


def ods(*rows):
    """Each row: its repeats, then its cells as (text, repeats)."""

    def cell(text, repeats):
        content = f' office:value-type="string"><text:p>{text}</text:p></table:table-cell>' if text else "/>"
        return f'<table:table-cell table:number-columns-repeated="{repeats}"{content}'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cell(*each) for each in cells)}'
        "</table:table-row>"
        for repeats, *cells in rows
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="a">{body}</table:table></office:spreadsheet>',
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_an_ods_file_may_repeat_blanks_without_limit_but_not_values():
    padding = ("", 16_000)
    assert len(table(ods((1, ("built", 1), padding), (5, ("1970", 1), padding), (10**6, padding)))) == 5
    with pytest.raises(InputError, match="90,000,000 cells"):
        table(ods((90_000, ("1970", 1000))))
    with pytest.raises(InputError, match="text, once unpacked"):
        table(ods((10**6, ("x" * 5000, 1))))


def test_a_long_text_counts_once_for_every_cell_that_shares_it(monkeypatch):
    file = io.BytesIO()
    pd.DataFrame({"note": ["x" * 30_000] * 100}).to_excel(file, engine="xlsxwriter")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(InputError, match="text, once unpacked"):
        table(file.getvalue())


@pytest.mark.parametrize("oddity", ["", 'x,"two\nlines"', "short", "x" + ",y" * 30])
def test_a_file_whose_columns_are_deferred_reads_as_any_other(monkeypatch, oddity):
    rows = [
        ["id", "built", *(f"c{n}" for n in range(22))],
        *([f"é{n}", 1950 + n % 60, *range(n, n + 22)] for n in range(6000)),
    ]
    text = to_csv(rows) + (oddity + ",1" * 22 if "two" in oddity else oddity)
    plain = table(text)
    monkeypatch.setattr(deferred, "SMALLEST_BYTES", 0)
    monkeypatch.setattr(deferred, "_SLICE_BYTES", 100_000)
    lazy = table(text)
    assert isinstance(lazy.cells, deferred.DeferredColumns) == (not oddity)
    assert all(lazy.text(header).equals(plain.text(header)) for header in plain.headers)
    assert [lazy.sample(name) for name in lazy.headers] == [plain.sample(name) for name in plain.headers]
    assert [lazy.text(name) for name in lazy.headers] == [plain.text(name) for name in plain.headers]


def test_a_separator_that_leaves_the_header_whole_is_not_the_separator():
    assert table("name,built,link\n" + "mill,1970,view|all|now\n" * 30).headers == ["name", "built", "link"]


def test_rows_of_numbers_in_a_preamble_do_not_start_the_data():
    preamble = "Samples,1,1\nX_Dimension,Time,Time\nX0,0,0\nDelta_X,1,1\nX_Value,A,B\n"
    assert table(preamble + "0,1,2\n" * 30).headers == ["X_Value", "A", "B"]


@pytest.mark.parametrize("header", ["StartupDate", "OnlineDate", "PipelineInstalled"])
def test_a_word_that_straddles_two_others_rules_nothing_out(header):
    assert records(f"{header},Synced\n1970,2013\n1980,2013\n").columns.headers["built"] == header


@pytest.mark.parametrize(("oddity", "is_split"), [("", True), ("600.0,,NAN", True), ("600.0,OVER,1", False)])
def test_a_loggers_numbers_read_alike_when_they_are_parsed_as_the_file_is_split(monkeypatch, oddity, is_split):
    values = np.random.default_rng(0).normal(size=(60_000, 2)).round(2)
    lines = [f"{n / 100:.2f},{a:.2f},{b:.2f}\n" for n, (a, b) in enumerate(values)]
    text = "Time (s),A,B\n" + "".join(lines) + oddity
    plain = table(text)
    monkeypatch.setattr(deferred, "SMALLEST_BYTES", 0)
    monkeypatch.setattr(deferred, "_SLICE_BYTES", 100_000)
    quick = table(text)
    assert (quick.ready_numbers("A") is not None) == is_split
    assert read_numbers(RowLog(quick), "B")[:60_000].tolist() == values[:, 1].tolist()
    for header in plain.headers:
        np.testing.assert_array_equal(read_numbers(RowLog(quick), header), read_numbers(RowLog(plain), header))
        assert quick.text(header).equals(plain.text(header))


def test_a_register_with_shares_in_percent_is_no_record_of_strain():
    headers = ["Clave", "Nombre", "Municipio", "Provincia", "Titular", "Tipo", "Parte, en %", "Puesta en marcha"]
    rows = [[f"R{n}", f"Salto {n}", "Aldea", "Norte", "Luz SA", "Hidro", 50 + n % 3, 1950 + n] for n in range(40)]
    assert recognise_table(table(to_csv([headers, *rows]))) == "inventory"
