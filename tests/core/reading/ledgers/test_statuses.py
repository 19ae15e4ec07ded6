"""Statuses and codes as registers write them, on invented values."""

import numpy as np
import pytest
from support.data import records, table, to_csv
from support.registers import ASSETS, GONE, RIGHT, STANDING, median, settled

from spanlife.core.reading.ledgers.statuses import year_in_fate


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("Endgültig stillgelegt 2012 (ohne Anzeige)", 2012),
        ("Permanently retired in 2012", 2012),
        ("Vorläufig stillgelegt 2012", np.nan),
        ("Not demolished 2012", np.nan),
        ("Escaped demolition in 2012", np.nan),
    ],
)
def test_a_fate_may_have_a_qualifier(text, year):
    assert year_in_fate(text) == pytest.approx(year, nan_ok=True)


def test_a_date_of_the_status_beside_unknown_codes_is_offered_with_a_meaning_for_them():
    rows = [(name, built, removed or built, "PA" if removed else "COM") for name, built, removed in ASSETS]
    source = table(to_csv([("id", "Install date", "Status date", "Status code"), *rows]))
    assert median(settled(source, "removed-column")) == RIGHT


def test_regions_under_a_header_like_status_decide_nothing():
    rows = [(*asset, "XA") for asset in (*GONE, *STANDING[:20])]
    rows += [(*asset, f"R{chr(65 + n % 20)}") for n, asset in enumerate(STANDING[20:])]
    found = records(to_csv([("id", "built", "removed", "estado"), *rows]))
    assert (median(found), found.doubts) == (RIGHT, ())


def test_one_overdue_plan_is_not_blamed_for_what_the_statuses_say_of_other_rows():
    rows = [(*asset, "Retired") for asset in GONE] + [(*asset, "Active") for asset in STANDING]
    rows += [("Late", 1990, 2015, "Active"), *[(f"U{n}", 1900 + n, None, "Retired") for n in range(80)]]
    found = records(to_csv([("id", "built", "removed", "status"), *rows]))
    assert "dated-but-standing" not in [doubt.topic for doubt in found.doubts]


def test_removals_after_the_last_that_a_status_confirms_may_be_plans():
    rows = [
        (name, built - 6, removed and removed - 6, "Retired" if removed else "Active")
        for name, built, removed in ASSETS
    ]
    rows[-3:] = [
        (name, built, gone or 2024, "Retired" if gone else "Deactivated") for name, built, gone, _ in rows[-3:]
    ]
    assert median(settled(table(to_csv([("id", "built", "removed", "status"), *rows])), "register-date")) == RIGHT


@pytest.mark.parametrize(("usual", "topics"), [(0, ["placeholder-year"]), (-99, [])])
def test_a_second_code_beside_the_usual_one_for_standing_may_mean_unknown(usual, topics):
    rows = [*GONE, *((name, built, -99 if n % 3 == 0 else usual) for n, (name, built, _) in enumerate(STANDING))]
    assert [doubt.topic for doubt in records(to_csv([("id", "built", "removed"), *rows])).doubts] == topics


def test_the_option_for_a_negative_code_is_one_that_a_command_line_takes():
    assert table("a\n1\n").meaning_choice("", ["-99"], "removed").option == "--means=-99=removed"
