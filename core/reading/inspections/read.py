"""Reads inspections from a table, or from editions of one."""

import datetime
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import Bools, InputError, Ints, plural
from spanlife.core.condition.by_age import poor_answer
from spanlife.core.condition.departures import find_lapses, years_gone
from spanlife.core.condition.inspections import Inspections, in_order
from spanlife.core.reading.inspections.dates import usable_times
from spanlife.core.reading.inspections.entries import read_entries
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.inspections.scales import (
    NOT_GRADED,
    NOT_INSPECTED,
    OUTSIDE,
    Scale,
    ScaleSettings,
    find_scale,
    overruled,
)
from spanlife.core.reading.ledgers.events import with_register
from spanlife.core.reading.ledgers.kinds import is_inspection_log
from spanlife.core.reading.ledgers.matching import with_ids
from spanlife.core.reading.ledgers.statuses import MOST_CODES
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.listing import Listing, headers_like
from spanlife.core.reading.tables.numbers import is_number
from spanlife.core.reading.tables.roles import Columns
from spanlife.core.reading.tables.row_log import RowLog, idle_roles
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import (
    MATERIAL,
    Answer,
    Change,
    Choice,
    Doubt,
    Guess,
    Note,
    Skipped,
    no_effect,
    prefixed,
    setting,
    weigh,
)

SECTION, SLOT = "condition", "ledger"
Editions = Mapping[int, Sequence[Table]]
"""Each edition's files by its year; one ledger is under 0."""
# Real stocks have fewer poor grades than this, and almost never more than the next.
_SUSPECT_SHARE = 0.4
_ABSURD_SHARE = 0.6
# Grades fall more often than they rise. These allow for repairs and for chance.
_MORE_RISES = 1.5
_RISES_BY_CHANCE = 10
_FAR_MORE_RISES = 2
_MANY_RISES = 20


@dataclass(frozen=True, eq=False)
class InspectionRecords(Inspections):
    """Inspections with the tables that they came from, and what the reading had to say."""

    tables: tuple[Table, ...] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)
    """The state of each grade as written; empty for one that is off the scale."""
    skipped: tuple[Skipped, ...] = ()
    remarks: tuple[str, ...] = ()

    @cached_property
    def listing(self) -> Listing:
        """Each asset's latest."""
        starts = np.cumsum([0, *map(len, self.tables)])
        rows = starts[self.assets["table"].to_numpy()] + self.assets["row"].to_numpy()
        return Listing(self.tables, rows, find_layout(self.tables[-1]).headers().values())

    def with_remarks(self, *remarks: str) -> Self:
        return replace(self, remarks=(*self.remarks, *remarks))


def asset_labels(found: InspectionRecords) -> pd.DataFrame:
    """As last listed: the id and, where the file has them, the name, place, longitude, latitude and traffic."""
    labels = found.assets[["id"]].assign(**{name: each.to_numpy() for name, each in found.listing.labels().items()})
    if position := found.listing.degrees():
        labels["longitude"], labels["latitude"] = position
    for header in headers_like(found.tables[-1], role.TRAFFIC)[:1]:
        if ((traffic := found.listing.values(header)) > 0).any():
            labels["traffic"] = np.where(traffic >= 0, traffic, np.nan)
    return labels


def _left_out(cause: str, entries: pd.DataFrame, used: Ints, is_poor: Bools) -> tuple[list[Skipped], str]:
    """`entries` have a row, a value and a place, and go by their numbers, as those that are `used` do."""
    skipped = [Skipped(row, cause, value[:60], place) for row, value, place in entries.itertuples(index=False)]
    example = f"{skipped[-1].value!r} in row {skipped[-1].row}"
    text = f"Left out: {plural(len(entries), 'grade')}, such as {example}. The cause: {cause}."
    if isinstance(cause, Note):
        return skipped, Note(text)
    is_material = len(entries) > MATERIAL * len(used) or is_poor[entries.index].sum() > MATERIAL * is_poor[used].sum()
    return skipped, Doubt(text, cause.split()[1], slot=SLOT) if is_material else text


