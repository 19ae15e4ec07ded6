"""Works out a text file's encoding, and streams the file as UTF-8."""

import codecs
import re
from contextlib import suppress
from typing import IO, cast

import pyarrow as pa

from spanlife.core.common import InputError
from spanlife.core.reading.tables.vocabulary import role_names

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp932": "Shift_JIS",
    "euc_jp": "EUC-JP",
    "cp949": "CP949 (Korean)",
    "gb18030": "GB18030 (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp1258": "Windows-1258 (Vietnamese)",
    "cp874": "Windows-874 (Thai)",
    "iso8859-2": "ISO 8859-2 (Central European)",
    "koi8-r": "KOI8-R (Russian)",
    "cp866": "DOS 866 (Cyrillic)",
    "cp850": "DOS 850 (Western)",
    "mac-roman": "Mac Roman",
}
# Files labelled with the older standards nearly always hold the later additions to them.
_WIDER = {"shift_jis": "cp932", "euc_kr": "cp949", "gb2312": "gb18030", "big5": "cp950", "iso8859-1": "cp1252"}
# Unicode is told from the bytes. The others are so rare that a guess of them would mostly be wrong.
_NEVER_GUESSED = ("utf-8", "utf-16", "cp850", "mac-roman", "cp1258")
_CHARDET_NAMES = {"euc_jp": "euc_jis_2004", "cp950": "big5hkscs"}
# Western accents and signs, some only where they can stand: Győr and Gdańsk are misread as Gyõr and Gdañsk.
_WESTERN = re.compile(
    r"õ(?=e)|ñ(?=[aeiouáéíóú])|[ìòù²³½£](?![a-zß-ÿ])|[àâäáãåæçéèêëíîïóôöøœúûüßÀÂÄÁÃÅÆÇÉÈÊËÍÎÏÑÓÔÖØŒÚÛÜ°ºªµ€§±–—’‘“”«»×\xa0]"
)
# The two-byte codes of everyday characters: Hangul; and Japanese punctuation, kana and the common kanji.
_HANGUL, _JAPANESE = rb"[\xb0-\xc8][\xa1-\xfe]", rb"[\x8e\xa1-\xa5\xb0-\xcf][\xa1-\xfe]"
_EVERYDAY = {"cp949": ("euc_kr", _HANGUL), "cp932": ("euc_jp", _JAPANESE), "euc_jp": ("euc_jp", _JAPANESE)}
# Names hold a few rare characters.
_MOSTLY_EVERYDAY = 0.8
# In chardet's confidence, which is near 0.1 on a few words. Alone, it often errs on short Western and Japanese files.
_HEAD_START, _CLEAR_LEAD = 0.05, 0.03
_HEADER_CELLS = 60
_SAMPLE_BYTES = 20_000
_BLOCK_BYTES = 1 << 20


def detect_encoding(data: bytes, chosen: str | None, declared: str | None = None) -> tuple[str, list[str]]:
    """The encoding, with a warning where nothing in the file confirms it. What it `declared` yields to plain UTF-8."""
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
    is_plain_utf8 = bool(sample) and not broken
    if declared and not is_plain_utf8 and "\ufffd" not in sample.decode(declared, "replace"):
        return declared, []
    if not broken:
        return "utf-8", []
    if data.startswith(codecs.BOM_UTF8) or sum(char > "\x7f" for char in as_utf8) > 5 * broken:
        return "utf-8", ["The file is UTF-8 with a few damaged characters, which show as \ufffd."]
    return _guess(sample)


def declared_encoding(data: bytes) -> str | None:
    """From an XML declaration or an HTML page's head. Pages often claim Latin-1 wrongly, so that is left to a guess."""
    label = rb"""(?i)(?:<\?xml[^>]*encoding|charset(?!=["']?iso-8859-1\b))\s*=\s*["']?([\w-]+)"""
    return stated_codec(found[1].decode()) if (found := re.search(label, data[:4000])) else None


def stated_codec(name: str) -> str | None:
    """None for a name that is not known, or that cannot be true of a file in which it was read as ASCII."""
    with suppress(InputError):
        if (codec := _text_codec(name)) != "ascii" and b"built".decode(codec, "replace") == "built":
            return codec
    return None


