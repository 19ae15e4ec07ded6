"""Reads weigh-in-motion records: a row for each truck, with its axles in one cell or in numbered columns."""

import re

import numpy as np
import pyarrow.compute as pc

from spanlife.core.common import Bools, Floats, InputError
from spanlife.core.fatigue.case import Traffic, change_key
from spanlife.core.fatigue.loading.fleet import Fleet
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.signals import steps_in
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_numbers
from spanlife.core.reading.tables.header_match import UNITS
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import read_number, read_numbers, require_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles, missing_column, unused_guess
from spanlife.core.reading.tables.row_log import RowLog
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.words import fold, narrow, quoted, says_none, words_in
from spanlife.core.remarks import Note, prefixed

TRUCK_ROLES = KINDS["trucks"].roles
_LIGHTEST_TRUCK = 35.0
_LOAD_NAMES = "(?:axle|ax|a)?(?:load|weight|wt|w)|axle|第?軸重|축중|achslast|achse|(?:poids|charge)?essieu"
_GAP_NAMES = "(?:axle)?(?:spacing|space|gap|distance)|axs|as|sp?|d|第?軸(?:距|間距離)|축간거리|achsabstand|entraxe"
_MOST_AXLES, _MOST_CLASSES = 30, 300
_OF_ONE_VEHICLE = "speed|veloc|axle|length|class|type|time|date|hour|min|sec|day|month|year|width|height|temp|id$"
_OF_MANY = {"vehicles", "trucks", "lorries", "passes", "passages", "crossings", "per"}
_HEAVIEST_AXLE, _HEAVIEST_TRUCK, _LONGEST_GAP = 500, 5000, 50
# In metres. Few axles are further apart, so many longer gaps suggest feet.
_LONG_GAP = 11
# Under this share, cars change nothing.
_FEW_CARS = 0.02
# The least typical load, in kN, that passes for trucks'.
_LIGHT_AXLE, _LIGHT_GROSS, _LIGHTEST_NAMED = 20, 60, 3


def _numbered(table: Table, names: str) -> list[str]:
    """Headers such as `W1`, `Axle 2 weight (kg)` and `Spacing 1-2`, in the order of their numbers."""
    found = {}
    for header in table.headers:
        bare = re.sub(r"[(\[].*", "", narrow(header))
        number, name = re.search(r"\d\d?", bare), re.sub(r"\d", "", fold(bare))
        if number and re.fullmatch(rf"(?:{names})(?:{UNITS})?", name):
            found[int(number[0])] = header
    return [found[number] for number in sorted(found)]


def _matrix(log: RowLog, headers: list[str], listed: bool) -> Floats:
    """Trucks x axles: 0 where a truck has no such axle, NaN where a value cannot be read."""
    table = log.table
    if not listed:
        columns = [np.where(table.mask(header, says_none), 0, read_numbers(log, header)) for header in headers]
        return np.column_stack(columns) if columns else np.zeros((len(table), 0))
    lists = pc.split_pattern_regex(pc.utf8_trim(table.text(headers[0]), "[]"), r"[\s;|/]+|, ")
    words, truck = pc.list_flatten(lists).dictionary_encode(), pc.list_parent_indices(lists).to_numpy()
    values = np.array([read_number(word.replace(",", ".")) if word else 0 for word in words.dictionary.to_pylist()])
    # A lifted axle is listed with a load of 0, and must not pass for the padding.
    values[(values == 0) & (pc.utf8_length(words.dictionary).to_numpy() > 0)] = 1e-9
    place = np.minimum(np.arange(len(truck)) - lists.offsets.to_numpy()[truck], _MOST_AXLES)
    matrix = np.zeros((len(table), place.max() + 1))
    matrix[truck, place] = np.where(place < _MOST_AXLES, values[words.indices.to_numpy()], np.nan)
    return matrix


def _in_base_unit(
    log: RowLog, name: str, header: str, values: Floats, known: units.Units, usual: tuple[float, float]
) -> tuple[Floats, str]:
    base, named = next(iter(known)), units.named_unit(log.table, header, known, name)
    values, unit = values * (named.size if named else 1), named.name if named else base
    typical = float(np.median(values[values > 0])) if (values > 0).any() else usual[0]
    if not usual[0] <= typical <= usual[1]:
        text = f"{header!r}, read in {unit}, is typically {typical:,.3g} {base}, which is unlike trucks."
        raise InputError(f"{text} State its unit: {', '.join(known)}.")
    if not named:
        log.note(f"{header!r} names no unit and was read in {base}, in which it is like trucks.")
    return values, unit


