import json
from collections import Counter

import numpy as np
import pytest
from support.data import records, table, to_csv, windowed_ledger
from support.registers import (
    ASSETS,
    GONE,
    RIGHT,
    SMALL_ASSETS,
    SMALL_LEDGER,
    SMALL_REMOVED,
    STANDING,
    fitted_life,
    median,
    settled,
)

from spanlife.core.api import plan_renewal
from spanlife.core.common import InputError
from spanlife.core.life.distributions import Weibull
from spanlife.core.life_model import Basis
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.renewal.back_test import back_test


def test_a_count_weighs_each_row_in_every_estimate():
    counted = to_csv([("built", "removed", "quantity"), *((*asset, n) for asset, n in Counter(SMALL_ASSETS).items())])
    assert fitted_life(counted) == fitted_life(SMALL_LEDGER)
    plans, tests = zip(
        *(
            (plan_renewal(found, 2024, 20), back_test(found, Basis()))
            for found in map(records, (counted, SMALL_LEDGER))
        ),
        strict=True,
    )
    assert plans[0].counts.expected == pytest.approx(plans[1].counts.expected, rel=1e-5)
    assert tests[0].actual.tolist() == tests[1].actual.tolist()


def test_a_tick_with_no_year_is_not_a_standing_asset():
    assert [entry.row for entry in records("built,removed\n1970,○\n1971,\n1960,2001\n").skipped] == [2]


def test_the_stock_is_that_of_the_plans_year_whatever_the_window():
    early, whole = (
        plan_renewal(records(SMALL_LEDGER, first_year=2010, last_year=last), 2024, 20, Weibull(2.5, 55))
        for last in (2015, 2024)
    )
    assert early.counts.expected == pytest.approx(whole.counts.expected)
    assert len(early.outlook(5)) == np.isnan(SMALL_REMOVED).sum()


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("time,status\n30,1\n40,2\n", "coded 1 and 2"),
        ("time,delta\n30,1\n40,0\n", "Does 1 in 'delta' mean removed"),
        ("age,left,gone\n" + "".join(f"{age},{50 - age},1\n" for age in range(20)), "number remaining"),
    ],
)
def test_what_is_truly_ambiguous_is_asked(text, question):
    with pytest.raises(InputError, match=question):
        records(text)


@pytest.mark.parametrize("seed", range(40))
def test_a_clean_ledger_raises_no_doubt(seed):
    rng = np.random.default_rng(seed)
    built, removed = windowed_ledger(rng, int(rng.choice([150, 600, 6000])), rng.uniform(1.5, 4), rng.uniform(45, 90))
    rows = [
        (
            f"B{n}",
            b,
            "" if np.isnan(r) else int(r),
            "in service" if np.isnan(r) else "demolished",
            rng.integers(2019, 2025),
            b + 20 if n % 9 == 0 and b < 2000 else "",
            rng.choice(["steel", "timber"]),
            rng.integers(1, 5),
            rng.integers(5, 2500),
        )
        for n, (b, r) in enumerate(zip(built, removed, strict=True))
    ]
    header = "Bridge ID,Year built,Year removed,Status,Last inspection,Year reconstructed,Material,Spans,Length"
    assert records(to_csv([header.split(","), *rows])).doubts == ()


def test_cancelled_and_proposed_units_never_stood():
    rows = [(b, r, "retired" if r else "operating") for _, b, r in ASSETS]
    rows += [(1975, "", "Cancelled construction"), (2020, "", "proposed"), (1980, 1981, "shelved")] * 40
    found = records(to_csv([("built", "removed", "state of the unit"), *rows]))
    assert (median(found), len(found.skipped), found.doubts) == (RIGHT, 120, ())


def test_an_unknown_status_is_asked_about_and_can_be_given_its_meaning():
    rows = [(b, r, "retired" if r else "open") for _, b, r in ASSETS] + [(b, "", "XX") for b in range(1940, 1990)] * 3
    text = to_csv([("built", "removed", "status"), *rows])
    assert median(settled(table(text), "statuses")) == RIGHT
    with pytest.raises(InputError, match="cannot mean 'gone'"):
        read_records(table(text, means={"XX": "gone"}))


def test_one_undated_row_does_not_hide_that_nothing_survives():
    found = records(to_csv([("id", "built", "removed"), *GONE, STANDING[0]]))
    assert [doubt.topic for doubt in found.doubts] == ["no-survivors"]


def test_years_that_are_unknown_mostly_for_the_standing_are_a_doubt():
    rows = [(b if r or n % 3 == 0 else "", r) for n, (_, b, r) in enumerate(ASSETS)]
    assert (
        "too short"
        in records(to_csv([("id", "built", "removed"), *((n, *row) for n, row in enumerate(rows))])).doubts[0]
    )


def test_a_filter_keeps_rows_and_says_so():
    rows = [(*each, owner) for owner in ("City", "county ") for each in ASSETS[: 200 if owner == "City" else None]]
    text = to_csv([("id", "built", "removed", "Owner"), *rows])
    found = read_records(table(text, where={"owner": ["County"]}))
    assert (median(found), found.readings[0].rows_used, found.readings[0].rows) == (RIGHT, len(ASSETS), len(rows))
    with pytest.raises(InputError, match=r"No row is left.*City"):
        table(text, where={"Owner": ["State"]})


def test_a_geojson_is_read_like_any_table():
    features = [{"type": "Feature", "geometry": None, "properties": {"built": b, "removed": r}} for _, b, r in ASSETS]
    assert median(records(json.dumps({"type": "FeatureCollection", "features": features}))) == RIGHT
