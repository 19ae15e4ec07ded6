"""The units that headers name, and their size in MPa, kN and m."""

import re
from typing import Literal, NamedTuple

from spanlife.core.fatigue.sn.curve import KSI
from spanlife.core.reading.tables.numbers import typed_unit
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, narrow

StressUnit = Literal["MPa", "ksi", "kgf/mm2"]
_GRAVITY = 9.80665

# name: (how it is written, its size)
Units = dict[str, tuple[str, float]]
STRESS: Units = {
    "MPa": (r"mpa|n ?/? ?mm\^?2", 1),
    "ksi": (r"ksi|(?:kips?|klbf?) ?/ ?(?:in\^?2|sq\.? ?in)", KSI),
    "kgf/mm2": (r"(?:kgf?|kp) ?/? ?mm\^?2", _GRAVITY),
    "kgf/cm2": (r"(?:kgf?|kp) ?/? ?cm\^?2", _GRAVITY / 100),
    "tf/cm2": (r"tf? ?/ ?cm\^?2", 10 * _GRAVITY),
    "kN/cm2": (r"kn ?/? ?cm\^?2|dan ?/? ?mm\^?2", 10),
    "psi": (r"psi|lb[sf]? ?/ ?(?:in\^?2|sq\.? ?in)", KSI / 1000),
    "GPa": ("gpa", 1000),
    "kPa": ("kpa", 1e-3),
    "Pa": ("pa", 1e-6),
}
FORCE: Units = {
    "kN": ("kn", 1),
    "N": (r"(?<=[(\[/])n(?=[)\]]|$)|newtons?", 1e-3),
    "kg": ("kgf?", _GRAVITY / 1000),
    "t": ("tf?|tonnes?|metric tons?|トン|톤", _GRAVITY),
    "daN": ("dan", 0.01),
    "kip": ("kips?|klb[sf]?", 4.4482216152605),
    "lb": ("lb[sf]?", 4.4482216152605e-3),
}
LENGTH: Units = {
    "m": ("m|met(?:re|er)s?", 1),
    "mm": ("mm", 1e-3),
    "cm": ("cm", 0.01),
    "dm": ("dm", 0.1),
    "ft": ("ft|feet", 0.3048),
    "in": (r"inch(?:es)?|in(?=[)\]]| *$)", 0.0254),
}
STRAIN: Units = {
    "microstrain": (
        r"micro ?strains?|micro|[μu] ?(?:ε|e|eps|str(?:ains?)?|st|m ?[/\\] ?m|in/in)|μ|x? ?(?:10\^?|1?e)-6",
        1e-6,
    ),
    "mm/m": ("mm ?/ ?m|‰|millistrain", 1e-3),
    "%": ("%|percent", 0.01),
    "strain": (r"mm/mm|m/m|in/in|(?<=[(\[])strain(?=[)\]])", 1),
}
SECONDS: Units = {
    "s": ("s|secs?|seconds?|秒", 1),
    "ms": ("ms|msec|milliseconds?", 1e-3),
    "µs": ("[μu]s(?:ec)?|microseconds?", 1e-6),
    "ns": ("ns|nanoseconds?", 1e-9),
    "min": ("min|mn|minutes?|分|분", 60),
    "h": (r"h|hrs?|hours?|std|\(時間?\)", 3600),
    "days": ("days?", 86_400),
}


SIGNAL = STRESS | STRAIN
_FOREIGN = re.compile(
    r"[(\[ _](?:°.|deg ?[cf]|c|k|m?v(?:/v)?|volts?|m?a|k?n|mm|m|g|m/s.?.?|hz|bar|rh|%rh|rpm|ohms?)[)\]]?$"
)
_FACTOR = r"(?:^|[(\[ x×*])(1/10+|10\^?-?\d(?<!10\d)|0[.,]0*1|10+) ?[x×*]? ?$"
_MULTIPLES = {
    1_000_000: r"million|mcycles|cyclesm$|mio|百万|백만|1000000|(?:10|1e)6",
    10_000: r"万|만회|(?:10|1e)4",
    100_000: r"(?:10|1e)5",
    1_000: r"thousand|kcycles|kilo|tausend|tsd|millier|千|천|(?<!\d)1?000(?!\d)|(?:10|1e)3|cyclesk$",
}
_PERIODS = {
    1: "h|hr|hour|stunde|時間?",
    24: "d|day|tag|jour|日",
    168: "week|woche|週",
    730: "month|monat|月",
    8760: "a|yr|year|jahr|an|年",
}


