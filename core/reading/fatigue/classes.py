"""The classes of a histogram: which columns hold them, and where their middles lie."""

import re
from itertools import combinations

import numpy as np

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import change_key
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.signals import channel, rises, steps_in
from spanlife.core.reading.tables.numbers import numbers_in, read_number, read_numbers
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, narrow, words_in

_SIDES = {
    "lower": "from|lower|low|min(?:imum)?|start|left|von|untere?|下限|以上|하한",
    "upper": "to|upper|high|max(?:imum)?|end|right|bis|obere?|上限|以下|未満|상한",
}
_OF_A_CLASS = (
    "(?:stress|strain|range|amplitude|class|bin|interval|bound(?:ary)?|limit|edge|end|threshold|level|value|of|up|in"
    "|δ?[σs]|delta|sigma|klassen?|grenze|spannungs?|schwingbreite|mpa|ksi|nmm2|[^a-z])*"
)
_BETWEEN = re.compile(r"[(\[]?([\d.,]*?) ?(?:-|–|~|to|bis|, |<=?|≤) ?([\d.,]+)[)\]]? ?\D*")
_OPEN = re.compile(r"(?:>=?|≥|over|above) ?([\d.,]+)\D*|([\d.,]+) ?(?:\+|~|-|以上|and over)")
# A few classes may be open or mistyped.
_MOSTLY = 0.6
# With more cells than this that are no numbers, the classes are written as intervals.
_WORDED_SHARE = 0.4


def side_named(header: str) -> str | None:
    """`Upper limit (MPa)` names a bound. `Range, upper chord` does not."""
    bare = fold(re.sub(r"[(\[].*", "", header) if units.unit_in(header, units.SIGNAL) else header)[:60]
    named = (side for side, names in _SIDES.items() if re.fullmatch(f"{_OF_A_CLASS}(?:{names}){_OF_A_CLASS}", bare))
    return next(named, None)


def class_columns(table: Table, headers: list[str]) -> tuple[str, ...]:
    """Two where each class ends as the next begins, or their names say so. Otherwise one."""
    values = {header: numbers_in(table, header) for header in headers[:5]}
    for low, high in combinations(values, 2):
        if _are_bounds(values[low], values[high], (side_named(low), side_named(high)) == ("lower", "upper")):
            return low, high

    def rank(header: str) -> tuple[bool, ...]:
        found = channel(table, header)
        has_unit = bool(found.unit and found.unit.base != "%")
        return "range" in fold(header), bool(found.measures), has_unit, "class" in fold(header), bool(found.unit)

    best = max([header for header in headers if not re.search("mean|mittel|平均", fold(header))] or headers, key=rank)
    if not any(rank(best)[:3]) and (steps_in(table, best) == 1).all():  # it only numbers the classes
        best = next((header for header in headers[:3] if header != best and rises(table, header)), best)
    return (best,)


def _are_bounds(starts: Floats, ends: Floats, is_named: bool) -> bool:
    """Classes follow one another. The least and greatest stress of each cycle overlap."""
    if len(starts) < 3 or (ends > starts).mean() < _MOSTLY:
        return is_named and len(starts) < 3
    follows = np.less_equal if is_named else np.equal
    return bool(max(follows(ends[:-1], starts[1:]).mean(), follows(ends[1:], starts[:-1]).mean()) > _MOSTLY)


def holds_intervals(table: Table, header: str) -> bool:
    return bool(np.mean([bool(_BETWEEN.fullmatch(narrow(cell))) for cell in table.sample(header, 30)]) > _MOSTLY)


def are_all_open(table: Table, header: str) -> bool:
    """As in > 10, > 20, > 30."""
    return len(table) > 1 and all(_OPEN.fullmatch(narrow(cell).lower()) for cell in table.sample(header, 30))


def class_middles(log: RowLog, classes: tuple[str, ...], given_as: str | None, are_exceeded: bool) -> Floats:
    """`given_as` is the user's word for what a lone column holds. Levels that are exceeded start their classes."""
    table, header = log.table, classes[0]
    values, side = read_numbers(log, header), given_as or side_named(header)
    if are_exceeded and not side and not re.search("mid|cent(?:re|er)|mitte", fold(header)):
        side = "lower"
        values = table.map(header, _bounds)[:, 0] if are_all_open(table, header) else values
    levels = np.unique(values[np.isfinite(values)])
    if len(classes) > 1:
        low, high = np.nan_to_num(values), read_numbers(log, classes[1])
    elif np.isnan(values).mean() > _WORDED_SHARE:
        low, high = table.map(header, _bounds).T
    elif side == "upper" and len(levels) > 1:
        low, high = np.interp(values, levels, np.append(max(2 * levels[0] - levels[1], 0), levels[:-1])), values
    elif side == "lower" and len(levels) > 1:
        low, high = values, np.interp(values, levels, np.append(levels[1:], 2 * levels[-1] - levels[-2]))
    else:
        text = f"Each value in {header!r} was taken as the middle of its class."
        hinted = [name for name, words in _SIDES.items() if any(re.fullmatch(words, word) for word in words_in(header))]
        # Middles start half a class above zero.
        if not side and len(levels) > 1 and (not levels[0] or (hinted and not np.isclose(3 * levels[0], levels[1]))):
            other = hinted[0] if levels[0] else "lower"
            log.guess(text, "classes", change_key(f"They are {other} bounds", "history.classes", other))
        else:
            log.note(text)
        return np.where(np.isnan(values), np.fmax.reduce(table.map(header, _bounds), axis=1), values)
    log.note("Each class counts at the middle of its bounds.")
    if (np.isnan(high) & np.isfinite(low)).any():
        log.warn("The top class has no upper bound and counts at its lower one, which understates its damage.")
    return np.where(np.isnan(high), low, (low + high) / 2)


def _bounds(cell: str) -> tuple[float, float]:
    text = narrow(cell).lower()
    if found := _OPEN.fullmatch(text):
        return read_number((found[1] or found[2]).replace(",", ".")), np.nan
    if found := _BETWEEN.fullmatch(text):
        low, high = (read_number(part.replace(",", ".") or "0") for part in found.groups())
        return low, high
    return np.nan, np.nan
