"""Reads fatigue test results."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Settings
from spanlife.core.fatigue.sn.lines import strength_answer
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.options import option
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content, holds_numbers
from spanlife.core.reading.tables.flags import read_ended, says_runout
from spanlife.core.reading.tables.joining import one_table
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.numbers import read_numbers, require_numbers
from spanlife.core.reading.tables.roles import Columns, assign_roles
from spanlife.core.reading.tables.row_log import Lacking, RowLog
from spanlife.core.reading.tables.table import Table
from spanlife.core.reading.tables.words import fold, narrow, quoted
from spanlife.core.remarks import Change, Choice, changed, no_effect, setting, weigh

SPECIMEN_ROLES = KINDS["tests"].roles
SECTION = "test-units"
"""Where a study keeps its `SpecimenUnits`."""
_CRACKED = re.compile("crack|fail|fractur|broke|riss|bruch|rompu|破断|파단")
_RETESTED = re.compile("retest|reused?|previous|former|prior|再試験|hochgesetzt")
MOST_TESTS = 5000
_AMPLITUDE = "ampl|stressamp|alternating|ausschlag|振幅|진폭|(?:σ|^(?:stress)?(?:s|sigma))a(?:mpa|ksi|nmm2|kgf?mm2)?$"
_MAXIMUM, _RANGE = "max|最大|최대|ober", "range|δ|delta|範囲|범위|schwing|etendue"
MOST_DETAILS, _FEW_GROUPS = 200, 30
_RUNOUT_MARK = r"^[>＞≥≧] *| *[+*→]$"
_FLAGS = ({"0", "1"}, {"", "1"}, {"", "x"})
# Beyond these, a figure is a placeholder.
_MOST_STRESS = 1e12
_LEAST_STRESS = 1e-6
_MOST_CYCLES = 1e15
# In MPa: tests of structural details lie between these.
_WEAKEST_TEST = 5
_STRONGEST_TEST = 4000
# Tests in ksi or kgf/mm2 lie below this.
_LOW_FOR_MPA = 50
# No test runs for 10^15 cycles.
_LARGEST_LOG = 15
# High-cycle tests last longer than this.
_FEW_CYCLES = 2000
# Laboratories stop tests at a million cycles or more, and not far below their longest.
_EARLIEST_STOP = 1e6
_STOP_SHARE = 0.2


class SpecimenUnits(Settings):
    """What is left at None is taken from the headers."""

    stress_unit: units.StressUnit | None = option(None, "Stress unit", flag="--stress-unit", unset="From the header")
    measure: Literal["range", "amplitude", "maximum"] | None = option(
        None,
        "Stress is",
        flag="--measure",
        unset="From the header",
        names={"range": "A range", "amplitude": "An amplitude (half the range)", "maximum": "A maximum"},
    )
    cycles_unit: Literal[1, 1000, 1_000_000] | None = option(
        None,
        "Cycles are in",
        flag="--cycles-unit",
        unset="From the header",
        names={1: "Ones", 1000: "Thousands", 1_000_000: "Millions"},
    )
    ratio: float | None = option(
        None, "Stress ratio R, of maxima", step=0.1, unset="From the file", flag="--ratio R", lt=1, ge=-100
    )
    """R, for maximum stresses with no column of it."""
    runout_at: float | None = option(
        None, "Tests ran out at", unit="cycles", step=1000000.0, unset="As marked", flag="--runout-at CYCLES", gt=0
    )
    """A test that reached so many cycles ran out."""


def read_specimens(table: Table, chosen: SpecimenUnits | None = None) -> Specimens:
    chosen, columns, log = chosen or SpecimenUnits(), specimen_columns(table), RowLog(table)
    stress_role = role.MAXIMUM if role.MAXIMUM in columns else role.STRESS
    columns.require(table, stress_role, role.CYCLES)
    if len(table) > MOST_TESTS:
        raise InputError(f"The table has {len(table):,} tests; the limit is {MOST_TESTS:,}.")
    log.warnings += columns.guesses(table, stress_role, role.CYCLES)
    stress, unit, stress_read_as = _stress_ranges(log, columns, columns[stress_role], chosen)
    cycles, cycles_read_as = _cycles(log, columns[role.CYCLES], chosen)
    is_absurd = (stress > _MOST_STRESS) | (stress < _LEAST_STRESS) | (cycles > _MOST_CYCLES)
    log.reject(is_absurd, "the stress or the cycles are out of range")
    runout, keep = _runouts(log, columns, cycles, chosen), log.keep
    if keep.any() and not _WEAKEST_TEST < (typical := float(np.median(stress[keep]))) < _STRONGEST_TEST:
        text = f"A typical stress range here is {typical:,.3g} MPa, unlike any test of a structure. Check the unit."
        log.doubt(text, "stress-size")
    skipped, warnings = log.finish(columns.headers, {stress_role.name: unit})
    few = [header for header in columns.unused(table)[:40] if _sorts_into_groups(table, header)]
    groups = filter(None, [*few, columns.get(role.RATIO)])
    labels = {header: table.labels(header)[keep].remove_unused_categories() for header in groups}
    understood = f"{stress_read_as}, and {cycles_read_as}."
    return Specimens(stress[keep], cycles[keep], runout[keep], understood, skipped, warnings, labels)


def _sorts_into_groups(table: Table, header: str) -> bool:
    """Many different values are groups only where they are names, each with several tests."""
    held = content(table, header)
    is_many_names = held.distinct <= min(MOST_DETAILS, len(table) / 2) and not holds_numbers(table, header)
    return held.distinct > 1 and (held.distinct <= _FEW_GROUPS or is_many_names)


def specimen_columns(table: Table) -> Columns:
    """A range or an amplitude comes before a maximum. Run-outs may be noted in a column of any name."""
    columns = assign_roles(table, SPECIMEN_ROLES)
    if (stress := columns.get(role.STRESS)) and role.MAXIMUM in columns:
        # "Stress group" has the word, but neither a measure nor a unit.
        is_vague = role.STRESS.match(stress) < 2 and not re.search(f"{_RANGE}|{_AMPLITUDE}", fold(stress))
        is_vague = is_vague and not (table.states(role.STRESS) or units.named_unit(table, stress, units.STRESS))
        columns.pop(role.STRESS if is_vague or table.states(role.MAXIMUM) else role.MAXIMUM)
    if role.MAXIMUM not in columns:
        in_stress = [header for header in columns.unused(table)[:60] if units.unit_in(header, units.STRESS)]
        columns.propose(role.STRESS, in_stress if len(in_stress) == 1 else [])
        if not table.states(role.MINIMUM) and not re.search(_MAXIMUM, fold(columns.get(role.STRESS) or "")):
            columns[role.MINIMUM] = None
    if role.FAILED not in columns:
        noted = (header for header in columns.unused(table)[:30] if table.mask(header, says_runout).any())
        columns.propose(role.RUNOUT, noted)
    return columns


def _set(label: str, name: str, value: object) -> Choice:
    return setting(label, SECTION, name, value, f"--{name.replace('_', '-')} {value}")


def _stress_ranges(log: RowLog, columns: Columns, header: str, chosen: SpecimenUnits) -> tuple[Floats, str, str]:
    table, name = log.table, fold(header)
    named = units.named_unit(table, header, units.STRESS, "stress", "maximum")
    unit = units.unit_called(chosen.stress_unit, units.STRESS) if chosen.stress_unit else named
    if unit is None and (strange := units.unknown_unit(header)):
        log.doubt(f"The unit {strange!r} is not known, so {header!r} was read in MPa. State its unit.", "stress-unit")
    is_signed = role.MINIMUM in columns or (role.MAXIMUM in columns and role.RATIO in columns)
    values = require_numbers(log, header, "the stress", positive=not is_signed)
    unit = unit or units.unit_called("MPa", units.STRESS)
    if not (named or chosen.stress_unit) and log.keep.any() and np.median(np.abs(values[log.keep])) < _LOW_FOR_MPA:
        others = (_set(f"It is in {other}", "stress_unit", other) for other in ("ksi", "kgf/mm2"))
        log.guess(f"{header!r} names no unit, and is low for MPa, in which it was read.", "stress-unit", *others)
    measure: str = chosen.measure or ("amplitude" if re.search(_AMPLITUDE, name) else "range")
    if not chosen.measure and (role.MAXIMUM in columns or re.search(_MAXIMUM, name)):
        measure = "maximum"
    if measure != "maximum":
        log.warnings += no_effect(chosen, "the stresses are not maxima", "ratio")
    else:
        values = _from_maximum(log, columns, header, values, chosen)
    if measure == "range" and not chosen.measure and role.RATIO in columns and not re.search(_RANGE, name):
        others = (_set(f"It is the {other}", "measure", other) for other in ("maximum", "amplitude"))
        log.guess(f"{header!r} was read as a range, though beside a ratio R it may not be.", "measure", *others)
    read_as = f"{header!r} was read as a stress {measure} in {unit.name}"
    if unit.size != 1 or measure != "range":
        log.note(f"{read_as}. Every stress shown or asked for is a range in MPa.")
    return values * unit.size * (2 if measure == "amplitude" else 1), unit.name, read_as


def _from_maximum(log: RowLog, columns: Columns, header: str, maximum: Floats, chosen: SpecimenUnits) -> Floats:
    stated = re.search(r"\bR ?= ?(-?\d*\.?\d+)", narrow(header))
    if chosen.ratio is None and (other := columns.get(role.MINIMUM)):
        ranges = maximum - require_numbers(log, other, "the minimum stress")
    elif chosen.ratio is None and (other := columns.get(role.RATIO)):
        ratio = require_numbers(log, other, "the ratio R")
        ranges = maximum * (1 - ratio)
        if (unsigned := (maximum > 0) & (ratio > 1)).any():
            ranges[unsigned] = maximum[unsigned] * (1 - 1 / ratio[unsigned])
            text = f"Where R is above 1, {header!r} is positive, and was read as the size of the greatest compression."
            log.doubt(f"{text} If it is the least, make it negative.", "compression")
    else:
        if chosen.ratio is None and not stated:
            others = (_set(f"R is {ratio:g}", "ratio", ratio) for ratio in (0.1, 0.5, -1.0))
            log.guess(f"{header!r} is a maximum, which is the range only if the minimum was zero.", "ratio", *others)
        in_header = float(stated[1]) if stated else 0
        ranges = maximum * (1 - (in_header if chosen.ratio is None else chosen.ratio))
    log.reject(~(ranges > 0), "the minimum stress is not below the maximum", header)
    return ranges


def _cycles(log: RowLog, header: str, chosen: SpecimenUnits) -> tuple[Floats, str]:
    cycles, name = read_numbers(log, header, ignore=_RUNOUT_MARK), log.table.unit_text("cycles", header)
    log.reject(~(cycles > 0), "the cycles are zero, negative or not a number", header)
    if re.match("log|lg", fold(name)) and not (cycles > _LARGEST_LOG).any():
        return 10**cycles, f"{header!r} as the logarithm of cycles"
    multiple: int = chosen.cycles_unit or units.multiple_in(name)
    is_stated = chosen.cycles_unit or name != header
    if not is_stated and log.keep.any() and (typical := multiple * np.median(cycles[log.keep])) < _FEW_CYCLES:
        text = f"A typical life here is only {typical:,.3g} cycles. {header!r} may be in thousands or millions."
        text += " If it holds logarithms, state its unit as log10." if typical > 2 and np.nanmax(cycles) < 10 else ""
        thousands = _set("It is in thousands", "cycles_unit", 1000)
        log.guess(text, "cycles-unit", thousands, _set("It is in millions", "cycles_unit", 1_000_000))
    elif multiple == 1:
        log.reject(cycles <= 1, Lacking("it broke in one cycle, as a static test does"), header)
    return multiple * cycles, f"{header!r} as cycles" + (f" × {multiple:,}" if multiple > 1 else "")


def _is_retest(cell: str) -> bool:
    """A run-out that was tested again and then cracked is a failure."""
    return bool(says_runout(cell) and _RETESTED.search(fold(cell)) and _CRACKED.search(fold(cell)))


def _runouts(log: RowLog, columns: Columns, cycles: Floats, chosen: SpecimenUnits) -> Bools:
    table, marks_runouts = log.table, role.RUNOUT in columns
    runout = table.mask(columns[role.CYCLES], re.compile(_RUNOUT_MARK).search)
    runout |= cycles >= (chosen.runout_at or np.inf)
    if not (header := columns.get(role.RUNOUT, role.FAILED)):
        if not runout.any():
            _ask_about_runouts(log, columns, cycles[log.keep])
        return runout
    # In a column of ticks, no tick is an answer too.
    is_ticked = len(set(table.distinct(header)[0]) - {""}) == 1 and np.isnan(read_ended(table, header, None)).all()
    unticked = 0 if is_ticked else np.nan
    failed = read_ended(table, header, not marks_runouts, blank=1 if marks_runouts else unticked)
    if (noted := table.mask(header, says_runout)).any() and not role.RUNOUT.match(header):
        retested = table.mask(header, _is_retest)
        # Among remarks, whatever else is written describes a failure.
        failed[np.isnan(failed) if marks_runouts else retested] = 1
        failed[noted & ~retested] = 0
        if retested.any():
            log.warn(f"{retested.sum()} retested run-outs count as failures. Their first test may have changed them.")
    log.reject(np.isnan(failed), "it says neither failed nor run-out", header)
    # Run-outs are the longest tests. Where they are the shortest, the flag may mean the opposite.
    stopped, broke = (cycles[log.keep & (failed == side)] for side in (0, 1))
    taken, other = (role.RUNOUT, role.FAILED) if marks_runouts else (role.FAILED, role.RUNOUT)
    are_shortest = len(stopped) and (not len(broke) or np.median(stopped) < np.median(broke))
    if are_shortest and not (table.meanings(header) or table.states(taken)):
        choice = table.column_choice("It is the other way round", **{other.name: header, taken.name: ""})
        log.doubt(f"By {header!r}, the shortest tests ran out. Its codes may mean the opposite.", "flag", choice)
    return np.asarray(runout | (failed == 0))


def _ask_about_runouts(log: RowLog, columns: Columns, cycles: Floats) -> None:
    table = log.table
    counts, tests = np.unique(cycles, return_counts=True)
    longest = cycles.max(initial=0)
    is_round = np.array([float(f"{count:.2g}") == count for count in counts], bool)
    is_late = counts >= max(_EARLIEST_STOP, _STOP_SHARE * longest)
    if (heaped := is_round & (((tests > 1) & (counts == longest)) | ((tests > 2) & is_late))).any():
        stop = float(counts[heaped][0])
        text = f"{tests[heaped][0]} tests end at exactly {stop:,.0f} cycles, and count as failures."
        log.doubt(f"{text} They look like run-outs.", "runouts", _set("They ran out", "runout_at", stop))
    elif flag := next((header for header in columns.unused(table) if set(table.sample(header)) in _FLAGS), None):
        text = f"Every test counts as a failure, though {flag!r} could say otherwise."
        failures = table.column_choice("It marks failures", failed=flag)
        log.guess(text, "runouts", table.column_choice("It marks run-outs", runout=flag), failures)


def specimens_from(tables: Sequence[Table], units: SpecimenUnits) -> Specimens:
    def read(changes: Sequence[Change]) -> Specimens:
        table = one_table([table.changed(changes) for table in tables], specimen_columns, role.CYCLES)
        return read_specimens(table, changed(units, SECTION, changes))

    specimens = read(())
    return replace(specimens, warnings=weigh(specimens.warnings, lambda changes: strength_answer(read(changes))))


def split_details(specimens: Specimens, name: str) -> dict[str, Specimens]:
    header = next((header for header in specimens.labels if header == name or fold(header) == fold(name)), None)
    if header is None:
        offered = quoted(specimens.labels, 40) or "none"
        raise InputError(
            f"{name!r} is no column that sorts the tests into 2 to {MOST_DETAILS} groups. Those that do: {offered}."
        )
    labels = specimens.labels[header]
    return {str(label): specimens.select(np.asarray(labels == label)) for label in labels.categories}
