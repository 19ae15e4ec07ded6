"""Each fault of a real register, on invented values: the answer is right, or a doubt names the right one."""

import json

import numpy as np
import pytest
from scipy import optimize, stats
from support.data import records, table, to_csv, windowed_ledger
from support.registers import ASSETS, GONE, RIGHT, STANDING, book, median, settled

from spanlife.core.common import InputError
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.reading.ledgers.editions import read_editions
from spanlife.core.reading.ledgers.kinds import read_records, records_from
from spanlife.core.reading.ledgers.records import RecordSettings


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


SHAPES = {
    "construction starts earlier": (
        ("Unit", "Construction start", "Start year", "Retired"),
        lambda i, b, r: (i, b - 8, b, r),
    ),
    "a maker is no year": (("Manufacture", "Installed", "Decommissioned"), lambda i, b, r: ("Acme", b, r)),
    "a month is no year": (("Built", "Retirement month", "Retirement year"), lambda i, b, r: (b, r and 7, r)),
    "plans on standing rows": (
        ("Built", "Retired", "Status"),
        lambda i, b, r: (b, r or 2025, "retired" if r else "open"),
    ),
    "codes for statuses": (("Built", "Retired", "Status"), lambda i, b, r: (b, r or b % 2 * 2026, "RE" if r else "OP")),
    "the status confirms a column": (("Built", "Fin", "Status"), lambda i, b, r: (b, r, "removed" if r else "in use")),
    "milliseconds": (
        ("INSTALLDATE", "ABANDONDATE"),
        lambda i, b, r: [y and int((np.datetime64(f"{y}-03-01", "ms")).astype(int)) for y in (b, r)],
    ),
    "footnotes": (("Built", "Removed"), lambda i, b, r: (f"c. {b}[4]", f"{r} (storm)" if r else "Active")),
    "a failed look-up for standing": (("Built", "Removed"), lambda i, b, r: (b, r or "#N/A")),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_content_settles_it_with_no_doubt(shape):
    header, row = SHAPES[shape]
    found = records(to_csv([header, *(row(*asset) for asset in ASSETS)]))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_cancelled_and_proposed_units_never_stood():
    rows = [(b, r, "retired" if r else "operating") for _, b, r in ASSETS]
    rows += [(1975, "", "Cancelled construction"), (2020, "", "proposed"), (1980, 1981, "shelved")] * 40
    found = records(to_csv([("built", "removed", "state of the unit"), *rows]))
    assert (median(found), len(found.skipped), found.doubts) == (RIGHT, 120, ())


DOUBTS = {
    "built-column": (("Built", "Erected", "Removed"), lambda i, b, r: (b - 20, b, r)),
    "removed-column": (("Built", "Slut"), lambda i, b, r: (b, r)),
    "last-year": (("Start year", "End year"), lambda i, b, r: (b, r or 2025)),
    "centuries": (("Built", "Removed"), lambda i, b, r: (b, r if not r or r % 2 else f"1-May-{r % 100}")),
}


@pytest.mark.parametrize("topic", DOUBTS)
def test_a_doubt_names_both_answers_and_its_button_gives_the_right_one(topic):
    header, row = DOUBTS[topic]
    source = table(to_csv([header, *(row(*asset) for asset in ASSETS)]))
    (doubt,) = (doubt for doubt in read_records(source).doubts if doubt.topic == topic)
    assert "As read: " in doubt
    assert f"{RIGHT:.1f} years" in doubt
    assert median(settled(source, topic)) == RIGHT


def test_a_rival_that_changes_little_is_only_a_note():
    found = records(
        to_csv([("Built", "Erected", "Removed"), *((b - n % 2, b, r) for n, (_, b, r) in enumerate(ASSETS))])
    )
    assert found.doubts == ()
    assert "much the same answer" in " ".join(found.warnings)


def test_an_unknown_status_is_asked_about_and_can_be_given_its_meaning():
    rows = [(b, r, "retired" if r else "open") for _, b, r in ASSETS] + [(b, "", "XX") for b in range(1940, 1990)] * 3
    text = to_csv([("built", "removed", "status"), *rows])
    assert median(settled(table(text), "statuses")) == RIGHT
    with pytest.raises(InputError, match="cannot mean 'gone'"):
        read_records(table(text, means={"XX": "gone"}))


def test_what_is_dated_after_the_register_is_a_plan():
    known = [(b, r) for _, b, r in ASSETS if b <= 2019]
    plain = records(to_csv([("built", "removed"), *((b, r if r and r <= 2019 else "") for b, r in known)]))
    assert median(records(to_csv([("built", "removed"), *known]), as_of=2019)) == median(plain)


def test_one_undated_row_does_not_hide_that_nothing_survives():
    found = records(to_csv([("id", "built", "removed"), *GONE, STANDING[0]]))
    assert [doubt.topic for doubt in found.doubts] == ["no-survivors"]


def test_a_list_of_the_removed_whose_end_has_an_odd_name_does_not_pass_for_a_standing_stock():
    found = settled(table(to_csv([("id", "built", "Arrival"), *GONE])), "removed-column")
    assert (found.lifetimes.removed, found.doubts[0].topic) == (len(GONE), "no-survivors")


def test_with_no_header_the_earlier_year_is_the_year_built():
    found = records(to_csv([(1900 + n, 1905 + n if n < 70 else "") for n in range(120)]))
    assert (found.ledger.built[0], found.lifetimes.removed) == (1900, 70)


def test_removals_that_stop_early_are_a_doubt():
    rows = [(b, r if r and r < 2017 else "") for _, b, r in ASSETS]
    assert settled(table(to_csv([("built", "removed"), *rows])), "window-end").window.last == 2016


def test_years_that_are_unknown_mostly_for_the_standing_are_a_doubt():
    rows = [(b if r or n % 3 == 0 else "", r) for n, (_, b, r) in enumerate(ASSETS)]
    assert (
        "too short"
        in records(to_csv([("id", "built", "removed"), *((n, *row) for n, row in enumerate(rows))])).doubts[0]
    )


def test_the_standing_and_the_removed_are_joined_by_role_from_sheets_or_files():
    standing = [("Asset", "Installed"), *(each[:2] for each in STANDING)]
    gone = [("Abandoned", "No", "Date laid"), *((r, i, f"{b}-05-01") for i, b, r in GONE)]
    plans = [("Asset", "Installed"), ("P1", 2090)]
    found = read_records(table(book(["Old"], Old=standing * 3, Proposed=plans, Now=standing, Before=gone)))
    assert (median(found), found.doubts, found.readings[0].sheets) == (RIGHT, (), ("Now", "Before"))
    assert median(records_from([table(to_csv(standing)), table(to_csv(gone))], RecordSettings())) == RIGHT
    assert read_records(table(book(Now=standing, Before=gone), sheet="Now")).lifetimes.removed == 0


def test_a_row_among_the_removed_with_no_year_is_not_standing():
    source = book(
        Now=[("id", "built"), *(each[:2] for each in STANDING)], Gone=[("id", "built", "removed"), *GONE, ("X", 1950)]
    )
    (entry,) = read_records(table(source)).skipped
    assert (entry.place, entry.row, entry.cause) == ("Gone", len(GONE) + 2, "removed in an unknown year")


def test_a_list_of_all_assets_beside_a_list_of_the_removed_counts_none_twice():
    source = book(All=[("id", "built"), *(each[:2] for each in ASSETS)], Gone=[("id", "built", "removed"), *GONE])
    assert median(settled(table(source), "duplicates")) == RIGHT


def test_a_sheet_for_each_district_is_a_doubt():
    old, young = (
        [("id", "built", "removed"), *(each for each in ASSETS if (each[1] < 1960) == side)] for side in (True, False)
    )
    young += [(f"Y{n}", 1962, 2011 + n % 12) for n in range(80)]
    assert settled(table(book(North=old, South=young)), "sheets").lifetimes.assets == len(ASSETS) + 80


def test_a_filter_keeps_rows_and_says_so():
    rows = [(*each, owner) for owner in ("City", "county ") for each in ASSETS[: 200 if owner == "City" else None]]
    text = to_csv([("id", "built", "removed", "Owner"), *rows])
    found = read_records(table(text, where={"owner": ["County"]}))
    assert (median(found), found.readings[0].rows_used, found.readings[0].rows) == (RIGHT, len(ASSETS), len(rows))
    with pytest.raises(InputError, match=r"No row is left.*City"):
        table(text, where={"Owner": ["State"]})


def editions(header, row, **options):
    stocks = {
        year: [each for each in sorted(ASSETS, key=lambda each: each[1]) if each[1] <= year < (each[2] or 9999)]
        for year in (2012, 2022)
    }
    tables = {
        year: table(to_csv([header, *(row(year, n, *each[:2]) for n, each in enumerate(stock, start=1))]), **options)
        for year, stock in stocks.items()
    }
    return read_editions(tables, RecordSettings())[1].lifetimes.removed


VANISHED = sum(built <= 2012 < removed <= 2022 for _, built, removed in GONE)


def test_editions_are_matched_on_the_id_that_is_stable():
    assert editions(("OBJECTID", "MAINREF", "built"), lambda year, n, name, built: (n, name, built)) == VANISHED


@pytest.mark.parametrize("columns", [{}, {"id": "Plant code+2"}])
def test_an_id_may_have_two_columns(columns):
    def row(year, n, name, built):
        return (*divmod(int(name[1:]), 4), built)

    assert editions(("Plant code", "Unit ID", "built"), row, columns=columns) == VANISHED


def test_an_asset_that_changes_owner_has_not_vanished():
    def row(year, n, name, built):
        return name, built, "sold" if year == 2022 and n % 5 == 0 else "ours"

    assert editions(("id", "built", "owner"), row, where={"owner": ["ours"]}) == VANISHED


def test_a_refusal_offers_the_likely_columns_first_with_their_values():
    rows = [[*(f"text {n}" for _ in range(30)), 1950 + n] for n in range(20)]
    with pytest.raises(InputError, match=r"from: 'Inspected' \(1950, 1960, 1969\); .* and 23 more"):
        records(
            to_csv([[*(f"field {letter}{letter}" for letter in "abcdefghijklmnopqrstuvwxyzäöüß"), "Inspected"], *rows])
        )


def test_a_geojson_is_read_like_any_table():
    features = [{"type": "Feature", "geometry": None, "properties": {"built": b, "removed": r}} for _, b, r in ASSETS]
    assert median(records(json.dumps({"type": "FeatureCollection", "features": features}))) == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        "time,quantity,category\n6,1,F\n11,1,F\n17,2,F\n30,9,C\n",
        "hours,State,number\n6,F,1\n11,F,1\n17,F,2\n30,S,9\n",
        "time,status,start,stop,n\n900,1,0,6,1\n800,1,0,11,1\n700,1,0,17,2\n600,0,0,30,9\n",
        "lower,upper,count\n6,6,1\n11,11,1\n17,17,2\n30,,9\n",
    ],
)
def test_lifetimes_in_any_coding_match_scipy(text):
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([6, 11, 17, 17], right=[30] * 9), floc=0)
    curve = fit_weibull(records(text).lifetimes).curve
    assert (curve.shape, curve.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_ages_known_to_an_interval_match_a_direct_maximum():
    lower = 5 * (40 * np.random.default_rng(0).weibull(2.5, 200) // 5)
    lower, upper = np.minimum(lower, 50), np.where(lower < 50, lower + 5, np.inf)

    def loss(p):
        return -np.log(np.exp(-((lower / p[1]) ** p[0])) - np.exp(-((upper / p[1]) ** p[0]))).sum()

    text = to_csv([("lower", "upper"), *((a, b if b < np.inf else "") for a, b in zip(lower, upper, strict=True))])
    curve = fit_weibull(records(text).lifetimes).curve
    assert (curve.shape, curve.scale) == pytest.approx(
        optimize.minimize(loss, [2, 40], method="Nelder-Mead").x, rel=1e-3
    )


def test_a_large_table_is_judged_on_rows_from_all_down_it():
    rows = [(n, 1950 + n % 60, "" if n < 30_000 else 2020) for n in range(40_000)]
    thin = table(to_csv([("id", "built", "removed"), *rows])).thinned()
    assert [int(cell) + 2 for cell in thin.sample("id", 10_000)] == thin.rows.tolist()
    assert thin.sample("removed", 10_000).count("2020") / len(thin) == pytest.approx(0.25, abs=0.03)


def test_a_duration_that_most_rows_lack_is_no_life():
    rows = "".join(f"{n},{'' if n else 4},{1950 + n},{2000 + n if n % 3 else ''}\n" for n in range(15))
    found = records("id,Duration,DateIn,DateOut\n" + rows)
    assert (found.kind, found.lifetimes.removed) == ("ledger", 10)


def test_a_year_removed_with_no_header_is_asked_about():
    rows = "".join(f"B{n},{1950 + n},{2000 + n if n % 3 else ''}\n" for n in range(15))
    assert "removed-by-content" in [doubt.topic for doubt in records(rows).doubts]


def test_a_reading_in_which_assets_go_as_they_are_built_is_no_rival():
    rows = "".join(f"{n},{1950 + n},{1950 + n + (0 if n % 4 else 30)}\n" for n in range(40))
    assert not records("id,built,latest unit\n" + rows).doubts


def test_a_removal_with_no_year_still_shows_how_long_the_register_ran():
    assert records("id,built,removed\nA,1950,1980\nB,1960,\nC,2000,unknown\n").window == (1980, 2000)


@pytest.mark.parametrize(("copies", "is_doubted"), [(1, True), (30, False)])
def test_a_register_in_which_little_happens_may_be_newer_than_its_last_event(copies, is_doubted):
    rows = [(1850 + n, 1895 + 3 * n if n % 3 == 0 else "") for n in range(36)] * copies
    found = records(to_csv([("built", "removed"), *rows]), this_year=2024)
    options = [doubt.choices[0].option for doubt in found.doubts if doubt.topic == "quiet-end"]
    assert options == ["--observed 1895-2024"] * is_doubted


def test_a_column_that_is_later_in_a_few_rows_is_no_later_milestone():
    rows = [(built, built + 9 * (n % 20 == 0), removed) for n, (_, built, removed) in enumerate(ASSETS)]
    assert median(records(to_csv([("First year", "Daily first year", "removed"), *rows]))) == RIGHT


def test_a_sheet_with_the_same_unknown_headers_is_not_of_another_kind():
    header, columns = ("Nr", "Od", "Do"), {"built": "Od", "removed": "Do"}
    longer = [(name, built - 15, removed) for name, built, removed in ASSETS[:300]]
    found = read_records(table(book(A=[header, *ASSETS], B=[header, *longer]), columns=columns))
    assert "sheets" in [doubt.topic for doubt in found.doubts]
