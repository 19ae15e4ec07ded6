"""Works out a text file's encoding, and streams the file as UTF-8."""

import codecs
import re
from collections.abc import Callable

import pyarrow as pa

from spanlife.core.common import InputError
from spanlife.core.reading.tables.vocabulary import role_names

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp932": "Shift_JIS",
    "euc_jp": "EUC-JP",
    "cp949": "CP949 (Korean)",
    "cp1252": "Windows-1252",
}
_SAMPLE_BYTES = 20_000
_BLOCK_BYTES = 1 << 20


def detect_encoding(data: bytes, chosen: str | None) -> tuple[str, list[str]]:
    """The encoding, with a warning where nothing in the file confirms it."""
    if chosen and (named := _text_codec(chosen)) != "utf-16":
        return named, []
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", []
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", []
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if chosen or max(even, odd) > max(4 * min(even, odd), min(len(data), 2000) / 8):
        return ("utf-16-be" if even > odd else "utf-16-le"), []
    sample = _lines_beyond_ascii(data)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if not broken:
        return "utf-8", []
    if data.startswith(codecs.BOM_UTF8) or sum(char > "\x7f" for char in as_utf8) > 5 * broken:
        return "utf-8", ["The file is UTF-8 with a few damaged characters, which show as \ufffd."]
    scores = {name: _score(sample, name) for name in ("cp1252", "cp949", "cp932", "euc_jp")}
    best = max(scores, key=scores.__getitem__)
    runner_up = sorted(scores.values())[-2]
    if scores[best] >= 0.8 and scores[best] - runner_up > 0.15:
        return best, []
    return best, [f"The encoding is uncertain and was taken as {ENCODINGS[best]}. If names look garbled, set it."]


def utf8_stream(data: bytes, encoding: str) -> pa.NativeFile:
    """Decodes block by block, so that a large file is never held twice."""
    if encoding == "utf-8" and data.isascii():
        return pa.BufferReader(data)
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    return pa.TransformInputStream(
        pa.BufferReader(data),
        lambda block: decoder.decode(block.to_pybytes(), not len(block)).encode("utf-8", "replace"),
    )


def _text_codec(name: str) -> str:
    try:
        b"ab".decode(name, "replace")
    except (LookupError, ValueError):
        raise InputError(f"The encoding {name!r} is not known. Try one of {', '.join(ENCODINGS)}.") from None
    codec = codecs.lookup(name).name
    # Files labelled with the older standards nearly always hold Windows' additions to them.
    return {"shift_jis": "cp932", "euc_kr": "cp949"}.get(codec, codec)


def _lines_beyond_ascii(data: bytes) -> bytes:
    lines: list[bytes] = []
    start = size = 0
    while start < len(data) and size < _SAMPLE_BYTES:
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        if not (block := data[start:end]).isascii():
            found = [line for line in block.splitlines() if not line.isascii()]
            lines += found
            size += sum(map(len, found))
        start = end
    return b"\n".join(lines)[:_SAMPLE_BYTES].rsplit(b"\n", size > _SAMPLE_BYTES)[0]


def _score(sample: bytes, encoding: str) -> float:
    """The share of characters that are everyday ones in the encoding's language, plus one if it spells a header."""
    text = sample.decode(encoding, "replace")
    everyday = _EVERYDAY[encoding]
    total = plausible = 0
    for run in re.finditer(r"([a-z]?)([^\x00-\x7f]+)(?=([a-z]?))", text):
        before, letters, after = run.groups()
        # Accents come one or two at a time; an ideograph in the middle of a Latin word is a misread accent.
        in_place = len(letters) <= 3 if encoding == "cp1252" else not (len(letters) == 1 and (before or after))
        total += len(letters)
        plausible += in_place * sum(map(everyday, letters)) - 3 * letters.count("\ufffd")
    words = [word for word in re.split(r"[,;\t\n\"]", text[:1000]) if not word.isascii()]
    spells_header = any(role_names([word]) > role_names([word.encode("ascii", "ignore").decode()]) for word in words)
    return plausible / max(total, 1) + spells_header


def _everyday_japanese(char: str) -> bool:
    code = char.encode("euc_jp", "ignore")
    # Rows A1 to A5 hold punctuation, full-width Latin and kana; B0 to CF the common kanji.
    return len(code) == 2 and (0xA1 <= code[0] <= 0xA5 or 0xB0 <= code[0] <= 0xCF)


def _everyday_korean(char: str) -> bool:
    return "가" <= char <= "힣" and len(char.encode("euc_kr", "ignore")) == 2


_EVERYDAY: dict[str, Callable[[str], bool]] = {
    "cp1252": lambda char: char in "àâäáãåæçéèêëíîïñóôöõøœùúûüßÀÂÄÁÅÇÉÈÊËÎÏÑÓÔÖØŒÙÛÜ°²³µ€£§–—’‘“”«»½×\xa0",
    "cp949": _everyday_korean,
    "cp932": _everyday_japanese,
    "euc_jp": _everyday_japanese,
}