def _with_lapses(found: InspectionRecords, settings: ScaleSettings) -> InspectionRecords:
    """A log keeps the rows of assets that have gone, and often nothing marks them but that their rows stop."""

    def unchanged(cause: str) -> InspectionRecords:
        return found.with_remarks(*no_effect(settings, cause, "lapsed_are_gone"))

    if len(found.tables) > 1:
        return unchanged("with editions, an asset has gone once it is no longer listed")
    if not len(found.pairs):
        return unchanged("each asset has one inspection")
    lapses = find_lapses(found)
    rows, lapsed, is_poor = lapses
    if not lapsed.any() or lapsed.all():
        return unchanged("no asset's inspections stopped long before the others'")
    text = f"The inspections of {plural(lapsed.sum(), 'asset')} have stopped for longer than they do between rounds."
    if settings.lapsed_are_gone:
        gone = found.assets["gone"].copy()
        gone.iloc[found.asset[rows[lapsed]]] = np.round(found.time[rows[lapsed]]) + 1
        return replace(found, assets=found.assets.assign(gone=gone)).with_remarks(Note(f"{text} They count as gone."))
    text += (
        f" They are forecast with the rest. At their last inspection {is_poor.sum():,} of {len(rows):,} were poor; "
        f"without them, {is_poor[~lapsed].sum():,} of {(~lapsed).sum():,}."
    )
    choice = setting("They have gone", SECTION, "scale.lapsed_are_gone", True, "--lapsed-are-gone")
    if lapses.are_worse and is_poor[lapsed].sum() > max(MATERIAL * is_poor.sum(), 3):
        return found.with_remarks(Doubt(text, "lapsed", choice, slot=SLOT))
    return found.with_remarks(Note(text) if lapsed.mean() <= MATERIAL else text)


def _columns(table: Table) -> Columns:
    return Columns(find_layout(table).headers())


def _for_grades(tables: Sequence[Table]) -> Sequence[Table]:
    """A ledger that comes with a log of inspections gives it the assets' other columns, by id."""
    logs = [table for table in tables if len(tables) > 1 and is_inspection_log(table)]
    registers = [table for table in tables if table not in logs]
    return [with_register(log, registers[0]) for log in logs] if logs and registers else tables


def _listed_as(label: str, grades: Sequence[str]) -> Choice:
    return setting(label, SECTION, "scale.grades", list(grades), f"--grades {shlex.quote(','.join(grades))}")


def _on_values_outside(table: Table, scale: Scale, words: Sequence[str], counts: Ints) -> list[str]:
    """However few, they may be a large part of the poor."""
    outside = [words[code] for code in np.argsort(-counts) if scale.codes[code] == OUTSIDE]
    if not 0 < len(outside) <= MOST_CODES or all(map(is_number, outside)):
        return []
    choices = [table.meaning_choice(f"They are {state}", outside, state) for state in reversed(scale.states)]
    known = [words[code] for code in np.argsort(scale.codes, kind="stable") if scale.codes[code] >= 0]
    if len(outside) == 1 and len(known) == len(scale.states):
        listed = [*known[:-1], *outside, known[-1]]
        choices.append(_listed_as("It is a grade of its own, before poor", listed))
    text = f"Left out, as no grade of this scale: {quoted(outside, 4)}."
    return [Guess(text, "grade", *choices, slot=SLOT)]


