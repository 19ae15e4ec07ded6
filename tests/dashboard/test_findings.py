"""Every tab of every page, on the examples and on awkward input, says something that a person can read."""

import re

import pytest

from spanlife.core.common import InputError
from spanlife.dashboard.analyses import fatigue, system
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.study import Study, Upload
from spanlife.dashboard.views.findings import Caution, Chart
from spanlife.dashboard.workbench import Workbench

LEDGERS = [
    "built\n1970\n",
    "built,removed,reason\n1970,1970,old\n1970,,\n",
    "built,removed,reason\n1950,2001,old\n1960,2001,flood\n1970,2003,old\n",
    "time,event,entry,reason\n4,1,1,a\n48,1,30,a\n55,1,35,b\n65,0,35,\n65,0,35,\n",
    "time,event,count,reason\n11,1,1,a\n26,1,1,b\n40,0,2500,\n",
    "time,event\n1e9,1\n2e9,1\n2.5e9,0\n4e9,1\n",
    "time,event\n0.001,1\n0.002,1\n0,0\n0.004,1\n",
    "time,event\n0,0\n",
    "age,remaining,demolished\n0,5,1\n1,0,2\n",
]
HISTORIES = ["stress\n3\n3\n3\n", "stress\n1\n2\n5\n", "stress\n-5\n90\n-40\n10\n"]
TESTS = ["stress,cycles\n100,2e6\n200,1e5\n", "stress,cycles,runout\n100,2e6,0\n200,1e5,0\n150,9e5,0\n50,1e7,1\n"]
PLANT = [
    "age,percent surviving\n0,100\n5,100\n",
    "age,percent surviving\n0,100\n5,0\n",
    "vintage,amount\n1990,5\n",
    "vintage,year,transaction,amount\n2000,2000,addition,10\n2000,2003,retirement,1\n",
]
SYSTEMS = [
    {"live_load": 5000},
    {"live_load": 1},
    {"members": [{"resistance": 300, "post_failure": 1, "k1": 0.05}]},
    {
        "system": "first-failure",
        "members": [
            {"count": 30, "resistance": {"distribution": "normal", "mean": 500, "cov": 0.1}, "action_coefficient": 1}
        ],
    },
]
ASSUMED = {"curve": {"kind": "iowa", "iowa": "SQ"}}
CASES = [
    *((name, {}, {}) for name in ANALYSES),
    *((name, {"ledger": text}, {}) for text in LEDGERS for name in ("survival", "reasons", "renewal")),
    *(("survival", {"ledger": text}, {"survival": ASSUMED | {"start_age": 50, "mixture": True}}) for text in LEDGERS),
    *(("curves", {"ledger": text}, {"curves": {"source": "ledger"}}) for text in LEDGERS),
    *(("curves", {"plant": text}, {"curves": options}) for text in PLANT for options in ({}, ASSUMED | {"year": 2020})),
    *(("snp", {"tests": text}, {"snp": {"corten_dolan": 0.9, "overlays": ["AASHTO-E", "IIW-71"]}}) for text in TESTS),
    *(
        (
            "fatigue",
            {"history": text},
            {"fatigue-case": {"history": {"file": "h", "hours": 1}, "curve": {"category": "EN1993-71"}}},
        )
        for text in HISTORIES
    ),
    (
        "fatigue",
        {},
        {"fatigue-case": fatigue.example() | {"curve": {"slope": 3, "range_at_two_million": 80, "cutoff": 900}}},
    ),
    *(
        ("system", {}, {"system-case": system.example() | change, "system": {"accuracy": {"cov": 0.05}}})
        for change in SYSTEMS
    ),
]


def everything_said(findings):
    said = [
        findings.headline,
        *findings.warnings,
        *(f"{each.value} {each.detail} {each.meaning}" for each in findings.figures),
    ]
    for blocks in (findings.lead, *(section.blocks for section in findings.sections)):
        try:
            built = blocks()
        except InputError as error:
            built = [str(error)]
        for block in built:
            if isinstance(block, str | Caution):
                said.append(getattr(block, "text", block))
            elif isinstance(block, Chart):
                axes = (block.figure.layout.xaxis, block.figure.layout.yaxis)
                assert all(axis.title.text or axis.visible is False for axis in axes)
            else:
                assert block.frame.columns.is_unique
                said += [
                    block.caption,
                    *(
                        str(cell)
                        for cell in block.frame.to_numpy().ravel()
                        if isinstance(cell, str) or cell == float("inf")
                    ),
                ]
    return " ".join(said)


@pytest.mark.parametrize(
    ("name", "files", "settings"), CASES, ids=[f"{case[0]}-{number}" for number, case in enumerate(CASES)]
)
def test_no_tab_fails_or_shows_a_non_number(name, files, settings):
    bench = Workbench(Study({slot: Upload("file.csv", text.encode()) for slot, text in files.items()}, settings))
    try:
        said = everything_said(ANALYSES[name].findings(bench))
    except InputError as error:
        said = str(error)
        assert name in ("reasons", "renewal")
    assert not re.search(r"\b(nan|inf|None)\b", said), said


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
