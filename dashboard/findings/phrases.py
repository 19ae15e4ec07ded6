"""Numbers as people say them, with no false digits."""

import math

from spanlife.core.common import Estimate
from spanlife.core.variables import Variable


def number(value: float, digits: int = 3) -> str:
    """Rounded to significant digits: 28.1, 11,800, 4.2 × 10⁻⁷."""
    if not math.isfinite(value):
        return "unlimited" if value > 0 else "–"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0:
        return "0"
    power = math.floor(math.log10(abs(rounded)))
    if -4 < power < 12:
        return f"{rounded:,.{max(digits - 1 - power, 0)}f}"
    raised = str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{rounded / 10.0**power:.{digits - 1}f} × 10{raised}"


def amount(value: float, currency: str = "") -> str:
    """A sum from the books, which is exact: whole units, unless it is small."""
    return f"{f'{value:,.0f}' if abs(value) >= 100 else number(value)} {currency}".strip()


def money_scale(largest: float) -> tuple[float, str]:
    """What sums up to this one are counted in, as a number and as a word."""
    sizes = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
    return next(((size, name) for size, name in sizes if abs(largest) >= size), (1, ""))


def money(value: float, currency: str = "") -> str:
    """An estimated sum."""
    size, name = money_scale(value)
    return " ".join(filter(None, (number(value / size), name, currency)))


def in_units(label: str, *units: str) -> str:
    """`Cost (million USD)`, or `Cost` where no unit is known."""
    return f"{label} ({' '.join(filter(None, units))})" if any(units) else label


def percent(share: float, digits: int = 2) -> str:
    return f"{number(100 * share, digits)} %"


def span(estimate: Estimate, digits: int = 3) -> str:
    """An end a thousand times off the estimate is not fixed by the data, and is not given digits."""
    low = "near 0" if estimate.low < estimate.value / 1000 else number(estimate.low, digits)
    if not estimate.high < 1000 * estimate.value and estimate.high != estimate.value:
        return "no useful limits" if low == "near 0" else f"{low} or more"
    return f"{low} to {number(estimate.high, digits)}"


def p_value(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def exact(value: float) -> str:
    """A figure that the user gave."""
    return f"{value:,.10g}"


def variable(given: Variable, unit: str = "") -> str:
    size = f"{exact(given.mean)} {unit}".strip()
    return f"{size} ({given.distribution}, scatter {100 * given.cov:g} %)" if given.is_random else size


def band(things: str, first: int | None, last: int | None) -> str:
    """`all years`, `years from 1990`, `years from 1990 up to 2000`."""
    ends = [f"{word} {end}" for word, end in (("from", first), ("up to", last)) if end]
    return " ".join([things, *ends] if ends else ["all", things])


def those_that_apply(*sentences: object) -> list[str]:
    """Of expressions such as `rate and f"The rate is {rate}."`."""
    return [sentence for sentence in sentences if sentence and isinstance(sentence, str)]
