"""Reads weigh-in-motion records: a row for each truck, with its axles in one cell or in numbered columns."""

import re

import numpy as np
import pyarrow.compute as pc

from spanlife.core.common import Floats, InputError
from spanlife.core.fatigue import units
from spanlife.core.fatigue.loading.fleet import Fleet
from spanlife.core.remarks import prefixed
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.numbers import read_number, read_numbers
from spanlife.core.tables.roles import assign_roles
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import fold, narrow, says_none

TRUCK_ROLES = (role.AXLE_LOADS, role.SPACINGS, role.GROSS)
_LOAD_NAMES = "(?:axle|ax|a)?(?:load|weight|wt|w)|axle|第?軸重|축중|achslast|achse|(?:poids|charge)?essieu"
_GAP_NAMES = "(?:axle)?(?:spacing|space|gap|distance)|axs|as|sp?|d|第?軸(?:距|間距離)|축간거리|achsabstand|entraxe"
_MOST_AXLES = 30
_HEAVIEST_AXLE, _HEAVIEST_TRUCK, _LONGEST_GAP = 500, 5000, 50


def _numbered(table: Table, names: str) -> list[str]:
    """Headers such as `W1`, `Axle 2 weight (kg)` and `Spacing 1-2`, in the order of their numbers."""
    found = {}
    for header in table.headers:
        bare = re.sub(r"[(\[].*", "", narrow(header))
        number, name = re.search(r"\d\d?", bare), re.sub(r"\d", "", fold(bare))
        if number and re.fullmatch(rf"(?:{names})(?:{role.UNITS})?", name):
            found[int(number[0])] = header
    return [found[number] for number in sorted(found)]


def _matrix(sieve: Sieve, headers: list[str], listed: bool) -> Floats:
    """Trucks x axles: 0 where a truck has no such axle, NaN where a value cannot be read."""
    table = sieve.table
    if not listed:
        columns = [np.where(table.map(header, says_none, bool), 0, read_numbers(sieve, header)) for header in headers]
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


def _in_base_unit(sieve: Sieve, header: str, values: Floats, known: units.Units, usual: tuple[float, float]) -> Floats:
    base, named = next(iter(known)), units.named_unit(sieve.table, header, known)
    values = values * known[named or base][1]
    typical = float(np.median(values[values > 0])) if (values > 0).any() else usual[0]
    if not usual[0] <= typical <= usual[1]:
        raise InputError(
            f"{header!r}, read in {named or base}, is typically {typical:,.3g} {base}, which is unlike trucks. "
            f"Name its unit in the header: {', '.join(known)}."
        )
    if not named:
        sieve.warnings.append(f"{header!r} names no unit and was read in {base}.")
    return values


def read_trucks(table: Table) -> Fleet:
    columns, sieve = assign_roles(table, TRUCK_ROLES), Sieve(table)
    load_headers, gap_headers = _numbered(table, _LOAD_NAMES), _numbered(table, _GAP_NAMES)
    listed = len(load_headers) < 2 and role.AXLE_LOADS in columns
    heaviest = _HEAVIEST_AXLE
    if listed:
        columns.require(table, role.SPACINGS)
        load_headers, gap_headers = [columns[role.AXLE_LOADS]], [columns[role.SPACINGS]]
    elif len(load_headers) < 2:
        columns.require(table, role.GROSS if role.GROSS in columns else role.AXLE_LOADS)
        load_headers, gap_headers, heaviest = [columns[role.GROSS]], [], _HEAVIEST_TRUCK
        sieve.warnings.append(
            "No columns of axle loads were recognised, so each truck is one point load, which overstates stress on "
            "short spans."
        )
    # With no unit named, tonnes and kips must not pass for a light vehicle's kN.
    lightest = 3 if units.named_unit(table, load_headers[0], units.FORCE) else 20 if gap_headers else 60
    loads = _in_base_unit(
        sieve, load_headers[0], _matrix(sieve, load_headers, listed), units.FORCE, (lightest, heaviest)
    )
    gaps = _matrix(sieve, gap_headers, listed)
    if gap_headers:
        gaps = _in_base_unit(sieve, gap_headers[0], gaps, units.LENGTH, (0.5, 15))
    axles = (loads > 0).sum(axis=1)
    sieve.reject(
        ~((loads >= 0) & (loads <= heaviest)).all(axis=1) | (axles == 0),
        f"a load is unreadable, negative or above {heaviest} kN",
        load_headers[0],
    )
    sieve.reject(
        np.asarray(~((gaps >= 0) & (gaps <= _LONGEST_GAP)).all(axis=1)),
        f"a spacing is unreadable, negative or above {_LONGEST_GAP} m",
    )
    in_order = [
        ((values > 0) == (np.arange(values.shape[1]) < count[:, None])).all(axis=1)
        for values, count in ((loads, axles), (gaps, axles - 1))
    ]
    sieve.reject(
        ~(in_order[0] & in_order[1]) | (axles - 1 > gaps.shape[1]), "there is not one spacing fewer than axles"
    )
    skipped, warnings = sieve.finish(columns.headers)
    offsets = np.zeros(loads.shape)
    offsets[:, 1 : gaps.shape[1] + 1] = np.cumsum(gaps, axis=1)[:, : loads.shape[1] - 1]
    used = (loads > 0) & sieve.keep[:, None]
    notes = tuple(prefixed("Truck records", warnings))
    return Fleet(
        np.append(0, np.cumsum(axles[sieve.keep])), loads[used], offsets[used], skipped=skipped, warnings=notes
    )
