"""Reads fatigue test results."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spanlife.core.common import Bools, Floats, InputError, Settings
from spanlife.core.fatigue import units
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.flags import read_ended
from spanlife.core.tables.numbers import read_number, read_numbers, require_numbers
from spanlife.core.tables.roles import assign_roles
from spanlife.core.tables.table import Sieve, Skipped, Table
from spanlife.core.tables.words import fold

SPECIMEN_ROLES = (role.STRESS, role.CYCLES, role.RUNOUT, role.FAILED)
MOST_TESTS = 5000
_MULTIPLES = {
    1_000_000: r"million|^mcycles|mio|百万|백만|(?:10|1e)6",
    10_000: r"万|만회|(?:10|1e)4",
    100_000: r"(?:10|1e)5",
    1_000: r"thousand|kcycles|kilo|tausend|tsd|millier|千|천|1000|(?:10|1e)3|cyclesk$",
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
    chosen, columns, sieve = chosen or SpecimenUnits(), assign_roles(table, SPECIMEN_ROLES), Sieve(table)
    columns.require(table, role.STRESS, role.CYCLES)
    if len(table) > MOST_TESTS:
        raise InputError(f"The table has {len(table):,} tests; the limit is {MOST_TESTS:,}.")
    sieve.warnings += columns.doubts(role.STRESS, role.CYCLES)
    stress_header, cycles_header = columns[role.STRESS], columns[role.CYCLES]
    stress = require_numbers(sieve, stress_header, "the stress", positive=True)
    # Test reports mark a run-out as ">2000000".
    beyond = table.map(cycles_header, lambda cell: read_number(cell[1:]) if cell.startswith((">", "≥")) else np.nan)
    cycles = np.fmax(read_numbers(sieve, cycles_header), beyond)
    sieve.reject(~(cycles > 0), "the cycles are zero, negative or not a number", cycles_header)
    sieve.reject((stress > 1e12) | (stress < 1e-6) | (cycles > 1e15), "the stress or the cycles are out of range")
    runout = ~np.isnan(beyond)
    if header := columns.get(role.RUNOUT) or columns.get(role.FAILED):
        failed = read_ended(table, header, role.RUNOUT not in columns, blank=1 if role.RUNOUT in columns else np.nan)
        sieve.reject(np.isnan(failed), "it says neither failed nor run-out", header)
        runout |= failed == 0
    elif not runout.any() and (cycles == cycles[sieve.keep].max(initial=0)).sum() > 1:
        sieve.warnings.append(
            "Several tests end at the same, largest count. If they are run-outs, add a run-out column."
        )

    unit = chosen.stress_unit or units.named_unit(table, stress_header, units.STRESS) or "MPa"
    measure = chosen.measure or (
        "amplitude" if re.search("ampl|振幅|진폭|^(s|σ|sigma)a(mpa|ksi)?$", fold(stress_header)) else "range"
    )
    named = [size for size, said in _MULTIPLES.items() if re.search(said, fold(cycles_header))]
    multiple: int = chosen.cycles_unit or max(named, default=1)
    factor = units.STRESS[unit][1] * (2 if measure == "amplitude" else 1)
    understood = f"{stress_header!r} was read as a stress {measure} in {unit}, and {cycles_header!r} as cycles"
    understood += f" × {multiple:,}." if multiple > 1 else "."
    if factor != 1:
        sieve.warnings.append(f"{understood} Every stress shown or asked for is a range in MPa.")
    if "max" in fold(stress_header):
        sieve.warnings.append("A maximum stress is the range only if the minimum was zero.")
    skipped, warnings = sieve.finish()
    return Specimens(
        factor * stress[sieve.keep], multiple * cycles[sieve.keep], runout[sieve.keep], understood, skipped, warnings
    )