def _read(editions: Editions, settings: ScaleSettings, now: int, excluded: Sequence[int]) -> InspectionRecords:
    years, remarks = sorted(editions), list[str]()
    tables = [one_table(_for_grades(editions[year]), _columns, role.GRADE) for year in years]
    if len(tables) > 1:
        tables, remarks = with_ids(tables)
    logs, starts = [RowLog(table) for table in tables], np.cumsum([0, *map(len, tables)])
    parts = [read_entries(log, year, now, settings, excluded) for log, year in zip(logs, years, strict=True)]
    listings = pd.concat([part.listing.assign(table=number) for number, part in enumerate(parts)])
    listings = listings.assign(row=listings.index).reset_index(drop=True)
    encoded = pa.concat_arrays([part.texts for part in parts]).dictionary_encode()
    words, codes, name = encoded.dictionary.to_pylist(), encoded.indices.to_numpy(), parts[-1].name
    meanings = {key: each for at, part in enumerate(parts) for key, each in tables[at].meanings(part.name).items()}
    scale = find_scale(words, np.bincount(codes), name, settings, meanings)
    place = np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=False)])
    time, state = np.concatenate([part.times for part in parts]), scale.codes[codes]

    is_dated, owners = bool(np.isfinite(time).any()), pd.factorize(listings["key"])[0]
    repeats = int(listings["key"][listings["key"] != ""].duplicated().sum())
    if not is_dated:
        owners = np.arange(len(listings))
        if repeats:
            text = f"{plural(repeats, 'row')} repeat an earlier row's id, but have no date, so each counts as an asset."
            text += " Choose the column of dates; or, if the files are editions, give each its year."
            remarks.append(Doubt(text, "undated", slot=SLOT) if repeats > MATERIAL * len(listings) else text)
    elif any("inspected" in part.used for part in parts):
        time = usable_times(time, len(time) - owners.max() - 1 > MATERIAL * len(time))
    asset, usable = owners[place], np.concatenate([log.keep for log in logs])[place]
    is_graded, is_planned = state >= 0, time > now + 0.5
    used = np.flatnonzero(is_graded & usable & ~is_planned & (np.isfinite(time) | (not is_dated)))
    order, clashing = in_order(used, asset, time, state)
    # After a past year that the user has set, grades are left out on purpose.
    too_late = (Note if now < datetime.date.today().year else str)(f"its inspection is dated after {now}")
    faults = {
        "the grade is outside the scale": np.flatnonzero(state == OUTSIDE),
        "the date cannot be read, or lies far from all others": np.flatnonzero(is_graded & np.isnan(time) & is_dated),
        too_late: np.flatnonzero(is_graded & is_planned),
        "two different grades on one date": clashing,
    }
    titles = pd.Categorical([table.title if len(tables) > 1 else "" for table in tables])[listings["table"].to_numpy()]
    rows = np.concatenate([table.rows for table in tables])[place]
    written = pd.DataFrame({"row": rows, "value": pd.Categorical.from_codes(codes, words), "place": titles[place]})
    skipped = list[Skipped]()
    asked = _on_values_outside(tables[-1], scale, words, np.bincount(codes))
    remarks += asked
    for cause, entries in faults.items():
        if len(entries):
            listed, said = _left_out(cause, written.iloc[entries], used, state == len(scale.states) - 1)
            skipped += listed
            remarks.append(str(said) if asked and getattr(said, "topic", "") == "grade" else said)
    if not len(order):
        raise InputError(f"No grade in {name!r} can be used, read as {scale.said}. Check the column and the scale.")

    graded = np.isin(np.arange(len(listings)), place[(state != NOT_GRADED)])
    for log, part, year, own in zip(logs, parts, years, np.split(graded, starts[1:-1]), strict=True):
        log.reject(~own, Note("it has no grade"), part.name)
        set_aside, of_table = log.finish(part.used)
        skipped += [entry._replace(place=f"{year} edition") for entry in set_aside] if year else set_aside
        remarks += prefixed(f"The {year} edition", of_table) if year else of_table
    assets = listings.drop(columns="key").groupby(owners).last()
    assets["vanished"] = np.append(years[1:], np.nan)[assets["table"]]
    names = {NOT_GRADED: NOT_INSPECTED, OUTSIDE: "", **dict(enumerate(scale.states))}
    states = {word: names[code] for word, code in zip(words, scale.codes, strict=True)}
    found = InspectionRecords(scale.states, asset[order], time[order], state[order], assets, tuple(tables), states)
    remarks += [Note(f"The grades are read as {scale.said}."), *overruled(settings)]
    remarks += [*idle_roles(tables, KINDS["inspections"].roles), *_on_the_scale(found, scale, name, settings)]
    found = replace(found, skipped=tuple(skipped), remarks=tuple(remarks))
    found = found.repeated(assets["count"].to_numpy())
    found = replace(found, assets=found.assets.assign(gone=years_gone(found, now)))
    if gone := found.assets["gone"].count():
        found = found.with_remarks(Note(f"Marked as removed, and not forecast: {plural(gone, 'asset')}."))
    return _with_lapses(found, settings)


