"""Reads inspections from a table, or from editions of one."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from spanlife.core.common import Floats, InputError, Ints, plural
from spanlife.core.condition.inspections import Inspections
from spanlife.core.reading.inspections.dates import strays
from spanlife.core.reading.inspections.entries import read_entries
from spanlife.core.reading.inspections.layout import find_layout
from spanlife.core.reading.inspections.scales import NOT_GRADED, OUTSIDE, Scale, ScaleSettings, find_scale
from spanlife.core.reading.ledgers.matching import with_ids
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.numbers import read_numbers
from spanlife.core.reading.tables.roles import column_named, find_column
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import (
    MATERIAL,
    Answer,
    Change,
    Choice,
    Doubt,
    Note,
    Skipped,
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
# A wait beyond this share of the gaps between inspections is a lapse.
_USUAL_GAPS = 0.99


@dataclass(frozen=True, eq=False)
class InspectionRecords(Inspections):
    """Inspections with the tables that they came from, and what the reading had to say."""

    tables: tuple[Table, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    remarks: tuple[str, ...] = ()

    def column(self, header: str, as_numbers: bool = False) -> pd.Series:
        """For each asset, from its latest listing."""
        name, pieces = find_column(self.tables[-1], header), []
        for number, table in enumerate(self.tables):
            rows = self.assets["row"][self.assets["table"] == number]
            if own := column_named(table, name):
                values = read_numbers(RowLog(table), own) if as_numbers else np.asarray(table.labels(own))
                pieces.append(pd.Series(values[rows], rows.index))
        return pd.concat(pieces).reindex(self.assets.index)


def _left_out(
    faults: Mapping[str, Ints], places: pd.DataFrame, values: Sequence[str], codes: Ints, of: int
) -> tuple[list[Skipped], list[str]]:
    """`faults` gives the entries under each cause, `places` each entry's row and file, and `of` those that are used."""
    skipped, remarks = list[Skipped](), list[str]()
    for cause, entries in faults.items():
        skipped += [
            Skipped(int(row), cause, values[code][:60], title)
            for (row, title), code in zip(places.iloc[entries].to_numpy(), codes[entries], strict=True)
        ]
        if len(entries):
            example = f"{skipped[-1].value!r} in row {skipped[-1].row}"
            text = f"Left out: {plural(len(entries), 'grade')}, such as {example}. The cause: {cause}."
            if isinstance(cause, Note):
                remarks.append(Note(text))
            else:
                remarks.append(Doubt(text, cause.split()[1], slot=SLOT) if len(entries) > MATERIAL * of else text)
    return skipped, remarks


def _usable_times(time: Floats, is_log: bool) -> Floats:
    """A date that cannot be believed is unknown. With one grade an asset it hardly matters, and is taken as the
    last."""
    time = np.where(strays(time), np.nan, time)
    return time if is_log or np.isnan(time).all() else np.nan_to_num(time, nan=np.nanmax(time))


def _one_for_each_counted(found: InspectionRecords) -> InspectionRecords:
    """A row that counts several assets becomes that many, each with the row's grades."""
    counts = found.assets["count"].to_numpy()
    if (counts == 1).all():
        return found
    copies = counts[found.asset]
    entry = np.repeat(np.arange(len(copies)), copies)
    asset = (counts.cumsum() - counts)[found.asset[entry]] + np.arange(len(entry)) - (copies.cumsum() - copies)[entry]
    order = np.argsort(asset, kind="stable")
    assets = found.assets.iloc[np.repeat(np.arange(len(counts)), counts)].reset_index(drop=True)
    return replace(
        found, asset=asset[order], time=found.time[entry[order]], state=found.state[entry[order]], assets=assets
    )


def _with_departures(found: InspectionRecords, now: int) -> InspectionRecords:
    """An id that is inspected after its removal has a successor."""
    last, rows = np.zeros(len(found.assets)), found.latest()
    last[found.asset[rows]] = np.nan_to_num(found.time[rows])
    gone = found.assets["gone"].where(lambda year: (year + 0.5 >= last) & (year <= now))
    if not gone.count():
        return replace(found, assets=found.assets.assign(gone=gone))
    note = Note(f"Marked as removed, and not forecast: {plural(gone.count(), 'asset')}.")
    return replace(found, assets=found.assets.assign(gone=gone), remarks=(*found.remarks, note))


