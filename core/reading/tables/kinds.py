"""The kinds of file, and the roles that their columns can play."""

from typing import NamedTuple

from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.header_match import Role

LEDGER_ROLES = (role.BUILT, role.REMOVED, role.ID, role.STATUS, role.REASON, role.COST, role.COUNT)
EDITION_ROLES = (role.REMOVED_BY, role.OBSERVED_FROM, role.OBSERVED_TO)
_AGES = (role.TIME, role.EVENT, role.CENSORED, role.ENTRY, role.COUNT, role.LOWER, role.UPPER)
_TERMS = (role.ACCOUNT, role.CURVE, role.AVERAGE_LIFE, role.NET_SALVAGE, role.BOOK_RESERVE, role.FINAL_YEAR)
_TESTS = (role.STRESS, role.CYCLES, role.RUNOUT, role.FAILED, role.MAXIMUM, role.MINIMUM, role.RATIO)
_TRUCKS = (role.AXLE_LOADS, role.SPACINGS, role.GROSS, role.VEHICLES, role.LANE, role.DIRECTION)
_LABELS = (role.NAME, role.PLACE)
_GRADED = (role.ID, role.INSPECTED, role.GRADE, role.BUILT, role.REMOVED, role.STATUS, role.COUNT, role.AGE)


class FileKind(NamedTuple):
    label: str
    slot: str
    """Where a study keeps such a file."""
    roles: tuple[Role, ...]


KINDS = {
    "ledger": FileKind("Ledger of assets", "ledger", (*LEDGER_ROLES, role.GRADE, role.INSPECTED, *_LABELS)),
    "inspections": FileKind("Inspection grades", "ledger", (*_GRADED, *_LABELS)),
    "events": FileKind("Events, such as breaks, of a ledger's assets", "ledger", (role.ID, role.REMOVED, role.REASON)),
    "age table": FileKind("Age table", "ledger", (role.AGE, role.REMAINING, role.DEMOLISHED)),
    "lifetimes": FileKind("Lifetimes, as ages", "ledger", (*_AGES, role.ID, role.REASON, role.COST)),
    "treatments": FileKind(
        "Treatments and their costs", "treatments", (role.TREATMENT, role.FROM_GRADE, role.TO_GRADE, role.UNIT_COST)
    ),
    "plant ledger": FileKind(
        "Plant ledger", "plant", (role.ACCOUNT, role.VINTAGE, role.YEAR, role.TRANSACTION, role.AMOUNT)
    ),
    "life table": FileKind(
        "Observed life table", "plant", (role.ACCOUNT, role.AGE, role.EXPOSURES, role.RETIREMENTS, role.SURVIVING)
    ),
    "balances": FileKind("Balances by vintage", "plant", (role.ACCOUNT, role.VINTAGE, role.AMOUNT)),
    "yearly totals": FileKind(
        "Yearly totals of plant", "plant", (role.ACCOUNT, role.YEAR, role.TRANSACTION, role.AMOUNT)
    ),
    "assets": FileKind("Plant, a row an asset", "plant", (*LEDGER_ROLES, role.AMOUNT)),
    "terms": FileKind("Depreciation terms", "terms", (*_TERMS, role.GROSS_SALVAGE, role.REMOVAL_COST)),
    "curve table": FileKind("Table of survivor curves", "curve-table", (role.CURVE, role.PERCENT_AGE, role.SURVIVING)),
    "tests": FileKind("Fatigue tests", "tests", _TESTS),
    "record": FileKind("Record of stress or strain", "history", (role.CLOCK, role.GAUGE, role.STRESS, role.STRAIN)),
    "histogram": FileKind(
        "Histogram of ranges", "history", (role.CLASS, role.CLASS_UPPER, role.CLASS_COUNT, role.GAUGE_NAME)
    ),
    "trucks": FileKind("Truck records", "trucks", _TRUCKS),
    "influence line": FileKind("Influence line", "influence-line", (role.POSITION, role.ORDINATE)),
}
