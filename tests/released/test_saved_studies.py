"""A study saved with any release opens whole, and gives its numbers."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from support.data import FORMAT_1
from support.grades import stock_with

from spanlife.core.remarks import apply_change
from spanlife.dashboard.analyses.condition import analysis as condition
from spanlife.dashboard.analyses.depreciation import analysis as depreciation
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.file import open_study
from spanlife.dashboard.study.migration import migrated
from spanlife.dashboard.study.store import Store, digest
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
        text in page
        for text in (*FORMAT_1_FINDINGS.values(), checksum, "removed before the window", '<td class="">Seed</td>')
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


FORMAT_2_NUMBERS = {
    "survival": ["56.0", "52.1", "59.9"],
    "reasons": ["47", "127", "53.7"],
    "risk": ["269", "96.8", "2039"],
    "condition": ["37", "269", "61", "129", "33.1", "3.58"],
    "renewal": ["127", "108", "143", "4.08"],
    "curves": ["L1", "18.4", "18.5"],
    "depreciation": ["12,799,484", "500,232", "21.3"],
    "snp": ["97.5", "590,000", "76.3"],
    "fatigue": ["132", "0.758", "28.8"],
    "system": ["1.43", "5.4", "2047"],
}


def missing_numbers(study, name, numbers):
    findings = ANALYSES[name].findings(Workbench(study))
    said = " ".join([findings.headline, *(f"{figure.value} {figure.detail}" for figure in findings.figures)])
    return [number for number in numbers if not re.search(rf"(?<![\d.,]){re.escape(number)}(?![.,]?\d)", said)]


@pytest.mark.parametrize(("name", "numbers"), FORMAT_2_NUMBERS.items())
def test_a_study_in_format_2_opens_with_its_numbers(name, numbers):
    assert missing_numbers(open_study(FORMAT_1.with_name("study-format-2.zip").read_bytes()), name, numbers) == []


def test_a_store_of_version_0_2_keeps_its_draft_its_studies_and_its_links(tmp_path):
    shutil.unpack_archive(FORMAT_1.with_name("store-0.2.zip"), tmp_path)
    store, owner = Store(tmp_path), digest("owner")
    (saved,) = store.studies(owner)
    assert (saved.name, saved.link) == ("North district", "356ce5c5e60f61f7c1793db1a06c8c3ba86d34f827f21d91")
    for study in (store.open(owner, saved.id), store.open_link(saved.link)):
        assert set(study.uploads) == {"ledger", "plant", "terms", "tests", "history"}
        assert missing_numbers(study, "survival", FORMAT_2_NUMBERS["survival"]) == []
    assert missing_numbers(store.open(owner), "survival", ["54.2", "49.3", "58.8"]) == []


def test_an_older_study_keeps_the_plain_chain_with_a_doubt_where_that_matters():
    found = stock_with(np.random.default_rng(0), 1500, misgrading=0.06)
    log = pd.DataFrame({"id": found.asset, "inspected": found.time, "grade": np.array(found.states)[found.state]})
    study = Study({"ledger": Upload("log.csv", log.to_csv(index=False).encode())}, migrated({}, 2))
    assert condition.run(Workbench(study)).chain.parts == ()
    (doubt,) = ANALYSES["condition"].findings(Workbench(study)).doubts
    apply_change(study.settings["condition"], doubt.choices[0].changes[0])
    assert condition.run(Workbench(study)).chain.parts == ("misgrading",)


def test_a_link_of_version_0_2_stays_with_its_version_when_the_study_is_saved_again(tmp_path):
    shutil.unpack_archive(FORMAT_1.with_name("store-0.2.zip"), tmp_path)
    store, owner = Store(tmp_path), digest("owner")
    store.save(owner, "North district", Study({"ledger": Upload("other.csv", b"built\n1970\n")}))
    assert len(store.open_link(store.studies(owner)[0].link).uploads) == 5