def truck_columns(table: Table) -> Columns:
    columns = assign_roles(table, TRUCK_ROLES)
    if not table.states(role.COUNT) and fold(columns.get(role.COUNT) or "") == "n":  # often the number of axles
        columns[role.COUNT] = None
    if not table.states(role.AXLE_LOADS) and len(axles := _numbered(table, _LOAD_NAMES)) > 1:
        columns[role.AXLE_LOADS] = "+".join(axles)
        columns[role.SPACINGS] = columns.get(role.SPACINGS) if table.states(role.SPACINGS) else None
    columns.propose(role.SPACINGS, ["+".join(_numbered(table, _GAP_NAMES))])
    return columns


def read_trucks(table: Table, traffic: Traffic | None = None) -> Fleet:
    columns, log = truck_columns(table), RowLog(table)
    if not columns.get(role.AXLE_LOADS, role.GROSS):
        raise missing_column(table, role.AXLE_LOADS, role.GROSS)
    loaded = role.AXLE_LOADS if role.AXLE_LOADS in columns else role.GROSS
    load_headers, gap_headers, heaviest = table.pieces(columns[loaded]), list[str](), _HEAVIEST_TRUCK
    listed = loaded is role.AXLE_LOADS and len(load_headers) == 1
    if loaded is role.AXLE_LOADS:
        columns.require(table, role.SPACINGS)
        gap_headers, heaviest = table.pieces(columns[role.SPACINGS]), _HEAVIEST_AXLE
    else:
        log.warn("With no columns of axle loads, each truck is one point load, which overstates stress on short spans.")
    # With no unit named, tonnes and kips must not pass for a light vehicle's kN.
    lightest = _LIGHT_AXLE if gap_headers else _LIGHT_GROSS
    if units.named_unit(table, load_headers[0], units.FORCE, loaded.name):
        lightest = _LIGHTEST_NAMED
    loads = _matrix(log, load_headers, listed)
    gaps = _matrix(log, gap_headers, listed)
    gap_unit = None
    loads, load_unit = _in_base_unit(log, loaded.name, load_headers[0], loads, units.FORCE, (lightest, heaviest))
    if gap_headers:
        gaps, gap_unit = _in_base_unit(log, "spacings", gap_headers[0], gaps, units.LENGTH, (0.5, 15))
        are_like_feet = (gaps > 0).any() and np.quantile(gaps[gaps > 0], 0.9) > _LONG_GAP
        if are_like_feet and not units.named_unit(table, gap_headers[0], units.LENGTH, "spacings"):
            text = f"{gap_headers[0]!r} names no unit and was read in m, but these spacings are more like feet."
            choices = (table.unit_choice(f"They are in {each}", "spacings", each) for each in ("ft", "m"))
            log.doubt(text, "feet", *choices)
    axles = (loads > 0).sum(axis=1)
    is_absurd = ~((loads >= 0) & (loads <= heaviest)).all(axis=1) | (axles == 0)
    log.reject(is_absurd, f"a load is unreadable, negative or above {heaviest} kN", load_headers[0])
    is_absurd = ~np.asarray(((gaps >= 0) & (gaps <= _LONGEST_GAP)).all(axis=1))
    log.reject(is_absurd, f"a spacing is unreadable, negative or above {_LONGEST_GAP} m")
    in_order = [
        ((values > 0) == (np.arange(values.shape[1]) < count[:, None])).all(axis=1)
        for values, count in ((loads, axles), (gaps, axles - 1))
    ]
    log.reject(~(in_order[0] & in_order[1]) | (axles - 1 > gaps.shape[1]), "there is not one spacing fewer than axles")
    counts = require_numbers(log, columns[role.COUNT], "the count", at_least=0) if role.COUNT in columns else None
    if counts is not None:
        log.reject(counts == 0, Note("counts no vehicles"))
    spare = columns.unused(table) if columns.is_open(role.COUNT) and len(table) <= _MOST_CLASSES else []
    if spare := [header for header in spare if _could_count_trucks(table, header)][:1]:
        log.warn(unused_guess(table, "Each row counts as one truck", spare, role.VEHICLES))
    _leave_out_cars(log, loads.sum(axis=1), counts, traffic.least_weight if traffic else 0)
    effects, reverse = _lanes(log, columns, traffic) if traffic else (None, None)
    headers = {"loads": load_headers[0]} | ({"spacings": gap_headers[0]} if gap_headers else {})
    used_too = [role.COUNT] if effects is None else [role.COUNT, role.LANE]
    if traffic and traffic.recorded_directions:
        used_too.append(role.DIRECTION)
    headers |= {part.name: columns[part] for part in used_too if part in columns}
    skipped, warnings = log.finish(headers, {"loads": load_unit, "spacings": gap_unit})
    offsets, keep = np.zeros(loads.shape), log.keep
    offsets[:, 1 : gaps.shape[1] + 1] = np.cumsum(gaps, axis=1)[:, : loads.shape[1] - 1]
    used = (loads > 0) & keep[:, None]
    return Fleet(
        np.append(0, np.cumsum(axles[keep])),
        loads[used],
        offsets[used],
        None if counts is None else counts[keep] / counts[keep].sum(),
        skipped=skipped,
        warnings=tuple(prefixed("Truck records", warnings)),
        effects=None if effects is None else effects[keep],
        reverse=None if reverse is None else reverse[keep],
    )


