"""Turns grades, as inspectors write them, into states from the best to poor."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from spanlife.core.common import InputError, Ints, Settings
from spanlife.core.options import option
from spanlife.core.reading.tables.numbers import read_number
from spanlife.core.reading.tables.table import label_key
from spanlife.core.reading.tables.vocabulary import STATUS
from spanlife.core.reading.tables.words import fold, narrow, quoted, says_none, says_unknown
from spanlife.core.remarks import Note, no_effect

NOT_GRADED, OUTSIDE = -1, -2
NOT_INSPECTED = "not inspected"
MOST_STATES = 10
_FEW_NUMBERS = 11
Known = Literal["words", "us", "japan", "korea"]
End = Literal["high", "low"]
# A column with more different texts is on no known scale.
_MOST_TEXTS = 200
# The share of grades that a scale must know.
_ON_THE_SCALE = 0.7
# A value under this share may be a placeholder.
_RARE = 0.1
# Of a scale of bare numbers.
_HIGHEST_GRADE = 10
_NAMES_OF_CUTS = {1: ("sound", "poor"), 2: ("good", "fair", "poor")}


class _Grade(NamedTuple):
    name: str
    written: str
    state: str = ""
    """Where it shares one with other grades."""


# From the best. The last state is poor.
_KNOWN: dict[Known, list[_Grade]] = {
    "words": [
        _Grade("excellent", "excellent"),
        _Grade("very good", "verygood|sehrgut|tresbon"),
        _Grade("good", "g|good|gut|bon"),
        _Grade("satisfactory", "satisfactory|adequate|befriedigend"),
        _Grade("fair", "f|fair|moderate|average|mittel|ausreichend|moyen"),
        _Grade("poor", "p|poor|schlecht|nichtausreichend|mauvais", "poor"),
        _Grade("very poor", "verypoor|sehrschlecht|ungenugend|tresmauvais", "poor"),
        _Grade("bad", "bad", "poor"),
        _Grade("very bad", "verybad", "poor"),
        _Grade("serious", "serious", "poor"),
        _Grade("severe", "severe", "poor"),
        _Grade("critical", "critical", "poor"),
        _Grade("failing", "failing|imminentfailure", "poor"),
        _Grade("failed", "failed", "poor"),
    ],
    "japan": [
        _Grade("I", "i|健全|i健全"),
        _Grade("II", "ii|(?:ii)?予防保全(?:段階)?"),
        _Grade("III", "iii|(?:iii)?早期措置(?:段階)?", "III or IV"),
        _Grade("IV", "iv|(?:iv)?緊急措置(?:段階)?", "III or IV"),
    ],
    "korea": [
        _Grade("A", "a(?:등급)?|a?우수"),
        _Grade("B", "b(?:등급)?|b?양호"),
        _Grade("C", "c(?:등급)?|c?보통"),
        _Grade("D", "d(?:등급)?|d?미흡", "D or E"),
        _Grade("E", "e(?:등급)?|e?불량", "D or E"),
    ],
    "us": [_Grade(str(n), str(n), "good" if n > 6 else "fair" if n > 4 else "poor") for n in range(9, -1, -1)],
}
_SAID = {"words": "words", "us": "US ratings", "japan": "Japan's grades", "korea": "Korea's grades, A being the best"}
US_PARTS = "deck|super(?:struct(?:ure)?)?|sub(?:struct(?:ure)?)?|culv(?:ert)?"
"""The parts of a bridge that US inspectors rate."""
_LABELLED = re.compile(r"(\d)\W+(\D+)")
_NOT_INSPECTED = re.compile("n|not(?:inspected|rated|assessed)|未(?:点検|実施|診断)|미(?:실시|지정|점검)")


class ScaleSettings(Settings):
    known: Known | None = option(
        None,
        "Or name the scale",
        unset="Automatic",
        names={"us": "US, 9 to 0", "japan": "Japan, I to IV", "korea": "Korea, A to E"},
        flag="--scale",
    )
    grades: tuple[str, ...] = option(
        (),
        "Or list the grades, the best first",
        flag="--grades BEST,...,WORST",
        unset="Such as 1, 2, 3, 4",
        max_length=40,
    )
    """From the best to the worst."""
    poor: str | None = option(None, "Poor from", flag="--poor GRADE", help="This grade and those past it are poor.")
    cuts: tuple[float, ...] = option(
        (),
        "Cut an index at",
        flag="--cuts 70,60",
        help="From the good end.",
        unset="Such as 70 60",
        max_length=MOST_STATES - 1,
    )
    good_end: End | None = option(
        None,
        "Good values are",
        unset="Not said",
        names={"high": "High", "low": "Low"},
        flag="--good-end",
        help="Of an index with one cut.",
    )
    ungraded: tuple[str, ...] = option(
        (), "“Not inspected” is written", flag="--ungraded VALUE,...", unset="As a blank", max_length=40
    )
    """Values that stand for "not inspected"."""
    lapsed_are_gone: bool = option(
        False,
        "Assets whose inspections stopped have gone",
        flag="--lapsed-are-gone",
        help="An asset whose inspections stopped long before the others' has left the register.",
    )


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
    """Each text's place among the scale's grades."""

    def place(text: str) -> int:
        key = {"1": "i", "2": "ii", "3": "iii", "4": "iv"}.get(_key(text), _key(text)) if with_digits else _key(text)
        if labelled := _LABELLED.fullmatch(narrow(text)):  # such as "7 - Good"
            key = labelled[1] if name == "us" else fold(labelled[2])
        found = (index for index, grade in enumerate(_KNOWN[name]) if re.fullmatch(grade.written, key))
        return NOT_GRADED if is_blank(text) else next(found, OUTSIDE)

    return np.array([place(text) for text in texts], int)


def recognise(texts: Sequence[str], counts: Ints, header: str) -> Known | None:
    """Digits are on a known scale only where the header or their labels say which."""
    if len(texts) >= _MOST_TEXTS:
        return None
    folded = set(map(fold, texts))
    # New York rates the same parts from 1 to 7.
    is_part = re.search(f"(?:{US_PARTS})s?(?:cond|rat|rtg|$)", fold(header)) and folded & {"8", "9"}
    scales: list[Known] = ["words", "japan", "korea"]
    if re.search(r"cond0(58|59|60|62)|nbi", fold(header)) or is_part or "7good" in folded:
        scales.insert(0, "us")
    for name in scales:
        codes = _on_known(name, texts, name == "japan" and "判定" in header)
        if counts[codes >= 0].sum() > _ON_THE_SCALE * counts[codes != NOT_GRADED].sum():
            return name
    return None


def _cut(texts: Sequence[str], counts: Ints, cuts: Sequence[float], good_end: End | None) -> Scale:
    steps = np.diff(cuts)
    if not ((steps < 0).all() or (steps > 0).all()):
        raise InputError("The cuts must run from the good end to the poor one, such as 70, 60.")
    values, falls = np.array([_number(text) for text in texts]), steps[0] < 0 if len(steps) else good_end != "low"
    codes = np.sum([values < cut if falls else values > cut for cut in cuts], axis=0)
    names = _NAMES_OF_CUTS.get(len(cuts), (*(f"to {cut:g}" for cut in cuts), "poor"))
    if falls:  # such an index is out of 10 or 100
        is_beyond = values > next((top for top in (10, 100) if max(cuts) < top), np.inf)
    else:  # a measure of damage has no top, but 999 is no measurement
        is_nines = np.array([bool(re.fullmatch(r"99+(?:\.9+)?", f"{value:.10g}")) for value in values], bool)
        is_beyond = values > np.where(is_nines, 5, 200) * max(cuts)
    codes = np.where(~(values >= 0) | is_beyond, OUTSIDE, codes)
    # An index of 0 is how registers write "not inspected".
    codes[np.array([is_blank(text) for text in texts]) | (values == 0) & (falls and min(cuts) >= 10)] = NOT_GRADED
    said = f"an index, with poor {'below' if falls else 'above'} {cuts[-1]:g}"
    has_rare_zero = 0 < counts[(values == 0) & (codes >= 0)].sum() < _RARE * counts.sum()
    return Scale(names, codes, said, not (len(steps) or good_end), has_rare_zero)


def _or_worse(grades: Sequence[str], place: int) -> str:
    return f"{grades[place]} or worse" if place < len(grades) - 1 else grades[place]


def _listed(texts: Sequence[str], grades: Sequence[str], poor: str | None) -> Scale:
    keys = [_key(grade) for grade in grades]
    if len(set(keys)) < max(len(keys), 2) or (poor and _key(poor) not in keys[1:]):
        rule = "The poor one must be among them, and not the first."
        raise InputError(f"List two or more different grades, from the best to the worst. {rule}")
    last = keys.index(_key(poor)) if poor else len(keys) - 1
    if last >= MOST_STATES:
        raise InputError(f"There may be {MOST_STATES} grades down to poor. Cut the scale at a few values.")
    places = {key: min(place, last) for place, key in enumerate(keys)}
    codes = [places.get(_key(text), NOT_GRADED if is_blank(text) else OUTSIDE) for text in texts]
    states = (*grades[:last], _or_worse(grades, last))
    return Scale(states, np.array(codes, int), f"running from {grades[0]!r}, the best, to {grades[-1]!r}")


def _known(name: Known, texts: Sequence[str], poor: str | None) -> Scale:
    grades = _KNOWN[name]
    states = [grade.state or grade.name for grade in grades]
    usual = first_poor = states.index(states[-1])
    if poor and (first_poor := int(_on_known(name, [poor], name == "japan")[0])) < 1:
        raise InputError(f"{poor!r} is not a lower grade of this scale: {', '.join(grade.name for grade in grades)}.")
    if first_poor != usual:
        worst = _or_worse([grade.name for grade in grades], first_poor)
        states[usual:] = [grade.name for grade in grades[usual:]]
        states[first_poor:] = [worst] * (len(grades) - first_poor)
    places = _on_known(name, texts, name == "japan")
    seen = sorted({*places[places >= 0].tolist(), first_poor})
    # Owners use only some of the words, and a grade above the best that is seen says nothing.
    used = list(dict.fromkeys([states[place] for place in seen] if name == "words" else states[seen[0] :]))
    codes = np.array([used.index(states[place]) if place >= 0 else place for place in places], int)
    cut = f", with {grades[first_poor].name} and worse as poor" if name != "words" or first_poor != usual else ""
    return Scale(tuple(used), codes, _SAID[name] + cut)


def find_scale(
    texts: Sequence[str], counts: Ints, header: str, settings: ScaleSettings, meanings: Mapping[str, str]
) -> Scale:
    """`meanings` are the user's, by `label_key`. Each is a grade as the scale writes it, or the name of a state."""
    stated = {index: meanings[key] for index, key in enumerate(map(label_key, texts)) if key in meanings}
    stated = {index: meaning for index, meaning in stated.items() if meaning not in STATUS.meanings}
    with suppress(InputError):
        scale = _scale_for([stated.get(index, text) for index, text in enumerate(texts)], counts, header, settings)
        if all(scale.codes[index] != OUTSIDE for index in stated):
            return scale
    scale = _scale_for(texts, counts, header, settings)
    places = {NOT_INSPECTED: NOT_GRADED, "good": 0, "poor": len(scale.states) - 1}
    places |= {state: place for place, state in enumerate(scale.states)}
    for index, meaning in stated.items():
        if meaning not in places:
            advice = f"It can mean {', '.join(places)}. Or say of every grade whether it is good, fair or poor."
            raise InputError(f"{texts[index]!r} cannot mean {meaning!r}. {advice}")
        scale.codes[index] = places[meaning]
    return scale


