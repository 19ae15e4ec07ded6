"""Reads fatigue test results."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Settings
from spanlife.core.fatigue import units
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import read_ended, says_runout
from spanlife.core.tables.numbers import read_numbers, require_numbers
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Skipped, Table
from spanlife.core.tables.words import fold

SPECIMEN_ROLES = (role.STRESS, role.CYCLES, role.RUNOUT, role.FAILED)
MOST_TESTS = 5000
_AMPLITUDE = "ampl|stressamp|alternating|ausschlag|振幅|진폭|σa|^(?:stress)?(?:s|sigma)a(?:mpa|ksi|nmm2|kgf?mm2)?$"
_RUNOUT_MARK = r"^[>＞≥≧] *| *[+*→]$"
_MULTIPLES = {
    1_000_000: r"million|mcycles|cyclesm$|mio|百万|백만|1000000|(?:10|1e)6",
    10_000: r"万|만회|(?:10|1e)4",
    100_000: r"(?:10|1e)5",
    1_000: r"thousand|kcycles|kilo|tausend|tsd|millier|千|천|(?<!\d)1?000(?!\d)|(?:10|1e)3|cyclesk$",
}


class SpecimenUnits(Settings):
    """What is left at None is taken from the headers."""

    stress_unit: units.StressUnit | None = None
    measure: Literal["range", "amplitude"] | None = None
    cycles_unit: Literal[1, 1000, 1_000_000] | None = None


@dataclass(frozen=True, eq=False)
class Specimens:
    stress_range: Floats
    cycles: Floats
    runout: Bools
    understood: str = ""
    """How the columns were read, in a sentence."""
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def failures(self) -> tuple[Floats, Floats]:
        """log10 of the stress range and of the cycles, for the specimens that failed."""
        return np.log10(self.stress_range[~self.runout]), np.log10(self.cycles[~self.runout])


def read_specimens(table: Table, chosen: SpecimenUnits | None = None) -> Specimens:
    chosen, columns, sieve = chosen or SpecimenUnits(), specimen_columns(table), Sieve(table)
    columns.require(table, role.STRESS, role.CYCLES)
    if len(table) > MOST_TESTS:
        raise InputError(f"The table has {len(table):,} tests; the limit is {MOST_TESTS:,}.")
    sieve.warnings += columns.guesses(table, role.STRESS, role.CYCLES)
    stress, stress_read_as = _stress_ranges(sieve, columns[role.STRESS], chosen)
    cycles, cycles_read_as = _cycles(sieve, columns[role.CYCLES], chosen)
    sieve.reject((stress > 1e12) | (stress < 1e-6) | (cycles > 1e15), "the stress or the cycles are out of range")
    runout = _runouts(sieve, columns, cycles)
    skipped, warnings = sieve.finish(columns.headers)
    understood = f"{stress_read_as}, and {cycles_read_as}."
    return Specimens(stress[sieve.keep], cycles[sieve.keep], runout[sieve.keep], understood, skipped, warnings)


def specimen_columns(table: Table) -> Columns:
    """Run-outs may also be noted in a column of any name, such as "Remarks"."""
    columns = assign_roles(table, SPECIMEN_ROLES)
    if role.RUNOUT not in columns and role.FAILED not in columns and "runout" not in table.options.columns:
        for header in columns.unused(table)[:30]:
            if table.map(header, says_runout, bool).any():
                columns.headers["runout"] = header
                break
    return columns


def _stress_ranges(sieve: Sieve, header: str, chosen: SpecimenUnits) -> tuple[Floats, str]:
    unit = chosen.stress_unit or units.named_unit(sieve.table, header, units.STRESS)
    if unit is None:
        sieve.warnings += units.unknown_unit(header, unit := "MPa")
    measure = chosen.measure or ("amplitude" if re.search(_AMPLITUDE, fold(header)) else "range")
    factor = units.STRESS[unit][1] * (2 if measure == "amplitude" else 1)
    read_as = f"{header!r} was read as a stress {measure} in {unit}"
    if factor != 1:
        sieve.warnings.append(f"{read_as}. Every stress shown or asked for is a range in MPa.")
    if re.search("max|最大|최대|ober", fold(header)):
        sieve.warnings.append("A maximum stress is the range only if the minimum was zero.")
    return factor * require_numbers(sieve, header, "the stress", positive=True), read_as


def _cycles(sieve: Sieve, header: str, chosen: SpecimenUnits) -> tuple[Floats, str]:
    cycles, name = read_numbers(sieve, header, ignore=_RUNOUT_MARK), fold(header)
    sieve.reject(~(cycles > 0), "the cycles are zero, negative or not a number", header)
    if re.match("log|lg", name) and not (cycles > 15).any():
        return 10**cycles, f"{header!r} as the logarithm of cycles"
    multiple: int = chosen.cycles_unit or max(
        (size for size, said in _MULTIPLES.items() if re.search(said, name)), default=1
    )
    if sieve.keep.any() and (typical := multiple * np.median(cycles[sieve.keep])) < 2000:
        sieve.warnings.append(
            f"A typical life here is only {typical:,.3g} cycles. If {header!r} is in thousands or millions, set that."
        )
    return multiple * cycles, f"{header!r} as cycles" + f" × {multiple:,}" * (multiple > 1)


def _runouts(sieve: Sieve, columns: Columns, cycles: Floats) -> Bools:
    table = sieve.table
    runout: Bools = table.map(columns[role.CYCLES], lambda cell: bool(re.search(_RUNOUT_MARK, cell)), bool)
    if header := columns.get(role.RUNOUT) or columns.get(role.FAILED):
        failed = read_ended(table, header, role.RUNOUT not in columns, blank=1 if role.RUNOUT in columns else np.nan)
        if (noted := table.map(header, says_runout, bool)).any() and not role.RUNOUT.match(header):
            # Among remarks, whatever else is written describes a failure.
            failed = np.where(noted, 0, np.nan_to_num(failed, nan=1) if role.RUNOUT in columns else failed)
        sieve.reject(np.isnan(failed), "it says neither failed nor run-out", header)
        return np.asarray(runout | (failed == 0))
    if not runout.any():
        if (cycles == cycles[sieve.keep].max(initial=0)).sum() > 1:
            sieve.warnings.append(
                "Several tests end at the same, largest count. If they are run-outs, add a run-out column."
            )
        elif spare := [header for header in columns.unused(table) if 1 < len(table.distinct(header)[0]) <= 3]:
            sieve.warnings.append(f"Every test counts as a failure. If {spare[0]!r} marks run-outs, choose it.")
    return runout
