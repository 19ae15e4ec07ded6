"""Keeps users' text literal wherever it is shown or saved."""

import html
import re
from typing import Any

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
_LINK_START = re.compile(r"(?i)(?<=www)(?=\.)|(?=://)|(?=@)|(?<=:)(?=[\w+-]+[:/\[])|(?<=[-<>])(?=[->=])")
_FORMULA_START = r"^(?=\s*[=+\-@＝＋－＠]|[\t\r])(?![-+]?[\d.]*$)"


def markdown(text: str) -> str:
    """Addresses, emoji codes and arrows are recognised after unescaping, so an invisible joiner breaks them up."""
    return _PUNCTUATION.sub(r"\\\1", _LINK_START.sub("\u2060", " ".join(text.split())))


def chart(text: object, longest: int = 60) -> str:
    text = str(text)
    return html.escape(text if len(text) <= longest else text[: longest - 1] + "…", quote=False)


def terminal(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def file_name(text: str, suffix: str) -> str:
    return (re.sub(r"\W+", "-", text.lower()).strip("-")[:60] or "spanlife") + suffix


def csv_bytes(frame: Any) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. The mark tells Excel the encoding."""
    formula = re.compile(_FORMULA_START)

    def defuse(cell: object) -> object:
        return formula.sub("'", cell) if isinstance(cell, str) else cell

    texts = [name for name in frame if frame[name].dtype.kind not in "biuf"]
    safe = frame.copy()
    safe[texts] = frame[texts].astype(object).map(defuse)
    return str(safe.rename(columns=defuse).to_csv(index=False, float_format="%.15g")).encode("utf-8-sig", "replace")
