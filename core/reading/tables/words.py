"""Compares what people type regardless of case, width, accents and punctuation, and knows the placeholders."""

import re
import unicodedata
from collections.abc import Iterable

_ACCENTS = re.compile("[\u0300-\u036f]")
_NOT_A_LETTER = re.compile(r"[\W_]+")

TICKS = frozenset("○〇◯●✓✔")
_CELL_ERROR = re.compile(r"#+|#[^\W\d][\w/ ]*[!?]|#N/[ADB]|#NV|#GETTING_DATA|Err:\d+")
_NONE = re.compile(
    r"|na|nan|nat|null|none(?:recorded)?|nil|no|notapplicable|なし|無し|無|該当なし|ー|없음|해당없음|keine?|entfallt|neant|aucune?|sansobjet"
)
_UNKNOWN = re.compile(
    r"unknown|unk|notknown|undated|missing|nd|不明|不詳|未詳|年度不明|미상|불명|모름|알수없음|확인불가"
    r"|unbekannt|ka|keineangabe|inconnue?|nonrenseignee?"
)


def fold(text: str) -> str:
    """`Année de construction` and `ANNEE_DE_CONSTRUCTION` both become `anneedeconstruction`."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFC", plain).casefold())


def words_in(text: str) -> list[str]:
    """`rangeFrom`, `range_from` and `Range (from)` all give `range` and `from`."""
    return [word for part in re.split(r"[\W\d_]+|(?<=[a-z]{2})(?=[A-Z])", narrow(text)) if (word := fold(part))]


def narrow(text: str) -> str:
    """Full-width digits and letters as ordinary ones, and every kind of space and minus as the plain one."""
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").strip()


def quoted(names: Iterable[str], most: int = 8, joint: str = ", ") -> str:
    """The first few of a file's headers or values, for a sentence."""
    return joint.join(map(repr, list(names)[:most]))


def says_unknown(text: str) -> bool:
    """There is a value, but nobody knows it."""
    return bool(_UNKNOWN.fullmatch(fold(text))) or set(narrow(text)) == {"?"}


def says_none(text: str) -> bool:
    """There is no value."""
    return bool(_NONE.fullmatch(fold(text))) and not (says_unknown(text) or is_cell_error(text) or text in TICKS)


def is_cell_error(text: str) -> bool:
    """`#REF!`, `####` and their like hide a value."""
    return bool(_CELL_ERROR.fullmatch(text))
