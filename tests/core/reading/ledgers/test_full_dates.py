"""Days and months, where they change the life."""

import datetime

import numpy as np
import pytest
from scipy import stats
from support.data import records, table, to_csv
from support.registers import ASSETS, RIGHT, book, median, settled

from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.tables.dates import into_year


def topics(found):
    return [doubt.topic for doubt in found.doubts]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["2001-02-03", "2001年12月31日", "2001"], [34, 365, np.nan]),
        (["36925", "37256.5"], [34, 365]),
        (["981158400000", "-86400000"], [34, 365]),
        (["20010203", "200102", "1970.0"], [34, np.nan, np.nan]),
        (["03/02/2001", "31/12/2001"], [34, 365]),
        (["02/03/2001", "12/31/2001"], [34, 365]),
        (["02/03/2001", "01/01/2001"], [np.nan, 1]),
        (["3 February 2001", "Dec 31st, 2001", "May 2001"], [34, 365, np.nan]),
    ],
)
def test_the_day_of_the_year(cells, days):
    found = into_year(table(to_csv([("id", "when"), *enumerate(cells)]), header_row=1), "when")
    assert 365.25 * found == pytest.approx(days, abs=1.5, nan_ok=True)


def pumps():
    """Each starts on 1 January and ends on 31 December, so calendar years make its life a year short."""
    rng = np.random.default_rng(1)
    built, life = rng.integers(2005, 2025, 600), np.ceil(9 * rng.weibull(2, 600)).astype(int)
    stands = built + life > 2025
    rows = [
        (f"P{n}", f"{start}-01-01", "" if own else f"{start + years - 1}-12-31")
        for n, (start, years, own) in enumerate(zip(built, life, stands, strict=True))
    ]
    data = stats.CensoredData.right_censored(np.where(stands, 2025 - built, life), stands)
    return rows, stats.weibull_min.median(*stats.weibull_min.fit(data, floc=0))


@pytest.mark.parametrize("sheets", [1, 2])
def test_lives_that_calendar_years_cut_short_are_doubted_and_can_be_counted_to_the_day(sheets):
    (rows, right), header = pumps(), ("id", "installed", "retired")
    apart = {
        "Standing": [header, *(row for row in rows if not row[2])],
        "Retired": [header, *(r for r in rows if r[2])],
    }
    source = table(to_csv([header, *rows]) if sheets == 1 else book(**apart))
    assert median(read_records(source)) < 0.95 * right
    assert median(settled(source, "full-dates")) == pytest.approx(right, rel=0.003)


def test_a_bare_year_among_dates_is_an_interval():
    text = "id,built,removed\nA,2000-07-02,2010\nB,2000,2004-07-02\nC,2001-01-01,\nD,2003-05-05,2003-05-05\n"
    found = records(text, exact_dates=True, first_year=2002, last_year=2010).lifetimes
    assert found.entry == pytest.approx([1.5, 1.5, 1, 0], abs=0.01)
    assert found.lower == pytest.approx([9.5, 4, 10, 1 / 365], abs=0.01)
    assert found.upper == pytest.approx([10.5, 4, np.inf, 1 / 365], abs=0.01)
    assert (found.upper > found.entry).all()


def dated():
    rng = np.random.default_rng(2)

    def day(year):
        return year and datetime.date(year, 1, 1) + datetime.timedelta(int(rng.integers(365)))

    return [(name, day(built), day(removed)) for name, built, removed in ASSETS]


def test_dates_spread_over_the_year_raise_no_doubt():
    found = records(to_csv([("id", "built", "removed"), *dated()]))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_periods_of_one_asset_are_doubted_and_can_be_joined():
    rows = [("station", "opened", "closed")]
    for name, start, end in dated():
        cuts = [start + ((end or datetime.date(2024, 12, 31)) - start) * share for share in (0.5, 0.9)]
        rows += zip([name] * 3, [start, *cuts], [*cuts, end], strict=True)
    assert median(settled(table(to_csv(rows)), "periods")) == pytest.approx(RIGHT, rel=0.002)


def test_a_replacement_under_the_same_id_with_only_its_year_known_is_no_period():
    rows = [(name, f"{built}-01-01", removed and f"{removed}-01-01") for name, built, removed in ASSETS]
    rows += [(name, end, "") for name, _, end in rows if end]
    assert topics(records(to_csv([("id", "built", "removed"), *rows]))) == []


def test_periods_in_bare_years_are_joined_when_asked_by_the_part_of_the_id_that_repeats():
    rows = [(name, built, (built + (removed or 2024)) // 2) for name, built, removed in ASSETS]
    rows += [(name, middle, removed) for (name, _, removed), (*_, middle) in zip(ASSETS, rows, strict=True)]
    text = to_csv([("Record ID", "Asset ID", "built", "removed"), *((n, *row) for n, row in enumerate(rows))])
    assert median(records(text, join_periods=True)) == RIGHT
    assert any("may only begin a new record" in remark for remark in records(text).remarks)


def test_joining_says_so_where_there_is_nothing_to_join():
    found = records(to_csv([("id", "built", "removed"), *ASSETS]), join_periods=True)
    assert any("No periods were joined" in remark for remark in found.remarks)


def test_a_standing_assets_age_is_to_the_day_too():
    ledger = records("id,built,removed\nA,2016-01-07,\nB,2016,\nC,2000-01-01,2024-05-05\n", exact_dates=True).ledger
    assert ledger.age_at(2024)[:2] == pytest.approx([8.98, 8.5], abs=0.01)
