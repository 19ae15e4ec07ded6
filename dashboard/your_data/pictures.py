"""For each kind of file, a picture in which a misreading is plain."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from spanlife.core.fatigue.loading.influence import InfluenceLine
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.life.composite import StandardCurve
from spanlife.core.plant.accounts import Accounts
from spanlife.core.plant.depreciation import AccountTerms
from spanlife.core.reading.fatigue.record import Record
from spanlife.core.reading.inspections.read import InspectionRecords
from spanlife.core.reading.ledgers.records import Records
from spanlife.core.reading.treatments import WrittenTreatment
from spanlife.dashboard.findings import style
from spanlife.dashboard.findings.style import BLUE, ORANGE, Figure, axis, bars, category_axis, line, log_axis, points
from spanlife.dashboard.study.mappings import family_of
from spanlife.dashboard.your_data.description import Description

_HEIGHT, _MOST_SERIES, _BINS = 270, 8, 40
_FEW_YEARS = 8


def _figure(traces: list[Any], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return style.figure(traces, x, y, _HEIGHT, **layout)


def _year_axis(title: str, years: np.ndarray) -> dict[str, Any]:
    """Over a few years, Plotly would put ticks between them."""
    is_short = np.nanmax(years) - np.nanmin(years) < _FEW_YEARS
    return axis(title, tickformat="d", dtick=1 if is_short else None)


def _tally(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sums = pd.Series(weights).groupby(values).sum()
    return sums.index.to_numpy(), sums.to_numpy()


def _lives(records: Records) -> Figure:
    lives, ledger = records.lifetimes, records.ledger
    if ledger:
        built, removed = (_tally(years, ledger.count) for years in (ledger.built, ledger.removed))
        traces = [bars("Built", *built), bars("Removed", removed[0], -removed[1], ORANGE)]
        return _figure(
            traces, _year_axis("Year", np.r_[ledger.built, ledger.removed]), axis("Assets"), barmode="relative"
        )
    edges = np.histogram_bin_edges(lives.age, _BINS)
    traces = [
        bars(
            name,
            (edges[1:] + edges[:-1]) / 2,
            np.histogram(lives.age[rows], edges, weights=lives.count[rows])[0],
            colour,
        )
        for name, rows, colour in (("Standing", ~lives.is_removed, BLUE), ("Removed", lives.is_removed, ORANGE))
    ]
    return _figure(traces, axis(f"Age ({records.unit})"), axis("Assets"), barmode="stack")


def _grades(found: InspectionRecords) -> Figure:
    if np.isnan(found.time).all():
        counts = np.bincount(found.state, minlength=len(found.states))
        return _figure([bars(None, np.array(found.states, object), counts)], category_axis("Grade"), axis("Assets"))
    colours = style.grade_colours(len(found.states))
    traces = [
        bars(name, *_tally(np.round(found.time), found.state == state), colours[state])
        for state, name in enumerate(found.states)
    ]
    return _figure(traces, _year_axis("Year of inspection", found.time), axis("Inspections"), barmode="stack")


def _plant(found: Accounts) -> Figure:
    traces = []
    for index, account in enumerate(list(found.by_name.values())[:_MOST_SERIES]):
        if (balances := account.balances(found.last_year or 0)) is not None:
            traces.append(bars(account.name, balances.index, balances, style.nth(index)["colour"]))
        elif table := account.given_table:
            traces.append(line(account.name, table.edges, 100 * table.surviving, **style.nth(index)))
        elif totals := account.totals:
            traces.append(bars(account.name, totals.years, totals.placed, style.nth(index)["colour"]))
    titles = {"life table": ("Age (years)", "Surviving (%)"), "yearly totals": ("Year", "Additions")}
    x, y = titles.get(found.kind, ("Vintage", "Standing, in the file's unit"))
    return _figure(traces, axis(x), axis(y), barmode="stack")


def _terms(terms: Mapping[str, AccountTerms]) -> Figure:
    trace = bars(None, np.array(list(terms), object), [100 * each.net_salvage for each in terms.values()])
    return _figure([trace], category_axis("Account"), axis("Net salvage (% of cost)"))


def _treatments(rows: Sequence[WrittenTreatment]) -> Figure:
    names = np.array([f"{each.name}: {each.source} to {each.target}" for each in rows], object)
    return _figure(
        [bars(None, names, [each.unit_cost for each in rows])], category_axis("Treatment"), axis("Unit cost")
    )


def _curves(curves: Mapping[str, StandardCurve]) -> Figure:
    ages = np.arange(251.0)
    shown = enumerate(list(curves.items())[:_MOST_SERIES])
    traces = [line(name, ages, 100 * curve.survival(ages), **style.nth(index)) for index, (name, curve) in shown]
    return _figure(traces, axis("Age (% of average life)"), axis("Surviving (%)"))


def _tests(tests: Specimens) -> Figure:
    traces = [
        points(name, tests.cycles[rows], tests.stress_range[rows], colour)
        for name, rows, colour in (("Failed", ~tests.runout, BLUE), ("Ran out", tests.runout, ORANGE))
    ]
    return _figure(traces, log_axis("Cycles", tests.cycles), axis("Stress range (MPa)"))


def _record(record: Record) -> Figure:
    shown, unit = enumerate(record.gauges[:_MOST_SERIES]), record.gauges[0].channel.unit
    in_unit = unit.name if unit else "the file's unit"
    if record.is_histogram:
        traces = [
            bars(each.channel.name, each.closed.ranges, each.closed.counts, style.nth(index)["colour"])
            for index, each in shown
        ]
        return _figure(traces, axis(f"Range ({in_unit})"), axis("Cycles"))
    traces = [
        line(each.channel.name, each.drawn[0], each.drawn[1], width=1, **style.nth(index)) for index, each in shown
    ]
    return _figure(traces, axis("Time (s)" if record.time_unit else "Reading"), axis(f"Signal ({in_unit})"))


def _trucks(gross: np.ndarray) -> Figure:
    counts, edges = np.histogram(gross, _BINS)
    return _figure([bars(None, (edges[1:] + edges[:-1]) / 2, counts)], axis("Gross weight (kN)"), axis("Trucks"))


def _line(found: InfluenceLine) -> Figure:
    return _figure([line(None, found.position, found.stress)], axis("Position (m)"), axis("Stress (MPa per kN)"))


_BY_FAMILY: dict[str, Callable[[Any], Figure]] = {
    "ledger": _lives,
    "plant": _plant,
    "terms": _terms,
    "treatments": _treatments,
    "curve-table": _curves,
    "tests": _tests,
    "history": _record,
    "trucks": _trucks,
    "influence-line": _line,
}


def picture(shown: Description) -> Figure:
    assert shown.read is not None
    return (_grades if shown.kind == "inspections" else _BY_FAMILY[family_of(shown.slot)])(shown.read.data)
