"""Simulated inputs with known answers."""

import csv
import io
from pathlib import Path

import numpy as np

from spanlife.assets import ASSETS
from spanlife.core.life_model import Basis, fit_life
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.survival.analysis import analyse_survival

EXAMPLES = ASSETS / "examples"
# Never make this file again: it stands for the studies that users saved in format 1.
FORMAT_1 = Path(__file__).parents[1] / "released" / "study-format-1.zip"


def table(text, **options):
    return read_table(text if isinstance(text, bytes) else text.encode(), ReadOptions(**options))


def records(text, **settings):
    return read_records(table(text), RecordSettings(**settings))


def to_csv(rows, delimiter=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def windowed_ledger(rng, size=400, shape=2.5, scale=55.0, first=2010, last=2024):
    """Years built and removed (NaN if standing), without the assets that went before the window."""
    built = rng.integers(1930, last + 1, size)
    removed = np.floor(built + 0.5 + scale * rng.weibull(shape, size))
    kept = removed >= first
    return built[kept], np.where(removed <= last, removed, np.nan)[kept]


def ledger_csv(built, removed):
    rows = [(f"B{n}", b, "" if np.isnan(r) else int(r)) for n, (b, r) in enumerate(zip(built, removed, strict=True))]
    return to_csv([("id", "built", "removed"), *rows])


def survival_of(data, **basis):
    return analyse_survival(fit_life(data, Basis(**basis)))
