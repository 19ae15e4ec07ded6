"""Every tab of every page, on the examples and on awkward input, says something that a person can read."""

import re

import numpy as np
import pytest
from plotly.graph_objects import Figure

from spanlife.core.common import InputError
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.risk.figures import places
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.findings.blocks import Caution, Chart
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.workbench import Workbench

PAGE = "the whole page"
NO_REMOVALS, NO_REASON, NO_FIT = "records no removals", "reason for removal", "No finite Weibull fits"
NO_COST, TOO_FAST = "needs the surviving cost", "go within a year"
# Each ledger with what refuses it, if anything: the reasons page, the renewal page, and depreciation.
LEDGERS = {
    "built\n1970\n": (NO_REMOVALS, NO_REMOVALS, None),
    "built,removed,reason\n1970,1970,old\n1970,,\n": (None, NO_FIT, None),
    "built,removed,reason\n1950,2001,old\n1960,2001,flood\n1970,2003,old\n": (
        None,
        "No asset stands",
        None,
    ),
    "time,event,entry,reason\n4,1,1,a\n48,1,30,a\n55,1,35,b\n65,0,35,\n65,0,35,\n": (None, TOO_FAST, NO_COST),
    "time,event,count,reason\n11,1,1,a\n26,1,1,b\n40,0,2500,\n": (None, None, NO_COST),
    "time,event\n1e9,1\n2e9,1\n2.5e9,0\n4e9,1\n": (NO_REASON, "needs ages in years", NO_COST),
    "time,event\n0.001,1\n0.002,1\n0,0\n0.004,1\n": (NO_REASON, TOO_FAST, NO_COST),
    "time,event\n0,0\n": (NO_REMOVALS, NO_REMOVALS, NO_COST),
    "age,remaining,demolished\n0,5,1\n1,0,2\n": (NO_REASON, NO_FIT, NO_COST),
}
RISK_REFUSALS = {"No asset stands": NO_FIT, TOO_FAST: None}
# Each table with what refuses its depreciation.
PLANT = {
    "age,percent surviving\n0,100\n5,100\n": NO_COST,
    "age,percent surviving\n0,100\n5,0\n": NO_COST,
    "vintage,amount\n1990,5\n": None,
    "vintage,year,transaction,amount\n2000,2000,addition,10\n2000,2003,retirement,1\n": None,
    "year,additions,balance\n2000,10,10\n2001,10,19\n2002,10,26\n": None,
}
GRADES = [
    "id,grade\nA,good\n",
    "id,built,grade\nA,1970,good\nB,1990,poor\nC,,fair\n",
    "id,built,grade\n" + "".join(f"A{n % 3},{2020 - n},{'poor' if n * n % 70 < n else 'good'}\n" for n in range(90)),
    "id,2010,2015,2020\n" + "".join(f"A{n},good,good,good\n" for n in range(20)) + "B,poor,poor,poor\n",
]
HISTORIES = ["stress\n3\n3\n3\n", "stress\n1\n2\n5\n", "stress\n-5\n90\n-40\n10\n"]
TESTS = ["stress,cycles\n100,2e6\n200,1e5\n", "stress,cycles,runout\n100,2e6,0\n200,1e5,0\n150,9e5,0\n50,1e7,1\n"]
SYSTEMS = [
    {"live_load": 5000},
    {"live_load": 1},
    {"years": [0.5]},
    {"survived": 50, "opened": 1970, "repair": [{"year": 20, "members": [3]}, {"year": 60, "members": [3]}]},
    system.example("five-girders"),
    {"members": [{"resistance": 300, "post_failure": 1, "k1": 0.05}]},
    {
        "system": "first-failure",
        "members": [
            {"count": 30, "resistance": {"distribution": "normal", "mean": 500, "cov": 0.1}, "action_coefficient": 1}
        ],
    },
]
ASSUMED = {"curve": {"kind": "iowa", "iowa": "SQ"}}


