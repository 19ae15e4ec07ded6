"""One invented register, and ways to write and settle it."""

import io

import numpy as np
import openpyxl

from spanlife.core.life.fitting import fit_weibull
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.remarks import changed
from support.data import ledger_csv, records, survival_of, windowed_ledger

BUILT, REMOVED = windowed_ledger(np.random.default_rng(5), 500)
ASSETS = [
    (f"B{n}", int(b), None if np.isnan(r) else int(r)) for n, (b, r) in enumerate(zip(BUILT, REMOVED, strict=True))
]
STANDING, GONE = [each for each in ASSETS if not each[2]], [each for each in ASSETS if each[2]]


def median(found):
    return round(fit_weibull(found.lifetimes).curve.median(), 4)


RIGHT = median(records(ledger_csv(BUILT, REMOVED)))


def settled(source, topic, choice=0):
    """As read once the user has pressed that doubt's button."""
    (doubt,) = (doubt for doubt in read_records(source).doubts if doubt.topic == topic)
    changes = doubt.choices[choice].changes
    found = read_records(source.changed(changes), changed(RecordSettings(), "ledger", changes))
    assert topic not in [doubt.topic for doubt in found.doubts]
    return found


def book(hidden=(), **sheets):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["About this file"])
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    workbook.save(file)
    return file.getvalue()


SMALL_BUILT, SMALL_REMOVED = windowed_ledger(np.random.default_rng(3), 300)
SMALL_ASSETS = [
    (int(built), None if np.isnan(gone) else int(gone)) for built, gone in zip(SMALL_BUILT, SMALL_REMOVED, strict=True)
]
SMALL_LEDGER = ledger_csv(SMALL_BUILT, SMALL_REMOVED)


def fitted_life(text):
    cohort = survival_of(records(text)).overall
    return cohort.lifetimes.assets, cohort.stock.to_dict(), round(cohort.weibull.curve.scale, 4)