def _could_count_trucks(table: Table, header: str) -> bool:
    """A short table may list kinds of truck, with their numbers under any name."""
    is_of_many = _OF_MANY & set(words_in(header)) or not re.search(_OF_ONE_VEHICLE, fold(header))
    return bool(is_of_many and holds_numbers(table, header) and (steps_in(table, header) != 1).any())


def _leave_out_cars(log: RowLog, gross: Floats, counts: Floats | None, least: float) -> None:
    if least:
        log.reject(gross < least, Note(f"lighter than {least:g} kN"))
    elif log.keep.any():
        share = np.average(gross[log.keep] < _LIGHTEST_TRUCK, weights=None if counts is None else counts[log.keep])
        if _FEW_CARS < share < 1:
            text = f"{100 * share:.0f} % of the vehicles are as light as cars. They count among the vehicles a day."
            choice = change_key("The vehicles a day are trucks only", "traffic.least_weight", _LIGHTEST_TRUCK)
            log.guess(text, "cars", choice)


def _lanes(log: RowLog, columns: Columns, traffic: Traffic) -> tuple[Floats | None, Bools | None]:
    """Where the case asks for the records' own: each truck's share of its effect, and if it comes from the right."""
    table, effects, reverse = log.table, None, None
    if own := {label_key(lane.recorded_as): lane for lane in traffic.lanes if lane.recorded_as}:
        columns.require(table, role.LANE)
        lanes = table.map(columns[role.LANE], lambda cell: own.get(label_key(cell)), object)
        log.reject(np.array([lane is None for lane in lanes]), "its lane is not in the case", columns[role.LANE])
        effects = np.array([lane.effect if lane else 0.0 for lane in lanes])
        reverse = np.array([bool(lane and lane.reverse) for lane in lanes])
    elif role.LANE in columns and len(names := table.labels(columns[role.LANE]).categories) > 1:
        how = "get a lane at random" if traffic.lanes else "all cross in one lane with their full effect"
        log.note(f"The trucks {how}. For their own lanes ({quoted(names)}), give each lane its name in the records.")
    if traffic.recorded_directions:
        columns.require(table, role.DIRECTION)
        directions = table.labels(columns[role.DIRECTION])
        if len(directions.categories) > 2:
            raise InputError(f"{columns[role.DIRECTION]!r} has over two directions: {quoted(directions.categories)}.")
        reverse = np.asarray(directions.codes == 1)
        log.note(f"The direction {directions.categories[0]!r} comes from the left end.")
    elif reverse is None and role.DIRECTION in columns and len(table.labels(columns[role.DIRECTION]).categories) == 2:
        choice = change_key("Use the records' directions", "traffic.recorded_directions", True)
        log.guess("The trucks go both ways, but are all sent from the left end.", "directions", choice)
    return effects, reverse
