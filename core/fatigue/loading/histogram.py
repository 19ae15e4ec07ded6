"""Reads a histogram of stress or strain ranges, whose classes have mid-points or bounds."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue import units
from spanlife.core.fatigue.case import change_key
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.loading.signals import Channel, channel, rises, steps_in
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.content import content, holds_numbers
from spanlife.core.tables.numbers import numbers_or, read_number, read_numbers
from spanlife.core.tables.roles import find_column
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import fold, narrow

_MOST_CLASSES = 100_000
_LOWER, _UPPER = (
    re.compile("from|lower|low|min|von|下限|以上|하한"),
    re.compile("(?:^|up|range|stress)to|upper|high|max|bis|上限|以下|未満|상한"),
)
_BETWEEN = re.compile(r"[(\[]?([\d.,]*?) ?(?:-|–|~|to|bis|, |<=?|≤) ?([\d.,]+)[)\]]? ?\D*")
_OPEN = re.compile(r"(?:>=?|≥|over|above) ?([\d.,]+)\D*|([\d.,]+) ?(?:\+|~|-|以上|and over)")


class HistogramColumns(NamedTuple):
    classes: tuple[str, ...]
    """One column, or those of the lower and the upper bound."""
    counts: tuple[str, ...]
    is_sure: bool
    is_falling: bool
    """The largest class is listed first."""


def _upside_down(table: Table) -> Table:
    return replace(table, positions=table.positions[::-1], rows=table.rows[::-1], _kept={})


def _holds_counts(table: Table, header: str) -> bool:
    values = read_numbers(Sieve(table), header)
    return bool(np.isfinite(values).any() and (np.nan_to_num(values) >= 0).all())


def histogram_columns(table: Table, kind: str | None) -> HistogramColumns | None:
    """A record does not rise steadily beside a column of counts. None where this is a record."""
    if kind == "record" or len(table) > _MOST_CLASSES or len(table.headers) < 2:
        return _refuse_if(kind == "histogram")
    headers = [
        header for header in table.headers[:60] if not content(table, header).is_empty and not role.ID.match(header)
    ]
    is_timed = any(role.CLOCK.match(header) or units.named_unit(table, header, units.SECONDS) for header in headers[:1])
    named = [
        header
        for header in headers
        if (role.COUNT.match(header) or role.CYCLES.match(header)) and _holds_counts(table, header)
    ]
    rest = [header for header in headers if header not in named]
    if not rest or (is_timed and not _LOWER.search(fold(rest[0])) and kind is None):
        return _refuse_if(kind == "histogram")
    sized = [
        header
        for header in rest
        if channel(table, header).unit or channel(table, header).measures or "class" in fold(header)
    ]
    first = next((header for header in sized if not re.search("mean|mittel|平均", fold(header))), rest[0])
    first = rest[0] if _LOWER.search(fold(rest[0])) else first
    after = rest[rest.index(first) + 1 :][:1]
    classes = (first, *after) if after and _LOWER.search(fold(first)) and _UPPER.search(fold(after[0])) else (first,)
    steps = steps_in(table, first)
    if is_falling := len(steps) > 0 and bool((steps < 0).all()):
        table = _upside_down(table)
    # A column of counts that itself climbs row by row only numbers the readings.
    counts = [header for header in named if not (rises(table, header) and not rises(table, first) and len(table) > 3)]
    if counts or kind == "histogram" or (not holds_numbers(table, first) and _is_interval(table, first)):
        counts = counts or [header for header in rest if header not in classes and _holds_counts(table, header)]
        return HistogramColumns(classes, tuple(counts), True, is_falling) if counts else _refuse_if(kind == "histogram")
    others = [header for header in rest if header not in classes]
    if (
        len(table) > 2
        and others
        and rises(table, first)
        and all(_holds_counts(table, header) and not channel(table, header).unit for header in others)
    ):
        if first in sized or len(classes) > 1:
            return HistogramColumns(classes, tuple(others), True, is_falling)
        tail = read_numbers(Sieve(table), others[0])
        if (
            len(table) < 300
            and (np.diff(tail[int(np.nanargmax(tail)) :]) <= 0).mean() > 0.8
            and np.nanargmax(tail) < len(tail) / 2
            and not channel(table, others[0]).measures
        ):
            return HistogramColumns(classes, tuple(others), False, is_falling)
    return None


def _refuse_if(wanted: bool) -> HistogramColumns | None:
    if wanted:
        raise InputError("A histogram needs a column of ranges, and one of counts that are not negative.")
    return None


def _is_interval(table: Table, header: str) -> bool:
    return bool(np.mean([bool(_BETWEEN.fullmatch(narrow(cell))) for cell in table.sample(header, 30)]) > 0.6)


def read_histogram(
    table: Table, columns: HistogramColumns, chosen: str | None
) -> tuple[dict[Channel, Spectrum], Sieve, dict[str, str]]:
    """A spectrum for each column of counts, the sieve, and the columns by role."""
    table = _upside_down(table) if columns.is_falling else table
    sieve, header = Sieve(table), columns.classes[0]
    if not columns.is_sure:
        text = (
            f"{header!r} rises steadily beside what look like counts, so the table was read as a histogram of ranges."
        )
        sieve.doubt(
            text,
            "histogram",
            change_key("It is a histogram", "history.kind", "histogram"),
            change_key("It is a record over time", "history.kind", "record"),
        )
    middles = _middles(sieve, columns.classes)
    sieve.reject(~(middles >= 0), "the class is negative or not a number", header)
    if re.search("ampl|振幅|진폭", fold(header)):
        middles = 2 * middles
        sieve.note(f"{header!r} holds amplitudes, which were doubled to ranges.")
    picked = [find_column(table, chosen)] if chosen else []
    counted = [name for name in picked if name not in columns.classes] or columns.counts
    counts = {name: numbers_or(0, sieve, name, "count") for name in counted}
    for name, values in counts.items():
        if (multiple := units.multiple_in(name)) > 1:
            values *= multiple
            sieve.note(f"{name!r} counts in units of {multiple:,} cycles.")
        if re.search("%|percent|share|relative", name.lower()):
            sieve.doubt(
                f"{name!r} holds shares, but was read as numbers of cycles. Multiply it by their total.", "shares"
            )
        steps = np.diff(values[sieve.keep])
        if (
            re.search("cumul|exceed|summen|累積|누적", fold(name))
            and len(steps)
            and ((steps <= 0).all() or (steps >= 0).all())
        ):
            kept = values[sieve.keep]
            values[sieve.keep] = -np.diff(kept, append=0) if steps.sum() < 0 else np.diff(kept, prepend=0)
            sieve.note(f"{name!r} is cumulative, and was turned into a count for each class.")
    if len(counts) > 1:
        counts = {
            name: values for name, values in counts.items() if not re.search("cumul|exceed|累積|누적", fold(name))
        } or counts
    like = channel(table, columns.classes[-1])
    like = like if like.unit else channel(table, header)
    spectra = {
        like._replace(name=name if len(counts) > 1 else like.name): Spectrum(
            middles[sieve.keep], values[sieve.keep]
        ).merged()
        for name, values in counts.items()
    }
    roles = dict(zip(("classes", "upper bound"), columns.classes, strict=False))
    return (
        spectra,
        sieve,
        roles | {f"counts {number}" if number else "counts": name for number, name in enumerate(counts)},
    )


def _middles(sieve: Sieve, classes: tuple[str, ...]) -> Floats:
    table, header = sieve.table, classes[0]
    values = read_numbers(sieve, header)
    if len(classes) > 1:
        low, high = np.nan_to_num(values), read_numbers(sieve, classes[1])
    elif np.isnan(values).mean() > 0.4:
        low, high = table.map(header, _bounds).T
    elif rises(table, header) and _UPPER.search(fold(header)):
        low, high = np.append(max(2 * values[0] - values[1], 0), values[:-1]), values
    elif rises(table, header) and _LOWER.search(fold(header)):
        low, high = values, np.append(values[1:], 2 * values[-1] - values[-2])
    else:
        sieve.note(f"Each value in {header!r} was taken as the middle of its class.")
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
