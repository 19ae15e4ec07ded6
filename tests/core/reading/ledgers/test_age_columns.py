"""One set of invented lifetimes, under the headers that people give them."""

import numpy as np
import pytest
from support.data import records, table, to_csv

from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.reading.ledgers.kinds import read_records

_RNG = np.random.default_rng(3)
ENTRY = _RNG.uniform(0, 15, 120).round(1)
AGE = (ENTRY + 1 + 20 * _RNG.weibull(2, 120)).round(1)
FAILED, COUNT = _RNG.random(120) < 0.6, _RNG.integers(1, 9, 120)
WORDS = np.where(FAILED, "failed", "running")


def text(**columns):
    return to_csv([list(columns), *zip(*columns.values(), strict=True)])


def fitted(lifetimes):
    return pytest.approx(fit_weibull(lifetimes).curve.median())


@pytest.mark.parametrize(
    ("columns", "entry"),
    [
        ({"Age": AGE, "Operating": ~FAILED}, 0),
        ({"Age": AGE, "In service": 1 - FAILED}, 0),
        ({"Age": AGE, "Coated": COUNT > 4, "Result": WORDS}, 0),
        ({"age_in": ENTRY, "age_out": AGE, "Result": WORDS}, ENTRY),
        ({"time1": ENTRY, "time2": AGE, "Result": WORDS}, ENTRY),
        ({"Age first seen": ENTRY, "Age last seen": AGE, "Result": WORDS}, ENTRY),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_read_with_no_doubt(columns, entry):
    found = records(text(**columns))
    assert fit_weibull(found.lifetimes).curve.median() == fitted(Lifetimes.exact(AGE, FAILED, entry))
    assert not found.doubts


@pytest.mark.parametrize(
    ("columns", "topic", "entry", "count"),
    [
        ({"Age": AGE, "Mark": FAILED}, "event-column", 0, 1),
        ({"Age from": ENTRY, "Age to": AGE, "Result": WORDS}, "two-ages", ENTRY, 1),
        (
            {"Age": AGE, "Result": WORDS, "Pumps": COUNT * (1 + 4 * ~FAILED)},
            "count-column",
            0,
            COUNT * (1 + 4 * ~FAILED),
        ),
        ({"Age": AGE, "Result": WORDS, "Units": 1 + 6 * FAILED}, "count-column", 0, 1 + 6 * FAILED),
    ],
    ids=["yes or no", "from and to", "lopsided counts", "named counts"],
)
def test_a_doubt_offers_the_right_reading(columns, topic, entry, count):
    source = table(text(**columns))
    (doubt,) = (doubt for doubt in read_records(source).doubts if doubt.topic == topic)
    found = read_records(source.changed(doubt.choices[0].changes))
    assert fit_weibull(found.lifetimes).curve.median() == fitted(Lifetimes.exact(AGE, FAILED, entry, count))


def test_a_smaller_age_beside_a_named_life_is_not_taken_unasked():
    found = records(text(**{"Time": AGE, "Result": WORDS, "Time to first repair": ENTRY}))
    assert fit_weibull(found.lifetimes).curve.median() == fitted(Lifetimes.exact(AGE, FAILED))


def test_several_rows_for_one_id_are_a_doubt():
    found = records(text(id=[f"E{n // 3}" for n in range(120)], Time=AGE, Result=WORDS))
    assert [doubt.topic for doubt in found.doubts] == ["repeated-ids"]


@pytest.mark.parametrize(("header", "topics"), [("State End Time", []), ("Miles", ["time-by-content"])])
def test_the_one_column_of_numbers_beside_an_event_is_the_age(header, topics):
    found = records(f"Qty,State,{header}\n1,F,310\n2,F,540\n1,F,620\n9,S,700\n")
    assert (found.lifetimes.lower.tolist(), found.lifetimes.assets) == ([310, 540, 620, 700], 13)
    assert [doubt.topic for doubt in found.doubts] == topics