def cases():
    """The analysis, its files, its settings, and the refusal that each place must give."""
    for name in ANALYSES:
        yield name, {}, {}, {}
    for text, (reasons, renewal, depreciation) in LEDGERS.items():
        yield "survival", {"ledger": text}, {}, {}
        yield "survival", {"ledger": text}, {"survival": ASSUMED | {"start_age": 50, "mixture": True}}, {}
        yield "reasons", {"ledger": text}, {}, {PAGE: reasons}
        yield "renewal", {"ledger": text}, {}, {PAGE: renewal}
        yield "risk", {"ledger": text}, {"risk": {"failure_cost": 3}}, {PAGE: RISK_REFUSALS.get(renewal, renewal)}
        yield "curves", {"ledger": text}, {"curves": {"source": "ledger"}}, {}
        yield "depreciation", {"ledger": text}, {"curves": {"source": "ledger"}}, {PAGE: depreciation}
    for text, refusal in PLANT.items():
        yield "curves", {"plant": text}, {"curves": ASSUMED | {"also": ["R1", "Fitted mixture"]}}, {}
        for options in ({}, {"year": 2020, "accounts": {"": {"curve": "50-SQ"}}}):
            yield "depreciation", {"plant": text}, {"depreciation": options}, {PAGE: refusal}
    for family in ("gompertz", "log-logistic", "weibull-plus-constant", "lognormal", "mixture"):
        for name in ("survival", "renewal"):
            yield (
                name,
                {},
                {"survival": {"example": "simulated-bridges.csv"}, "example:simulated-bridges": {"family": family}},
                {},
            )
    yield "risk", {}, {"risk": {"factors": ["material", "deck area (m2)"], "failure_cost": 4, "reason": "old age"}}, {}
    yield "renewal", {}, {"renewal": {"by_risk": True}}, {}
    yield (
        "condition",
        {},
        {"condition": {"group": "material", "unit_cost": 900, "size": "deck area (m2)", "budget": 0}},
        {},
    )
    for text in GRADES:
        yield "condition", {"ledger": text}, {"condition": {"group": "id"}}, {}
    for text in TESTS:
        yield "snp", {"tests": text}, {"snp": {"corten_dolan": 0.9, "overlays": ["AASHTO-E", "IIW-71"]}}, {}
    for text in HISTORIES:
        case = {"history": {"file": "file.csv", "hours": 1}, "curve": {"category": "EN1993-71"}}
        yield "fatigue", {"history": text}, {"fatigue-case": case}, {}
    harmless = {"curve": {"slope": 3, "range_at_two_million": 80, "cutoff": 900}}
    yield "fatigue", {}, {"fatigue-case": fatigue.example() | harmless}, {}
    for change in SYSTEMS:
        yield "system", {}, {"system-case": system.example() | change, "system": {"accuracy": {"cov": 0.05}}}, {}


def words_of(block):
    if isinstance(block, str | Caution):
        return [getattr(block, "text", block)]
    if isinstance(block, Chart):
        checked = Figure(block.figure.to_dict())
        axes = (checked.layout.xaxis, checked.layout.yaxis)
        assert all(axis.title.text or axis.visible is False for axis in axes)
        return [block.caption]
    assert block.frame.columns.is_unique
    cells = block.frame.to_numpy().ravel()
    return [block.caption, *(str(cell) for cell in cells if isinstance(cell, str) or cell == float("inf"))]


def said_and_refused(name, bench):
    try:
        findings = ANALYSES[name].findings(bench)
    except InputError as error:
        return [], {PAGE: str(error)}
    assert len(findings.sections) <= 8
    said, refused = [findings.headline, findings.method, *findings.warnings, *ANALYSES[name].assumptions(bench)], {}
    said += [f"{each.value} {each.detail} {each.meaning}" for each in findings.figures]
    for place, blocks in (("lead", findings.lead), *((tab.title, tab.blocks) for tab in findings.sections)):
        try:
            said += [word for block in blocks() for word in words_of(block)]
        except InputError as error:
            refused[place] = str(error)
    return said, refused


@pytest.mark.parametrize(("name", "files", "settings", "refusals"), list(cases()))
def test_no_tab_fails_or_shows_a_non_number(name, files, settings, refusals):
    bench = Workbench(Study({slot: Upload("file.csv", text.encode()) for slot, text in files.items()}, settings))
    said, refused = said_and_refused(name, bench)
    assert set(refused) == {place for place, cause in refusals.items() if cause}, refused
    assert [text for place, text in refused.items() if refusals[place] not in text] == []
    assert not re.search(r"\b(nan|inf|None|[Tt]he paper)\b", " ".join([*said, *refused.values()]))


@pytest.mark.parametrize(
    ("rows", "later_asset"),
    [
        ("time,event,entry\n5,1,0\n8,1,0\n12,1,0\n", "30,0,20\n"),
        ("built,removed\n2002,2012\n2002,2013\n2002,2014\n", "1980,\n"),
    ],
)
def test_a_curve_that_ends_before_the_oldest_asset_says_why(rows, later_asset):
    def caption(text):
        study = Study({"ledger": Upload("file.csv", text.encode())}, {})
        return ANALYSES["survival"].findings(Workbench(study)).lead()[0].caption

    assert "falls to 0 at age 12, with only 1 asset at risk" in caption(rows + later_asset)
    assert "falls to 0" not in caption(rows)


def test_a_standing_bridge_is_answered_in_calendar_years():
    case = system.example() | {"opened": 1970}
    bench = Workbench(Study({}, {"system-case": case, "system": {"accuracy": {"cov": 0.05}}}))
    findings = ANALYSES["system"].findings(bench)
    assert "year 75 (2045)" in findings.headline


def test_a_stray_coordinate_does_not_shrink_the_map():
    longitude, latitude = np.append(np.linspace(-77, -76, 50), 0), np.append(np.linspace(39, 40, 50), 0)
    layout = Figure(places(longitude, latitude, np.full(51, 0.1), np.full(51, "A")).to_dict()).layout
    assert [*layout.xaxis.range, *layout.yaxis.range] == pytest.approx([-77, -76, 39, 40], abs=0.1)


def test_an_inventory_with_no_removals_leads_with_its_ages():
    ledger = Upload("a.csv", b"built\n1960\n1975\n1985\n2020\n")
    headline = ANALYSES["survival"].findings(Workbench(Study({"ledger": ledger}))).headline
    assert "2020, 25 % had reached 50 years. If none goes, 50 % will have 10 years later, and 75 %" in headline