def _with_lapses(found: InspectionRecords, are_gone: bool) -> InspectionRecords:
    """A log keeps the rows of assets that have gone, and often nothing marks them but that their rows stop."""
    if len(found.tables) > 1 or not len(found.pairs):
        return found
    rows, patience = found.latest(), np.quantile(np.diff(found.time)[found.pairs], _USUAL_GAPS)
    rows = rows[found.assets["gone"].isna().to_numpy()[found.asset[rows]]]
    lapsed, is_poor = found.time[rows] < found.time.max() - patience - 0.5, found.state[rows] == len(found.states) - 1
    if not lapsed.any() or lapsed.all():
        return found
    text = f"The inspections of {plural(lapsed.sum(), 'asset')} have stopped for longer than they do between rounds."
    if are_gone:
        gone = found.assets["gone"].copy()
        gone.iloc[found.asset[rows[lapsed]]] = np.round(found.time[rows[lapsed]]) + 1
        said = Note(f"{text} They are taken as gone.")
        return replace(found, assets=found.assets.assign(gone=gone), remarks=(*found.remarks, said))
    text += (
        f" They are forecast with the rest. At their last inspection {is_poor.sum():,} of {len(rows):,} were poor; "
        f"without them, {is_poor[~lapsed].sum():,} of {(~lapsed).sum():,}."
    )
    choice = setting("They have gone", SECTION, "scale.lapsed_are_gone", True, "--lapsed-are-gone")
    # Assets that went are mostly worse than the rest; those that only await their turn are not.
    expected = is_poor.mean() * lapsed.sum()
    are_worse = is_poor[lapsed].sum() - expected > 3 * np.sqrt(expected * (1 - is_poor.mean()) * (1 - lapsed.mean()))
    if are_worse and is_poor[lapsed].sum() > max(MATERIAL * is_poor.sum(), 3):
        text = Doubt(text, "lapsed", choice, slot=SLOT)
    elif lapsed.mean() <= MATERIAL:
        text = Note(text)
    return replace(found, remarks=(*found.remarks, text))


def _read(editions: Editions, settings: ScaleSettings, now: int) -> InspectionRecords:
    years, remarks = sorted(editions), list[str]()
    tables = [one_table(editions[year], lambda table: find_layout(table).columns, role.GRADE) for year in years]
    if len(tables) > 1:
        tables, remarks = with_ids(tables)
    logs, starts = [RowLog(table) for table in tables], np.cumsum([0, *map(len, tables)])
    parts = [read_entries(log, year, now) for log, year in zip(logs, years, strict=True)]
    listings = pd.concat(
        [part.listing.assign(table=number, row=part.listing.index) for number, part in enumerate(parts)],
        ignore_index=True,
    )
    encoded = pa.concat_arrays([part.texts for part in parts]).dictionary_encode()
    words, codes, name = encoded.dictionary.to_pylist(), encoded.indices.to_numpy(), parts[-1].name
    scale = find_scale(words, np.bincount(codes), name, settings)
    place = np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=False)])
    time, state = np.concatenate([part.times for part in parts]), scale.codes[codes]

    is_dated, owners = bool(np.isfinite(time).any()), pd.factorize(listings["key"])[0]
    repeats = int(listings["key"][listings["key"] != ""].duplicated().sum())
    if not is_dated:
        owners = np.arange(len(listings))
        if repeats:
            text = (
                f"{plural(repeats, 'row')} repeat an earlier row's id, but have no date, so each counts as an asset. "
                "Choose the column of dates; or, if the files are editions, give each its year."
            )
            remarks.append(Doubt(text, "undated", slot=SLOT) if repeats > MATERIAL * len(listings) else text)
    elif any("inspected" in part.used for part in parts):
        time = _usable_times(time, len(time) - owners.max() - 1 > MATERIAL * len(time))
    asset, usable = owners[place], np.concatenate([log.keep for log in logs])[place]
    is_graded, is_planned = state >= 0, time > now + 0.5
    order = np.flatnonzero(is_graded & usable & ~is_planned & (np.isfinite(time) | (not is_dated)))
    order = order[np.lexsort((state[order], time[order], asset[order]))]
    same_date = np.append(False, (np.diff(asset[order]) == 0) & (np.diff(time[order]) == 0))[: len(order)]
    occasion = np.cumsum(~same_date)
    clashing = np.isin(occasion, occasion[same_date & (np.diff(state[order], prepend=0) != 0)])
    # After a past year that the user has set, grades are left out on purpose.
    too_late = (Note if now < datetime.date.today().year else str)(f"its inspection is dated after {now}")
    faults = {
        "the grade is outside the scale": np.flatnonzero(state == OUTSIDE),
        "the date cannot be read, or lies far from all others": np.flatnonzero(is_graded & np.isnan(time) & is_dated),
        too_late: np.flatnonzero(is_graded & is_planned),
        "two different grades on one date": order[clashing],
    }
    titles = pd.Categorical([table.title if len(tables) > 1 else "" for table in tables])[listings["table"].to_numpy()]
    places = pd.DataFrame({"row": np.concatenate([table.rows for table in tables])[place], "title": titles[place]})
    skipped, said = _left_out(faults, places, words, codes, len(order))
    remarks += said
    if not len(order := order[~clashing & ~same_date]):
        raise InputError(f"No grade in {name!r} can be used, read as {scale.said}. Check the column and the scale.")

    graded = np.isin(np.arange(len(listings)), place[(state != NOT_GRADED)])
    for log, part, year, own in zip(logs, parts, years, np.split(graded, starts[1:-1]), strict=True):
        log.reject(~own, Note("it has no grade"), part.name)
        set_aside, of_table = log.finish(part.used)
        skipped += [entry._replace(place=f"{year} edition") for entry in set_aside] if year else set_aside
        remarks += prefixed(f"The {year} edition", of_table) if year else of_table
    assets = listings.drop(columns="key").groupby(owners).last()
    found = InspectionRecords(
        scale.states, asset[order], time[order], state[order], assets, tuple(tables), tuple(skipped)
    )
    found = replace(found, remarks=(*remarks, *_on_the_scale(found, scale, name, settings)))
    return _with_lapses(_with_departures(_one_for_each_counted(found), now), settings.lapsed_are_gone)


