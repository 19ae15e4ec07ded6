"""Reads inspections from a table, or from editions of one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from spanlife.core.common import Bools, Floats, InputError, Ints, plural
from spanlife.core.condition.layout import find_layout, read_times
from spanlife.core.condition.scales import NOT_GRADED, OUTSIDE, Scale, ScaleSettings, find_scale, is_blank
from spanlife.core.ledgers.matching import with_ids
from spanlife.core.ledgers.rows import id_keys
from spanlife.core.remarks import MATERIAL, Answer, Change, Choice, Doubt, Note, prefixed, weigh
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.joining import one_table
from spanlife.core.tables.numbers import read_numbers
from spanlife.core.tables.roles import column_named, find_column, list_headers
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Skipped, Table
from spanlife.core.tables.years import read_years

SECTION, SLOT = "condition", "ledger"
Editions = Mapping[int, Sequence[Table]]
"""Each edition's files by its year; one ledger is under 0."""


@dataclass(frozen=True, eq=False)
class Inspections:
    """In order of asset, and then of time. A time is NaN where the table gives none."""

    states: tuple[str, ...]
    asset: Ints
    time: Floats
    state: Ints
    assets: pd.DataFrame
    """id, built, and the `table` and `row` of its latest listing."""
    tables: tuple[Table, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    remarks: tuple[str, ...] = ()

    @cached_property
    def pairs(self) -> Ints:
        """The first of each two successive inspections of an asset."""
        return np.flatnonzero(self.asset[1:] == self.asset[:-1])

    @property
    def is_listed(self) -> Bools:
        """Which assets are still in the register."""
        return np.asarray(self.assets["table"] == self.assets["table"].max())

    def latest(self, until: float = np.inf) -> Ints:
        """Each asset's last inspection up to the end of that year."""
        rows = np.flatnonzero(~(self.time > until + 0.5))
        return rows[np.append(np.diff(self.asset[rows]) != 0, True)] if len(rows) else rows

    def of_assets(self, kept: Bools) -> "Inspections":
        rows = kept[self.asset]
        return replace(self, asset=self.asset[rows], time=self.time[rows], state=self.state[rows])

    def column(self, header: str, as_numbers: bool = False) -> pd.Series:
        """For each asset, from its latest listing."""
        name, pieces = find_column(self.tables[-1], header), []
        for number, table in enumerate(self.tables):
            rows = self.assets["row"][self.assets["table"] == number]
            if own := column_named(table, name):
                values = read_numbers(Sieve(table), own) if as_numbers else np.asarray(table.labels(own))
                pieces.append(pd.Series(values[rows], rows.index))
        return pd.concat(pieces).reindex(self.assets.index)


def _entries(sieve: Sieve, year: int) -> tuple[pd.DataFrame, pa.Array, str, dict[str, str]]:
    """Each grade's row, time and text, with what the grades are called and the columns used."""
    table, layout = sieve.table, find_layout(sieve.table)
    if not layout.has_grades:
        raise InputError(
            "No column was recognised as a condition grade (role 'grade'). Choose it from: "
            f"{list_headers(table, role.GRADE)}."
        )
    columns, rows = layout.columns, np.arange(len(table))
    sieve.warnings += layout.guesses
    if year or (role.INSPECTED in columns and role.ID in columns):
        columns.require(table, role.ID)
        sieve.reject(np.asarray(pc.equal(table.text(columns[role.ID]), "")), "the id is missing")
    if layout.by_year:
        texts = pa.concat_arrays([table.text(header) for header in layout.by_year])
        frame = pd.DataFrame(
            {
                "row": np.tile(rows, len(layout.by_year)),
                "time": np.repeat(list(layout.by_year.values()), len(rows)).astype(float),
            }
        )
        headers = list(layout.by_year)
        sieve.note(
            f"The grades are in {len(headers)} columns, one for each year from {min(layout.by_year.values())} to "
            f"{max(layout.by_year.values())}."
        )
        return (
            frame,
            texts,
            headers[0],
            columns.headers
            | {
                "first grade": min(headers, key=layout.by_year.__getitem__),
                "grade": max(headers, key=layout.by_year.__getitem__),
            },
        )
    if layout.ticked:
        marks = np.array(
            [table.map(header, lambda cell: not is_blank(cell) and cell != "0", bool) for header in layout.ticked]
        )
        sieve.reject(marks.sum(axis=0) > 1, "more than one grade is ticked")
        texts, name = (
            pa.array(np.where(marks.any(axis=0), np.array(list(layout.ticked.values()))[marks.argmax(axis=0)], "")),
            next(iter(layout.ticked)),
        )
        sieve.note(f"The grade is the one that is ticked among {', '.join(map(repr, layout.ticked))}.")
    else:
        texts, name = table.text(columns[role.GRADE]), columns[role.GRADE]
    dated = role.INSPECTED in columns and not year
    times = read_times(table, columns[role.INSPECTED]) if dated else np.full(len(rows), year or np.nan)
    used = {key: header for key, header in columns.headers.items() if dated or key != "inspected"}
    return pd.DataFrame({"row": rows, "time": times}), texts, name, used | {"grade": name}


def _listing(table: Table, number: int) -> pd.DataFrame:
    columns = find_layout(table).columns
    ids = table.text(columns[role.ID]) if role.ID in columns else pa.array([f"row {row}" for row in table.rows])
    built = read_years(table, columns[role.BUILT]).values if role.BUILT in columns else np.nan
    distinct = ids.dictionary_encode()
    keys = id_keys(distinct.dictionary).take(distinct.indices)
    return pd.DataFrame(
        {"key": keys.to_pandas(), "id": ids.to_pandas(), "built": built, "table": number, "row": np.arange(len(table))}
    )


def _read(editions: Editions, settings: ScaleSettings) -> Inspections:
    years = sorted(editions)
    tables, remarks = (
        [one_table(editions[year], lambda table: find_layout(table).columns, role.GRADE) for year in years],
        list[str](),
    )
    if len(tables) > 1:
        tables, remarks = with_ids(tables)
    sieves = [Sieve(table) for table in tables]
    frames, texts, names, used = zip(
        *(_entries(sieve, year) for sieve, year in zip(sieves, years, strict=True)), strict=True
    )
    listings = pd.concat([_listing(table, number) for number, table in enumerate(tables)], ignore_index=True)
    starts = np.cumsum([0, *map(len, tables)])
    entries = pd.concat(
        [frame.assign(place=frame["row"] + start) for frame, start in zip(frames, starts, strict=False)],
        ignore_index=True,
    )
    encoded = pa.concat_arrays(texts).dictionary_encode()
    words, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    scale = find_scale(words, np.bincount(codes), names[-1], settings)
    place, time, state = entries["place"].to_numpy(), entries["time"].to_numpy(), scale.codes[codes]

    is_dated = bool(np.isfinite(time).any())
    owners = pd.factorize(listings["key"])[0] if is_dated else np.arange(len(listings))
    asset, usable = owners[place], np.concatenate([sieve.keep for sieve in sieves])[place]
    order = np.flatnonzero((state >= 0) & usable & (np.isfinite(time) | (not is_dated)))
    order = order[np.lexsort((state[order], time[order], asset[order]))]
    same_date = np.append(False, (np.diff(asset[order]) == 0) & (np.diff(time[order]) == 0))
    occasion = np.cumsum(~same_date)
    clashing = np.isin(occasion, occasion[same_date & np.append(False, np.diff(state[order]) != 0)])
    faults = {
        "the grade is outside the scale": np.flatnonzero(state == OUTSIDE),
        "the date cannot be read": np.flatnonzero((state >= 0) & np.isnan(time) & is_dated),
        "two different grades on one date": order[clashing],
    }
    skipped = []
    for cause, rows in faults.items():
        numbers = np.concatenate([table.rows for table in tables])[place[rows]]
        titles = np.array([table.title if len(tables) > 1 else "" for table in tables], object)[
            np.searchsorted(starts, place[rows], "right") - 1
        ]
        skipped += [
            Skipped(int(row), cause, words[code][:60], title)
            for row, code, title in zip(numbers, codes[rows], titles, strict=True)
        ]
        if len(rows):
            example = f"{skipped[-1].value!r} in row {skipped[-1].row}"
            text = f"Left out: {plural(len(rows), 'grade')}, such as {example}. The cause: {cause}."
            remarks.append(Doubt(text, cause.split()[1], slot=SLOT) if len(rows) > MATERIAL * len(order) else text)
    if not len(order := order[~clashing & ~same_date]):
        raise InputError(
            f"No grade in {names[-1]!r} can be used, read as {scale.said}. Check the column and the scale."
        )

    graded = np.isin(np.arange(len(listings)), place[(state != NOT_GRADED)])
    for number, (sieve, year) in enumerate(zip(sieves, years, strict=True)):
        sieve.reject(~graded[starts[number] : starts[number + 1]], Note("it has no grade"), used[number]["grade"])
        set_aside, said = sieve.finish(used[number])
        skipped += [entry._replace(place=f"{year} edition") for entry in set_aside] if year else set_aside
        remarks += prefixed(f"The {year} edition", said) if year else said
    assets = listings.drop(columns="key").groupby(owners).last()
    found = Inspections(scale.states, asset[order], time[order], state[order], assets, tuple(tables), tuple(skipped))
    return replace(found, remarks=(*remarks, *_on_the_scale(found, scale, names[-1], settings)))


def _on_the_scale(found: Inspections, scale: Scale, header: str, settings: ScaleSettings) -> list[str]:
    """The scale is held against the world, in which grades fall with time."""
    steps = np.sign(found.state[found.pairs + 1] - found.state[found.pairs])
    down, up = int((steps > 0).sum()), int((steps < 0).sum())
    remarks: list[str] = [Note(f"The grades are read as {scale.said}.")]
    if scale.is_guess:
        grades = [state.removesuffix(" or worse") for state in scale.states]

        def order(listed: list[str]) -> Choice:
            return Choice(
                f"{listed[0]} is the best",
                (Change(SECTION, ("scale", "grades"), listed),),
                f"--grades {','.join(listed)}",
            )

        moves = f" Between inspections, {down:,} rose and {up:,} fell." if len(steps) else ""
        us = [Choice("They are US ratings", (Change(SECTION, ("scale", "known"), "us"),), "--scale us")] * (
            grades[-1] in "789"
        )
        text = (
            f"{header!r} does not say which end is good. {grades[0]} is taken as the best, and {grades[-1]} as "
            f"poor.{moves}"
        )
        remarks.append(Doubt(text, "order", order(grades), order(grades[::-1]), *us, slot=SLOT))
    elif up > 2 * down + 20 and (settings.cuts or settings.grades):
        remarks.append(
            Doubt(
                f"Grades got better {up:,} times, and worse only {down:,} times. Is the scale's good end the "
                "right one?",
                "order",
                slot=SLOT,
            )
        )
    elif (share := np.mean(found.state == len(found.states) - 1)) > 0.6:
        remarks.append(
            Doubt(
                f"{100 * share:.0f} % of the grades are poor. Is the scale read the right way round?",
                "order",
                slot=SLOT,
            )
        )
    if early := int((found.time + 0.5 < found.assets["built"].to_numpy()[found.asset]).sum()):
        remarks.append(
            Note(
                f"Dated before the year built: {plural(early, 'inspection')}. They are the earlier structure's, "
                "and its replacement counts as a repair."
            )
        )
    return remarks


def read_inspections(editions: Editions, settings: ScaleSettings) -> Inspections:
    """Each guess is weighed by the share of poor grades, and the years watched, that its other reading gives."""
    found = _read(editions, settings)

    def answer(changes: Sequence[Change]) -> Answer:
        other = (
            _read({year: [table.changed(changes) for table in tables] for year, tables in editions.items()}, settings)
            if changes
            else found
        )
        poor = int((other.state[other.latest()] == len(other.states) - 1).sum())
        return Answer(
            poor,
            f"{poor:,} poor, from {plural(len(other.state), 'inspection')}",
            f"{np.diff(other.time)[other.pairs].sum():.2g}",
        )

    return replace(found, remarks=weigh(found.remarks, answer))
