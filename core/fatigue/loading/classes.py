"""The classes of a histogram: which columns hold them, and where their middles lie."""

import re
from itertools import combinations

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue import units
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.loading.signals import channel, rises, steps_in
from spanlife.core.tables.numbers import read_number, read_numbers
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import fold, narrow, words_in

_SIDES = {
    "lower": re.compile("from|lower|low|min|minimum|start|left|von|unter(?:e|grenze)|.*(?:下限|以上|하한).*"),
    "upper": re.compile("to|upto|upper|high|max|maximum|end|right|bis|ober(?:e|grenze)|.*(?:上限|以下|未満|상한).*"),
}
_OF_A_CLASS = re.compile(
    "(?:stress|strain|range|amplitude|class|bin|bound|boundary|limit|edge|value|of|up|in|δ?[σs]|delta|sigma)+"
    "|klasse|grenze|spannung|schwingbreite|[^a-z]+"
)
_BETWEEN = re.compile(r"[(\[]?([\d.,]*?) ?(?:-|–|~|to|bis|, |<=?|≤) ?([\d.,]+)[)\]]? ?\D*")
_OPEN = re.compile(r"(?:>=?|≥|over|above) ?([\d.,]+)\D*|([\d.,]+) ?(?:\+|~|-|以上|and over)")


def side_named(header: str) -> str | None:
    """`Upper limit (MPa)` names a bound. `Range, upper chord` does not."""
    bare = re.sub(r"[(\[].*", "", header) if units.unit_in(header, units.SIGNAL) else header
    words = [word for word in words_in(bare) if not units.unit_in(word, units.SIGNAL)]
    for side, names in _SIDES.items():
        others = [word for word in words if not names.fullmatch(word)]
        if len(others) < len(words) and all(map(_OF_A_CLASS.fullmatch, others)):
            return side
    return None


def is_sized(table: Table, header: str) -> bool:
    found = channel(table, header)
    return bool(found.unit or found.measures or "class" in fold(header))


def class_columns(table: Table, headers: list[str]) -> tuple[str, ...]:
    """Two where each class ends as the next begins, or their names say so. Otherwise one."""
    values = {header: read_numbers(Sieve(table), header) for header in headers[:5]}
    for low, high in combinations(values, 2):
        ends, starts = values[high], values[low]
        meet = len(table) > 2 and max((ends[:-1] == starts[1:]).mean(), (ends[1:] == starts[:-1]).mean()) > 0.6
        if (meet and (ends > starts).mean() > 0.6) or (side_named(low), side_named(high)) == ("lower", "upper"):
            return low, high
    sized = [
        header for header in headers if is_sized(table, header) and not re.search("mean|mittel|平均", fold(header))
    ]
    likely = [*sized, headers[0], *(header for header in headers[1:2] if rises(table, header))]
    return (min(likely, key=lambda header: _numbers_the_rows(table, header)),)


def _numbers_the_rows(table: Table, header: str) -> bool:
    steps = steps_in(table, header)
    return not channel(table, header).unit and len(steps) > 0 and bool((steps == 1).all())


def holds_intervals(table: Table, header: str) -> bool:
    return bool(np.mean([bool(_BETWEEN.fullmatch(narrow(cell))) for cell in table.sample(header, 30)]) > 0.6)


def class_middles(sieve: Sieve, classes: tuple[str, ...], given_as: str | None) -> Floats:
    """`given_as` is the user's word for what a lone column holds."""
    table, header = sieve.table, classes[0]
    values, side = read_numbers(sieve, header), given_as or side_named(header)
    levels = np.unique(values[np.isfinite(values)])
    if len(classes) > 1:
        low, high = np.nan_to_num(values), read_numbers(sieve, classes[1])
    elif np.isnan(values).mean() > 0.4:
        low, high = table.map(header, _bounds).T
    elif side == "upper" and len(levels) > 1:
        low, high = np.interp(values, levels, np.append(max(2 * levels[0] - levels[1], 0), levels[:-1])), values
    elif side == "lower" and len(levels) > 1:
        low, high = values, np.interp(values, levels, np.append(levels[1:], 2 * levels[-1] - levels[-2]))
    else:
        text = f"Each value in {header!r} was taken as the middle of its class."
        if not side and len(levels) > 1 and levels[0] == 0:
            lower = change_key("They are lower bounds", "history.classes", "lower")
            sieve.guess(f"{text} Yet the first is 0.", "classes", lower)
        else:
            sieve.note(text)
        return np.where(np.isnan(values), np.fmax.reduce(table.map(header, _bounds), axis=1), values)
    sieve.note("Each class counts at the middle of its bounds.")
    if (np.isnan(high) & np.isfinite(low)).any():
        sieve.warnings.append(
            "The top class has no upper bound and counts at its lower one, which understates its damage."
        )
    return np.where(np.isnan(high), low, (low + high) / 2)


def _bounds(cell: str) -> tuple[float, float]:
    text = narrow(cell).lower()
    if found := _OPEN.fullmatch(text):
        return read_number((found[1] or found[2]).replace(",", ".")), np.nan
    if found := _BETWEEN.fullmatch(text):
        low, high = (read_number(part.replace(",", ".") or "0") for part in found.groups())
        return low, high
    return np.nan, np.nan
