"""The ledger on the command line."""

from spanlife.core.common import InputError
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.dashboard.commands.files import FILES, READING, put_table
from spanlife.dashboard.commands.flags import Flag, Given, flags_of
from spanlife.dashboard.commands.values import pairs
from spanlife.dashboard.study.contents import Study

EDITION = Flag("--edition YEAR=FILE", "Twice or more, in place of FILE.", pairs, "repeated")
LEDGER_FLAGS = [EDITION, *flags_of(RecordSettings, "ledger"), *READING]


def put_ledger(study: Study, given: Given) -> None:
    editions = given.get("edition", [])
    if bool(given[FILES]) == bool(editions) or len(editions) == 1:
        raise InputError("Give either FILE, or --edition YEAR=FILE twice or more.")
    put_table(study, "ledger", given[FILES])
    for index, (year, source) in enumerate(editions):
        slot = f"edition-{index}" if index else "ledger"
        put_table(study, slot, [source])
        study.settings.setdefault("editions", {})[slot] = int(year) if year.isdecimal() and len(year) == 4 else None


def put_factors(study: Study, given: Given) -> list[str]:
    """A column that is named as coded, or as having slips, is a factor too."""
    named = (header for key in ("factor", "levels", "far_unknown") for header in given.get(key, []))
    factors = study.settings.setdefault("risk", {})["factors"] = list(dict.fromkeys(named))
    return factors