def _on_the_scale(found: InspectionRecords, scale: Scale, header: str, settings: ScaleSettings) -> list[str]:
    """The scale is held against the world, in which grades fall with time."""
    steps = np.sign(found.state[found.pairs + 1] - found.state[found.pairs])
    down, up = int((steps > 0).sum()), int((steps < 0).sum())
    share = np.mean(found.state == len(found.states) - 1)
    remarks: list[str] = [Note(f"The grades are read as {scale.said}.")]
    if scale.is_guess and settings.cuts:
        if (
            share > _SUSPECT_SHARE or up > _MORE_RISES * down + _RISES_BY_CHANCE
        ):  # otherwise the stock is like any other
            ends = (
                setting(f"{end.capitalize()} values are good", SECTION, "scale.good_end", end, f"--good-end {end}")
                for end in ("high", "low")
            )
            text = f"One cut does not say which end of {header!r} is good. High values are taken as good."
            remarks.append(Doubt(text, "order", *ends, slot=SLOT))
    elif scale.is_guess:
        grades = [state.removesuffix(" or worse") for state in scale.states]

        def order(listed: list[str]) -> Choice:
            return Choice(
                f"{listed[0]} is the best",
                (Change(SECTION, ("scale", "grades"), listed),),
                f"--grades {','.join(listed)}",
            )

        moves = f" Between inspections, {down:,} rose and {up:,} fell." if len(steps) else ""
        choices = [order(grades), order(grades[::-1])]
        if grades[-1] in "789":
            choices.append(setting("They are US ratings", SECTION, "scale.known", "us", "--scale us"))
        text = (
            f"{header!r} does not say which end is good. {grades[0]} is taken as the best, and {grades[-1]} as "
            f"poor.{moves}"
        )
        remarks.append(Doubt(text, "order", *choices, slot=SLOT))
    elif up > _FAR_MORE_RISES * down + _MANY_RISES and (settings.cuts or settings.grades):
        remarks.append(
            Doubt(
                f"Grades got better {up:,} times, and worse only {down:,} times. Is the scale's good end the "
                "right one?",
                "order",
                slot=SLOT,
            )
        )
    elif share > _ABSURD_SHARE:
        remarks.append(
            Doubt(
                f"{100 * share:.0f} % of the grades are poor. Is the scale read the right way round?",
                "order",
                slot=SLOT,
            )
        )
    if (
        found.states[-1] == "D or E"
        and header.isascii()
        and not settings.known
        and found.state.max() < len(found.states) - 1
    ):
        seen = list(found.states[: found.state.max() + 1])
        choice = setting(f"{seen[-1]} is poor", SECTION, "scale.grades", seen, f"--grades {','.join(seen)}")
        text = f"{header!r} is read on Korea's scale, on which only D and E are poor, but has neither."
        remarks.append(Doubt(text, "no-poor", choice, slot=SLOT))
    if scale.has_rare_zero:
        choice = setting("0 means not inspected", SECTION, "scale.ungraded", [*settings.ungraded, "0"], "--ungraded 0")
        remarks.append(Doubt(f"A few values in {header!r} are 0, which is read as a grade.", "zero", choice, slot=SLOT))
    if early := int((found.time + 0.5 < found.assets["built"].to_numpy()[found.asset]).sum()):
        remarks.append(
            Note(
                f"Dated before the year built: {plural(early, 'inspection')}. They are the earlier structure's, "
                "and its replacement counts as a repair."
            )
        )
    return remarks


def read_inspections(editions: Editions, settings: ScaleSettings, as_of: int | None = None) -> InspectionRecords:
    """Each guess is weighed by the share of poor grades, and the years watched, that its other reading gives."""
    now = as_of or datetime.date.today().year
    found = _read(editions, settings, now)

    def answer(changes: Sequence[Change]) -> Answer:
        tables = {year: [table.changed(changes) for table in own] for year, own in editions.items()}
        other = _read(tables, settings, now) if changes else found
        poor = int((other.state[other.latest()] == len(other.states) - 1).sum())
        return Answer(
            poor,
            f"{poor:,} poor, from {plural(len(other.state), 'inspection')}",
            f"{np.diff(other.time)[other.pairs].sum():.2g}",
        )

    return replace(found, remarks=weigh(found.remarks, answer))
