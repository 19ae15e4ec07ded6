"""A study saved with any release opens whole, and gives its numbers."""

import pytest
from support.data import FORMAT_1

from spanlife.dashboard.analyses.depreciation import analysis as depreciation
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.file import open_study
from spanlife.dashboard.study.migration import migrated
from spanlife.dashboard.study.workbench import Workbench

FORMAT_1_FINDINGS = {
    "survival": "gone by 52.6 years; 95 % interval 48.6 to 56.3",
    "reasons": "71 of the 142 removals",
    "renewal": "194 replacements from 2025 to 2054",
    "curves": "“Meters” is L1.5, with an average life of 19.0",
    "depreciation": "Over 2 accounts, plant costing 10,702,095",
    "snp": "97.5 % of such details last 270,000 cycles",
    "fatigue": "43.6 years",
    "system": "by year 75 is 4.",
}


@pytest.mark.parametrize("name", FORMAT_1_FINDINGS)
def test_a_study_in_format_1_opens_with_its_numbers(name):
    assert FORMAT_1_FINDINGS[name] in ANALYSES[name].findings(Workbench(open_study(FORMAT_1.read_bytes()))).headline


def test_the_command_makes_the_report(tmp_path):
    assert main(["report", str(FORMAT_1), "--out", str(tmp_path / "report.html")]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    checksum = open_study(FORMAT_1.read_bytes()).uploads["ledger"].checksum
    assert all(
        text in page for text in (*FORMAT_1_FINDINGS.values(), checksum, "removed before the window", "accuracy.seed")
    )


def test_a_study_in_format_1_keeps_the_curve_that_led_then():
    assert migrated({}, 1)["snp"]["model"] == "konishi"
    assert "snp" not in migrated({}, 2)


def test_each_accounts_depreciation_terms_move_to_their_own_page():
    meters = {
        "terms.net_salvage": -0.3,
        "terms.book_reserve": 9,
        "curve": {"kind": "iowa", "iowa": "S-0.5", "average_life": 20.0},
    }
    old = {
        "curves": {"year": 2020, "fitted": "Fitted Weibull", "terms": {"net_salvage": -0.1}},
        "curves-put-by": {"Meters": meters},
    }
    outcome = depreciation.run(Workbench(Study({}, migrated(old, 1))))
    first, second = next(iter(outcome.results.values())), outcome.results["Meters"]
    assert (first.year, first.terms.net_salvage, first.curve.name[:7]) == (2020, -0.1, "Weibull")
    assert (second.curve.name, second.terms.net_salvage, second.terms.book_reserve) == ("S-0.5-20", -0.3, 9)