def _scale_for(texts: Sequence[str], counts: Ints, header: str, settings: ScaleSettings) -> Scale:
    if ungraded := set(map(_key, settings.ungraded)):
        texts = ["" if _key(text) in ungraded else text for text in texts]
    if settings.cuts:
        return _cut(texts, counts, settings.cuts, settings.good_end)
    if settings.grades:
        return _listed(texts, settings.grades, settings.poor)
    if name := settings.known or recognise(texts, counts, header):
        return _known(name, texts, settings.poor)
    return _unknown(texts, header, settings.poor)


def overruled(settings: ScaleSettings) -> list[Note]:
    """The settings that `_scale_for` passes over."""
    if not settings.cuts:
        listed = no_effect(settings, "the grades are listed", "known") if settings.grades else []
        return listed + no_effect(settings, "no index is cut into grades", "good_end")
    ordered = no_effect(settings, "the order of the cuts tells it", "good_end") if len(settings.cuts) > 1 else []
    return ordered + no_effect(settings, "an index is cut into grades", "known", "grades", "poor")


def _unknown(texts: Sequence[str], header: str, poor: str | None) -> Scale:
    filled = [text for text in texts if not is_blank(text)]
    numbers = np.unique([value for text in filled if np.isfinite(value := _number(text))])
    # A far value, such as 99 beside 1 to 5, is a placeholder.
    grades = [f"{value:g}" for value in numbers if abs(value) <= _HIGHEST_GRADE]
    if len(numbers) > _FEW_NUMBERS + 2 or (numbers % 1).any():
        cuts = "Say where to cut it into grades, from the good end: such as 70, 60 (on the command line, --cuts 70,60)."
        raise InputError(f"{header!r} is an index, from {numbers[0]:g} to {numbers[-1]:g}. {cuts}")
    if not filled:
        raise InputError(f"{header!r} is empty. Choose the column that holds the grades.")
    if len(grades) < 2:
        advice = "Say what each means, or list them from the best to the worst (--grades)."
        raise InputError(f"The grades in {header!r} are on no known scale: {quoted(filled, 10)}. {advice}")
    return _listed(texts, grades, poor if poor != grades[0] else None)._replace(is_guess=True)