def _on_the_order(found: Inspections, scale: Scale, header: str, settings: ScaleSettings) -> tuple[str, list[Choice]]:
    """Why the good end is in doubt, if it is. The scale is held against the world, in which grades fall with time."""
    steps = np.sign(found.state[found.pairs + 1] - found.state[found.pairs])
    down = int((steps > 0).sum())
    up = int((steps < 0).sum())
    share = np.mean(found.state == len(found.states) - 1)
    if scale.is_guess and settings.cuts:
        if share <= _SUSPECT_SHARE and up <= _MORE_RISES * down + _RISES_BY_CHANCE:
            return "", []  # the stock is like any other
        ends = {"high": "High values are good", "low": "Low values are good"}
        choices = [setting(label, SECTION, "scale.good_end", end, f"--good-end {end}") for end, label in ends.items()]
        return f"One cut does not say which end of {header!r} is good. High values are taken as good.", choices
    if scale.is_guess:
        grades = [state.removesuffix(" or worse") for state in scale.states]
        choices = [_listed_as(f"{each[0]} is the best", each) for each in (grades, grades[::-1])]
        if grades[-1] in "789":
            choices.append(setting("They are US ratings", SECTION, "scale.known", "us", "--scale us"))
        text = f"{header!r} does not say which end is good. {grades[0]} is taken as the best, and {grades[-1]} as poor."
        return text + (f" Between inspections, {down:,} rose and {up:,} fell." if len(steps) else ""), choices
    if up > _FAR_MORE_RISES * down + _MANY_RISES and (settings.cuts or settings.grades):
        return f"Grades got better {up:,} times, and worse only {down:,} times. Is the good end the right one?", []
    if share > _ABSURD_SHARE:
        return f"{100 * share:.0f} % of the grades are poor. Is the scale read the right way round?", []
    return "", []


def _on_the_scale(found: Inspections, scale: Scale, header: str, settings: ScaleSettings) -> list[str]:
    text, choices = _on_the_order(found, scale, header, settings)
    remarks: list[str] = [Doubt(text, "order", *choices, slot=SLOT)] if text else []
    seen = found.states[: found.state.max() + 1]
    if found.states[-1] == "D or E" and header.isascii() and not settings.known and seen != found.states:
        text = f"{header!r} is read on Korea's scale, on which only D and E are poor, but has neither."
        remarks.append(Doubt(text, "no-poor", _listed_as(f"{seen[-1]} is poor", seen), slot=SLOT))
    if scale.has_rare_zero:
        choice = setting("0 means not inspected", SECTION, "scale.ungraded", [*settings.ungraded, "0"], "--ungraded 0")
        remarks.append(Doubt(f"A few values in {header!r} are 0, which is read as a grade.", "zero", choice, slot=SLOT))
    if early := int((found.time + 0.5 < found.assets["built"].to_numpy()[found.asset]).sum()):
        text = f"Dated before the year built: {plural(early, 'inspection')}."
        remarks.append(Note(f"{text} They are the earlier structure's, and its replacement counts as a repair."))
    return remarks


def read_inspections(
    editions: Editions, settings: ScaleSettings, as_of: int | None = None, exclude_built: Sequence[int] = ()
) -> InspectionRecords:
    """Each guess is weighed by the answer that its other reading gives."""
    now = as_of or datetime.date.today().year
    found = _read(editions, settings, now, exclude_built)

    def answer(changes: Sequence[Change]) -> Answer:
        if not changes:
            return poor_answer(found)
        tables = {year: [table.changed(changes) for table in own] for year, own in editions.items()}
        scale = settings.model_copy(update={each.path[1]: each.value for each in changes if each.section == SECTION})
        excluded = next((each.value for each in changes if each.path == ("exclude_built",)), exclude_built)
        return poor_answer(_read(tables, scale, now, excluded))

    return replace(found, remarks=weigh(found.remarks, answer))
