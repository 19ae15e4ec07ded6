"""A register and a list of its breaks, as a water utility exports them."""

import numpy as np
from support.data import table, to_csv

from spanlife.core.reading.ledgers.kinds import records_from
from spanlife.core.reading.ledgers.records import RecordSettings

LAID = {f"P{n}": 1950 + n % 40 for n in range(200)}
BROKEN = {f"P{n}": 2000 + n % 20 for n in range(60)}


def ledger_with(*others):
    """The register's id has a name of its own, and stands beside a row number."""
    pipes = [(9000 + n, name, year) for n, (name, year) in enumerate(LAID.items())]
    events = [*BROKEN.items(), *others]
    breaks = [(f"{year}-03-01", f"{year}-04-01" if n % 5 else "", name) for n, (name, year) in enumerate(events)]
    files = [("OBJECTID", "Kq", "Installed"), *pipes], [("Incident", "Invoiced", "Asset id"), *breaks]
    return records_from([table(to_csv(rows)) for rows in files], RecordSettings()).ledger


def test_breaks_find_their_pipes_though_some_have_left_the_register():
    ledger = ledger_with(*((f"X{n}", 2005) for n in range(15)))
    assert len(ledger.built) == len(LAID)
    assert ledger.removed[np.isfinite(ledger.removed)].tolist() == list(BROKEN.values())


def test_a_break_before_a_pipe_was_laid_does_not_end_its_life():
    ledger = ledger_with(("P39", 1980), ("P79", 1980))
    assert len(ledger.built) == len(LAID)
    assert ledger.removed[np.isfinite(ledger.removed)].tolist() == list(BROKEN.values())
