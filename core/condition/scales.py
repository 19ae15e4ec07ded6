"""Turns grades, as inspectors write them, into states from the best to poor."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from spanlife.core.common import InputError, Ints, Settings
from spanlife.core.tables.numbers import read_number
from spanlife.core.tables.words import fold, narrow, says_none, says_unknown

NOT_GRADED, OUTSIDE = -1, -2
MOST_STATES = 10
_FEW_NUMBERS = 11
Known = Literal["words", "us", "japan", "korea"]
# Each state, with the ways to write it. The last is poor.
_KNOWN: dict[Known, dict[str, str]] = {
    "words": {
        "excellent": "excellent",
        "very good": "verygood|sehrgut|tresbon",
        "good": "g|good|gut|bon",
        "satisfactory": "satisfactory|adequate|befriedigend",
        "fair": "f|fair|moderate|average|mittel|ausreichend|moyen",
        "poor": "p|(?:very)?(?:poor|bad)|serious|severe|critical|failed|failing|imminentfailure"
        "|(?:sehr)?schlecht|nichtausreichend|ungenugend|(?:tres)?mauvais",
    },
    "japan": {
        "I": "i|健全|i健全",
        "II": "ii|(?:ii)?予防保全(?:段階)?",
        "III or IV": "iii|iv|(?:iii|iv)?(?:早期|緊急)措置(?:段階)?",
    },
    "korea": {
        "A": "a(?:등급)?|a?우수",
        "B": "b(?:등급)?|b?양호",
        "C": "c(?:등급)?|c?보통",
        "D or E": "[de](?:등급)?|d?미흡|e?불량",
    },
    "us": {"good": "[789]", "fair": "[56]", "poor": "[0-4]"},
}
US_PARTS = "deck|super(?:struct(?:ure)?)?|sub(?:struct(?:ure)?)?|culv(?:ert)?"
"""The parts of a bridge that US inspectors rate."""
_LABELLED = re.compile(r"(\d)\W+(\D+)")
_NOT_INSPECTED = re.compile("n|not(?:inspected|rated|assessed)|未(?:点検|実施|診断)|미(?:실시|지정|점검)")


class ScaleSettings(Settings):
    known: Known | None = None
    grades: tuple[str, ...] = Field((), max_length=40)
    """From the best to the worst."""
    poor: str | None = None
    """This grade and those past it. By default, the last."""
    cuts: tuple[float, ...] = Field((), max_length=MOST_STATES - 1)
    """Of an index, from the good end."""
    ungraded: tuple[str, ...] = Field((), max_length=40)
    """Values that stand for "not inspected"."""


class Scale(NamedTuple):
    states: tuple[str, ...]
    codes: Ints
    """For each text: its state, NOT_GRADED or OUTSIDE."""
    said: str
    is_guess: bool = False
    """Which end is good is not known."""
    has_rare_zero: bool = False
    """A few of an index's values are 0, and are graded."""


def _number(text: str) -> float:
    return read_number(narrow(text).replace(",", "."))


def _key(text: str) -> str:
    return f"{value:g}" if np.isfinite(value := _number(text)) else fold(text) + "".join(re.findall(r"[+-]$", text))


def is_blank(text: str) -> bool:
    return says_none(text) or says_unknown(text) or bool(_NOT_INSPECTED.fullmatch(fold(text)))


def _on_known(name: Known, texts: Sequence[str], with_digits: bool = False) -> Ints:
    def state(text: str) -> int:
        key = {"1": "i", "2": "ii", "3": "iii", "4": "iv"}.get(_key(text), _key(text)) if with_digits else _key(text)
        if labelled := _LABELLED.fullmatch(narrow(text)):  # such as "7 - Good"
            key = labelled[1] if name == "us" else fold(labelled[2])
        found = (index for index, words in enumerate(_KNOWN[name].values()) if re.fullmatch(words, key))
        return NOT_GRADED if is_blank(text) else next(found, OUTSIDE)

    return np.array([state(text) for text in texts], int)


def recognise(texts: Sequence[str], counts: Ints, header: str) -> Known | None:
    """Digits are on a known scale only where the header or their labels say which."""
    folded = set(map(fold, texts)) if len(texts) < 200 else set()
    is_part = re.search(f"(?:{US_PARTS})s?(?:cond|rat|rtg|$)", fold(header)) and folded & {
        "8",
        "9",
    }  # New York rates the same parts from 1 to 7
    hinted: list[Known] = ["us"] * bool(
        re.search(r"cond0(58|59|60|62)|nbi", fold(header)) or is_part or "7good" in folded
    )
    for name in [*hinted, "words", "japan", "korea"] if len(texts) < 200 else ():
        codes = _on_known(name, texts, name == "japan" and "判定" in header)
        if counts[codes >= 0].sum() > 0.7 * counts[codes != NOT_GRADED].sum():
            return name
    return None


