"""Text is decoded as it was written, whether its encoding is guessed, declared or chosen."""

import pytest
from support.files import old_xml
from support.sheets import cells, sheets

from spanlife.core.common import InputError
from spanlife.core.reading.formats.encodings import ENCODINGS


def ledger(names):
    return [["id", "district"], *([f"B{number}", name] for number, name in enumerate(names.split()))]


def as_csv(rows, encoding):
    return "".join(",".join(row) + "\n" for row in rows).encode(encoding)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", "鋼橋"),
        ("euc_jp", "新潟市 さくら橋"),
        ("cp949", "강교"),
        ("cp1252", "Nîmes"),
        ("cp1252", "Forlì Cantù città località"),
        ("cp1252", "£200 m²"),
        ("cp1250", "Łódź Gdańsk Wrocław"),
        ("cp1250", "Győr Pécs"),
        ("cp1251", "Север Казань"),
        ("cp1254", "Muğla Şanlıurfa"),
        ("gbk", "北京市 广东省 长江大桥"),
        ("big5", "台北市 新竹縣"),
    ],
)
def test_the_encoding_of_a_short_file_is_guessed(encoding, names):
    assert cells(as_csv(ledger(names), encoding)) == ledger(names)


def test_a_close_guess_says_so():
    assert "uncertain" in sheets(as_csv(ledger("Přerov"), "cp1250"))[0].load().warnings[0]


@pytest.mark.parametrize("encoding", [*ENCODINGS, "utf-32", "utf-8-sig", "Latin-1", "cp437", "cp500", "iso2022_jp"])
def test_any_text_codec_may_be_chosen(encoding):
    assert cells(as_csv(ledger("north south"), encoding), encoding=encoding) == ledger("north south")


def test_a_codec_that_gives_no_text_is_refused():
    with pytest.raises(InputError, match="not known"):
        sheets(b"a,b\n", encoding="base64")


@pytest.mark.parametrize(("declared", "real"), [("cp437", "cp437"), ("windows-1251", "utf-8"), ("utf-16", "utf-8")])
def test_a_declared_encoding_holds_unless_the_file_is_plainly_utf8(declared, real):
    text = old_xml().decode("cp932").replace("Shift_JIS", declared).replace("橋", "Ω")
    assert cells(text.encode(real))[0][0] == "a & Ω"