class Unit(NamedTuple):
    """`name` is as a person would write it, such as `10 kg`; `base` is its key in the table of units."""

    name: str
    base: str
    size: float


def unit_called(name: str, units: Units) -> Unit:
    return Unit(name, name, units[name][1])


def unit_in(text: str, units: Units) -> Unit | None:
    """With any power of ten that stands before it, as in `(10 kg)` and `kN x 0.1`."""
    text = re.sub(r"_|(?<=[a-z]{4})(?=[A-Z])", " ", narrow(text)).lower()
    for name, (written, size) in units.items():
        if found := re.search(rf"(?<![a-zμ])(?:{written})(?![a-z])", text):
            before, after = text[: found.start()], text[found.end() :]
            factor = re.search(_FACTOR, before) or re.match(r" ?[x×*] ?(0[.,]0*1|10+)(?!\d)", after)
            # In "W10 kN" or "gauge 10 MPa" the number names the column.
            if factor is None or (re.fullmatch(" [^x]*", factor[0]) and not re.search(r"[(\[]| in ", before)):
                return Unit(name, name, size)
            times = _factor(factor[1])
            return Unit(f"{times:g} {name}", name, times * size)
    return None


def multiple_in(header: str) -> int:
    """What a column of cycles counts in, such as thousands. A number that only names a gauge is none."""
    header = re.sub(r"(?i)(?<=[a-z])[km](?=[\W_]*cycles)", "", header)  # "Deck cycles" are no kcycles
    header = re.sub("10(?=[³⁴⁵⁶])", "10^", header)
    said = fold(re.sub(r"(?i)(?:(?<=[a-df-wyz])|(?<=[a-wyz] )(?<!in ))(?!10\^|1e)\d+", "", header))
    return max((size for size, written in _MULTIPLES.items() if re.search(written, said)), default=1)


def period_in(header: str) -> int | None:
    """The hours in "per day", "/yr" and their like."""
    found = re.search(r"(?:/|\b(?:per|pro|par|a) ) ?([^\W\d]+)", narrow(header).lower().replace("_", " "))
    return next((hours for hours, written in _PERIODS.items() if found and re.fullmatch(written, found[1])), None)


def _factor(text: str) -> float:
    if power := re.fullmatch(r"10\^?(-\d)|10\^(\d)", text):
        return 10.0 ** int(power[1] or power[2])
    return 1 / float(text[2:]) if "/" in text else float(text.replace(",", "."))


def named_unit(table: Table, header: str, units: Units, *roles: str) -> Unit | None:
    """The user's for one of these roles; or the one in the header, beside the numbers, or in a logger's preamble."""
    for stated in filter(None, map(table.options.units.get, roles)):
        return unit_in(f"({stated})", units)
    typed = typed_unit(table, header)
    # A percent cell shows a hundred times what it holds, whatever its header says.
    places = ("%" * (typed == "%"), header, *table.aliases.get(header, ())[1:], typed, _in_preamble(table, header))
    return next(filter(None, (unit_in(text, units) for text in places)), None)


def _in_preamble(table: Table, header: str) -> str:
    index = table.headers.index(header) if header in table.cells else 0
    for label, *cells in filter(None, table.layout.preamble):
        if re.search("unit|einheit|単位|단위", fold(label)) and not fold(label).startswith(("x", "time")):
            filled = [cell for cell in cells if cell.strip()]
            own = cells[index - 1] if 0 < index <= len(cells) else ""
            return f"({own or (filled[0] if len(filled) == 1 else label.partition(':')[2]).strip()})"
    return ""


def measures_something_else(table: Table, header: str) -> bool:
    """Such as a temperature, a voltage or a deflection."""
    texts = (header, _in_preamble(table, header))
    named = re.search("temp|batt|volt|humid|accel|displ|deflec|force|load|温度|온도", fold(header))
    return bool(named or any(_FOREIGN.search(narrow(text).lower()) for text in texts))


def unknown_unit(header: str) -> str | None:
    """What a header seems to name as its unit, where that is none that is known."""
    bracketed = re.search(r"[(\[]([^)\]]*(?:/|%|\bt(?:f|si|ons?)?\b|k[gNp])[^)\]]*)[)\]]", narrow(header))
    return bracketed[1] if bracketed else None