def _cut(texts: Sequence[str], counts: Ints, cuts: Sequence[float]) -> Scale:
    steps = np.diff(cuts)
    if not ((steps < 0).all() or (steps > 0).all()):
        raise InputError("The cuts must run from the good end to the poor one, such as 70, 60.")
    values, falls = np.array([_number(text) for text in texts]), not (steps > 0).any()
    codes = np.sum([values < cut if falls else values > cut for cut in cuts], axis=0)
    names = (
        ("good", "fair", "poor")
        if len(cuts) == 2
        else ("sound", "poor")
        if len(cuts) == 1
        else (*(f"to {cut:g}" for cut in cuts), "poor")
    )
    # An index of 0 is how registers write "not inspected", and 999 is beyond any scale that is cut below 100.
    codes = np.where(
        ~(values >= 0) | (values > (10 if max(cuts) < 10 else 100 if max(cuts) < 100 else np.inf)), OUTSIDE, codes
    )
    codes = np.where(
        np.array([is_blank(text) for text in texts]) | (values == 0) & (min(cuts) >= 10), NOT_GRADED, codes
    )
    said = f"an index, with poor {'below' if falls else 'above'} {cuts[-1]:g}"
    return Scale(names, codes, said, has_rare_zero=0 < counts[(values == 0) & (codes >= 0)].sum() < 0.1 * counts.sum())


def _listed(texts: Sequence[str], grades: Sequence[str], poor: str | None) -> Scale:
    keys = [_key(grade) for grade in grades]
    if len(set(keys)) < max(len(keys), 2) or (poor and _key(poor) not in keys[1:]):
        raise InputError(
            "List two or more different grades, from the best to the worst. The poor one must be among them, and "
            "not the first."
        )
    last = keys.index(_key(poor)) if poor else len(keys) - 1
    if last >= MOST_STATES:
        raise InputError(f"There may be {MOST_STATES} grades down to poor. Cut the scale at a few values.")
    codes = [
        min(keys.index(_key(text)), last) if _key(text) in keys else NOT_GRADED if is_blank(text) else OUTSIDE
        for text in texts
    ]
    states = (*grades[:last], grades[last] + " or worse" * (last < len(grades) - 1))
    return Scale(states, np.array(codes, int), f"running from {grades[0]!r}, the best, to {grades[-1]!r}")


def find_scale(texts: Sequence[str], counts: Ints, header: str, settings: ScaleSettings) -> Scale:
    if ungraded := set(map(_key, settings.ungraded)):
        texts = ["" if _key(text) in ungraded else text for text in texts]
    if settings.cuts:
        return _cut(texts, counts, settings.cuts)
    if settings.grades:
        return _listed(texts, settings.grades, settings.poor)
    if name := settings.known or recognise(texts, counts, header):
        codes, states = _on_known(name, texts, name == "japan"), list(_KNOWN[name])
        if settings.poor:
            if (last := _on_known(name, [settings.poor], name == "japan")[0]) < 1:
                raise InputError(f"{settings.poor!r} is not a lower grade of this scale: {', '.join(states)}.")
            codes, states = np.minimum(codes, last), states[: last + 1]
        # Owners use only some of the words, and a grade above the best that is seen says nothing.
        used = [
            state
            for state in range(len(states))
            if state == len(states) - 1
            or (state in codes if name == "words" else ((codes >= 0) & (codes <= state)).any())
        ]
        codes = np.where(codes >= 0, np.searchsorted(used, codes), codes)
        said = {
            "words": "words",
            "us": "US ratings, with 4 and under poor",
            "japan": "Japan's grades",
            "korea": "Korea's grades, with A the best",
        }[name]
        return Scale(tuple(states[state] for state in used), codes, said)
    return _unknown(texts, header, settings.poor)


def _unknown(texts: Sequence[str], header: str, poor: str | None) -> Scale:
    filled = [text for text in texts if not is_blank(text)]
    numbers = np.unique([value for text in filled if np.isfinite(value := _number(text))])
    # A far value, such as 99 beside 1 to 5, is a placeholder.
    grades = [f"{value:g}" for value in numbers if abs(value) <= 10]
    if len(numbers) > _FEW_NUMBERS + 2 or (numbers % 1).any():
        raise InputError(
            f"{header!r} is an index, from {numbers[0]:g} to {numbers[-1]:g}. Say where to cut it into grades, "
            "from the "
            "good end: such as 70, 60 (on the command line, --cuts 70,60)."
        )
    if not filled:
        raise InputError(f"{header!r} is empty. Choose the column that holds the grades.")
    if len(grades) < 2:
        raise InputError(
            f"The grades in {header!r} are on no scale that Spanlife knows: {', '.join(map(repr, filled[:10]))}. "
            "List them from the best to the worst (--grades)."
        )
    return _listed(texts, grades, poor if poor != grades[0] else None)._replace(is_guess=True)
