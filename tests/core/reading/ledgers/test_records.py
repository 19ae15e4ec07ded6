import numpy as np
import pytest
from support.data import ledger_csv, records, table, to_csv, windowed_ledger

from spanlife.core.common import InputError
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.reading.ledgers.editions import derive_ledger
from spanlife.core.reading.ledgers.kinds import read_records
from spanlife.core.reading.ledgers.records import RecordSettings


def causes(found):
    return {entry.row: entry.cause for entry in found.skipped}


def test_the_half_year_convention():
    found = records(
        "built,removed\n1990,\n1990,2015\n2016,2016\n1990,2022\n1990,2001\n2021,\n", first_year=2010, last_year=2020
    )
    data = found.lifetimes
    assert list(zip(data.entry, data.lower, data.upper, strict=True)) == [
        (19.5, 30.5, np.inf),
        (19.5, 24.5, 25.5),
        (0, 0, 0.5),
        (19.5, 30.5, np.inf),
    ]
    assert causes(found) == {6: "removed before the window", 7: "built after the window"}


@pytest.mark.parametrize("cell", ["", "-", "N/A", "0", "9999", "―", "9999-12-31", "8888"])
def test_placeholders_for_none_mean_standing_but_leave_the_year_built_unknown(cell):
    found = records(f"id,built,removed\na,1970,{cell}\nb,{cell},\n")
    assert (found.lifetimes.assets, found.lifetimes.removed, causes(found)) == (1, 0, {3: "the year built is unknown"})


@pytest.mark.parametrize("cell", ["不明", "미상", "Unknown", "?", "yes", "#REF!", "05", "19755", "demolished"])
def test_a_removal_without_a_year_never_passes_for_standing(cell):
    found = records(to_csv([("built", "removed"), (1970, cell), *[(1960, 2001)] * 9]))
    assert list(causes(found)) == [2]
    assert "shorter than the estimate" in " ".join(found.warnings)


def test_a_status_column_exposes_undated_removals():
    found = records("built,removed,Status\n1970,,Demolished\n1971,,in service\n1972,2010,demolished\n")
    assert (causes(found), found.lifetimes.removed) == ({2: "removed in an unknown year"}, 1)


def test_impossible_and_future_years():
    found = records("built,removed\n1990,1980\n2090,\n1990,2080\n1960,2020\n", this_year=2026)
    assert causes(found) == {2: "removed before it was built", 3: "the year built is in the future"}
    assert (found.window.last, found.lifetimes.removed, found.flagged[0].row) == (2020, 1, 4)


def test_duplicates_are_kept_until_excluded_and_successors_are_not_duplicates():
    text = "id,built,removed\nA,1970,\nA,1970,\nB,1950,2010\nB,2010,\n"
    assert ([each.row for each in records(text).flagged], records(text).lifetimes.assets) == ([3], 4)
    assert list(causes(records(text, exclude_duplicates=True))) == [3]


@pytest.mark.parametrize("year", [1899, 1976])
def test_a_heap_is_flagged_and_can_be_excluded(year):
    built, removed = windowed_ledger(np.random.default_rng(0), 600)
    assert "far more than in the years" not in " ".join(records(ledger_csv(built, removed)).warnings)
    text = ledger_csv(np.append(built, [year] * 80), np.append(removed, [np.nan] * 80))
    assert f"built in {year}, far more than in the years" in " ".join(records(text).warnings)
    assert year not in records(text, exclude_built=[year]).ledger.built


def test_a_window_wider_than_the_records_and_a_stray_early_removal_are_flagged():
    text = ledger_csv(*windowed_ledger(np.random.default_rng(0), 900))
    assert "no removal is recorded before 2010" in " ".join(records(text, first_year=1990).warnings)
    assert "start in 2010" in " ".join(records(text + "X,1940,1975\n").warnings)


def test_editions_find_vanished_and_replaced_ids_despite_padding():
    old = table("id,built\n 1 - 032/,1950\n0007,1960\nC,1970\nD,1980\nE,1990\n")
    new = table("id,built\n1-32/,1950\n7,2016\nD,unknown\nE,1991\nF,2018\n")
    derived = derive_ledger({2014: old, 2020: new})
    assert derived.changes.iloc[0].tolist() == [2014, 2020, 1, 1, 1]
    data = read_records(derived.table).lifetimes
    gone = data.select(data.is_removed)
    assert list(zip(gone.entry, gone.lower, gone.upper, strict=True)) == [(44.5, 44.5, 50.5), (54.5, 55.5, 56.5)]
    assert read_records(derive_ledger({2014: old, 2020: new}, True).table).lifetimes.removed == 1
    with pytest.raises(InputError, match="cuts through"):
        read_records(derived.table, RecordSettings(last_year=2017))


def test_editions_give_back_the_curve_and_their_download_gives_the_same_fit():
    built, removed = windowed_ledger(np.random.default_rng(1), 20_000, first=1990)
    editions = {
        year: table(
            to_csv([("id", "built"), *((n, built[n]) for n in np.flatnonzero((built <= year) & ~(removed <= year)))])
        )
        for year in (2000, 2012, 2024)
    }
    derived = derive_ledger(editions)
    curve = fit_weibull(read_records(derived.table).lifetimes).curve
    assert (curve.shape, curve.scale) == pytest.approx((2.5, 55), rel=0.03)
    assert fit_weibull(records(derived.frame.to_csv(index=False)).lifetimes).curve == curve


def test_editions_with_different_ids_are_refused():
    with pytest.raises(InputError, match="same ids"):
        derive_ledger({2010: table("id,built\na,1950\nb,1960\n"), 2020: table("id,built\nx,1950\ny,1960\n")})


def test_an_age_with_no_assets_is_still_a_row_used():
    assert records("age,remaining,demolished\n0,5,0\n1,0,0\n2,3,1\nx,1,1\n").rows_used == 3