def utf8_stream(source: IO[bytes], encoding: str) -> IO[bytes]:
    """Decodes block by block, so that a large file is never held twice."""
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    stream = pa.TransformInputStream(
        pa.input_stream(source),
        lambda block: decoder.decode(block.to_pybytes(), not len(block)).encode("utf-8", "replace"),
    )
    return cast(IO[bytes], stream)


def _text_codec(name: str) -> str:
    try:
        b"ab".decode(name, "replace")
    except (LookupError, ValueError):
        raise InputError(f"The encoding {name!r} is not known. Try one of {', '.join(ENCODINGS)}.") from None
    codec = codecs.lookup(name).name
    return _WIDER.get(codec, codec)


def _lines_beyond_ascii(data: bytes) -> bytes:
    sample, start = b"", 0
    while start < len(data) and len(sample) < _SAMPLE_BYTES:
        end = data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(data)
        if not (block := data[start:end]).isascii():
            sample += b"".join(line + b"\n" for line in block.splitlines() if not line.isascii())
        start = end
    return sample[:_SAMPLE_BYTES].rsplit(b"\n", 1)[0]


def _guess(sample: bytes) -> tuple[str, list[str]]:
    # Each cell once: a ledger repeats a few names, and its numbers say nothing of the language.
    cells = [cell for cell in dict.fromkeys(re.split(rb'[,;\t\n"]', sample)) if not cell.isascii()]
    words = b" ".join(cells)
    readings = {name: words.decode(name, "replace") for name in ENCODINGS if name not in _NEVER_GUESSED}
    readings = {name: text for name, text in readings.items() if name == "cp1252" or not _mixes_alphabets(text)}
    shares = {name: _everyday_share(readings[name], name) for name in ("cp1252", *_EVERYDAY) if name in readings}
    for name in sorted(shares, key=shares.__getitem__, reverse=True):
        if shares[name] > 0 and any(_is_header(cell.decode(name, "replace")) for cell in cells[:_HEADER_CELLS]):
            return name, []

    import chardet  # slow to import, and most files do not need it

    ours = {_CHARDET_NAMES.get(name, name): name for name in readings}
    scores = {name: _HEAD_START if share >= _MOSTLY_EVERYDAY else -_HEAD_START for name, share in shares.items()}
    for found in chardet.detect_all(words, ignore_threshold=True, include_encodings=ours, compat_names=False):
        if found["encoding"] in ours:
            name = ours[found["encoding"]]
            scores[name] = scores.get(name, 0) + found["confidence"]
    best = max(scores, key=scores.__getitem__)
    if all(scores[best] - score > _CLEAR_LEAD for name, score in scores.items() if readings[name] != readings[best]):
        return best, []
    return best, [f"The encoding is uncertain and was taken as {ENCODINGS[best]}. If names look garbled, set it."]


def _is_header(cell: str) -> bool:
    """Whether it names a column by its letters beyond ASCII."""
    return role_names([cell]) > role_names([cell.encode("ascii", "ignore").decode()])


def _mixes_alphabets(text: str) -> bool:
    """Whether most letters of another alphabet stand beside a Latin one, as misread accents do."""
    other = "[\u0370-\u1fff\u3040-\uffef]"
    return len(re.findall(f"(?<=[a-z]){other}|{other}(?=[a-z])", text)) > len(re.findall(other, text)) / 2


def _everyday_share(text: str, encoding: str) -> float:
    """Of the characters beyond ASCII, those that are everyday ones in the encoding's language."""
    letters = re.findall(r"[^\x00-\x7f]", text)
    if encoding == "cp932" and not re.search("[ぁ-ヺ]|[一-龥]{2}", text):  # nearly any bytes spell half-width kana
        return 0
    if encoding == "cp1252":  # accents come one or two at a time
        everyday = len(_WESTERN.findall(re.sub(r"[^\x00-\x7f]{4,}", "", text)))
    else:
        standard, codes = _EVERYDAY[encoding]
        everyday = sum(bool(re.fullmatch(codes, letter.encode(standard, "ignore"))) for letter in letters)
    return (everyday - 3 * text.count("\ufffd")) / max(len(letters), 1)
