"""A checker with the printed sheet alone gets the life, and the workbook's formulas give its values."""

import html
import io
import math
import re

import numpy as np
import openpyxl
import pytest
from support.girders import CONCRETE, STEEL

from spanlife.core.common import InputError
from spanlife.core.system.case import SystemCase
from spanlife.core.system.girder_bridge import GirderBridge
from spanlife.dashboard.analyses.fatigue import analysis as fatigue
from spanlife.dashboard.analyses.system import analysis as system
from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.report.contents import compile_report
from spanlife.dashboard.report.html import report_html
from spanlife.dashboard.report.workbook import report_workbook
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.migration import migrated
from spanlife.dashboard.study.workbench import Workbench

TRAFFIC = {key: fatigue.example()[key] for key in ("influence_line", "traffic")} | {"simulation": {"vehicles": 20_000}}
TYPED = {"slope": 3.5, "range_at_two_million": 70, "knee_cycles": 1e7, "cutoff": 20, "minimum_stress_difference": 40}
CASES = [
    TRAFFIC | {"curve": {"category": "EN1993-71"}},
    TRAFFIC | {"curve": {"category": "EN1993-80", "partial_factor": 1.35}, "service": {"growth": 0.02}},
    TRAFFIC | {"curve": TYPED, "service": {"years_served": 30, "growth": 0.02, "past_growth": 0.03, "ceiling": 1.5}},
]


def bench_of(name, case):
    return Workbench(Study({}, {f"{name}-case": case, "report": {name: True}}))


def printed_rows(bench):
    page = report_html(compile_report(bench)).decode().partition("<script>")[0]
    return [[html.unescape(cell) for cell in re.findall("<td.*?>(.*?)</td>", row)] for row in page.split("<tr>")]


@pytest.mark.parametrize("case", CASES)
def test_the_life_follows_from_the_printed_sheet_alone(case):
    rows = printed_rows(bench := bench_of("fatigue", case))
    classes = np.array([row[:2] for row in rows if len(row) == 4 and re.fullmatch(r"[\d.]+", row[0])], float)
    step = {row[0].partition(",")[0]: float(row[1]) for row in rows if len(row) == 4 and re.match(r"\d", row[1])}
    stress, cycles = classes[classes[:, 0] >= step["Cut-off"]].T
    endurance = (
        2e6 * (step["Strength at 2 million cycles"] / step["Partial factor on strength"] / stress) ** step["Slope"]
    )
    endurance *= np.maximum(step["Knee"] / stress, 1) ** (step["Slope below the knee"] - step["Slope"])
    damage = (cycles / endurance).sum() * 10 ** step.get("Fall for the minimum stress", 0)
    # Week by week, with none of the sheet's closed forms.
    years = np.arange(0.01, 1000, 0.02)
    ahead = years - step.get("Years served", 0)
    traffic = np.exp(ahead * np.where(ahead < 0, step.get("Rate in the past", 0), step.get("Rate of growth", 0)))
    traffic = np.minimum(traffic, step.get("Ceiling on the traffic", np.inf))
    life = years[np.searchsorted(0.02 * damage * traffic.cumsum(), 1)]
    assert life == pytest.approx(fatigue.run(bench).assessment.result.rainflow.years, rel=0.01)


def calculated(book, sheet, formula):
    """A formula's value, from the stored values of the cells that it names."""

    def cells(found):
        place = book[found[1] or sheet][found[2].replace("$", "")]
        return repr([row[0].value for row in place] if isinstance(place, tuple) else place.value or "")

    text = re.sub(r"(?:'([^']+)'!)?(?<![A-Z])(\$?[A-Z]\$?\d+(?::\$[A-Z]\$\d+)?)", cells, formula[1:])
    text = re.sub(r"IF\(([^,]+),([^,]+),(.+)\)", r"(\2 if \1 else \3)", text.replace("^", "**").replace('=""', '==""'))
    known = {"LN": math.log, "LOG10": math.log10, "EXP": math.exp, "SQRT": math.sqrt, "MAX": max, "SUM": sum}
    return eval(text.replace("PI()", repr(math.pi)).replace("*''", "*0").replace("-''", "-0").replace("''+", ""), known)


@pytest.mark.parametrize(
    ("name", "case"), [*(("fatigue", case) for case in CASES), ("system", STEEL), ("system", CONCRETE)]
)
def test_each_live_formula_gives_the_value_beside_it(name, case):
    data = io.BytesIO(report_workbook(compile_report(bench_of(name, case))))
    formulas, values = (openpyxl.load_workbook(data, data_only=only) for only in (False, True))
    live = [(sheet.title, cell) for sheet in formulas for row in sheet for cell in row if cell.data_type == "f"]
    assert len(live) > 12
    for title, cell in live:
        stored = values[title][cell.coordinate].value
        assert (calculated(values, title, cell.value) or 0) == pytest.approx(stored or 0, rel=1e-6), cell.value


def test_one_changed_number_leaves_the_examples_proof_load_marked_in_print():
    case = system.example("five-girders") | {"correlation": 0.4}
    rows = printed_rows(bench := bench_of("system", case))
    assert ["Proof load", "1,600", "Example"] in rows
    assert ["Correlation between strengths", "0.4", "Given"] in rows
    assert "proof load" in ANALYSES["system"].findings(bench).doubts[0]


def test_an_older_studys_edited_example_is_still_the_examples():
    case = {key: value for key, value in system.example().items() if key != "from_example"}

    def doubts(**more):
        return ANALYSES["system"].findings(Workbench(Study({}, migrated({"system-case": dict(case)} | more, 2)))).doubts

    assert (len(doubts()), len(doubts(opened={"system-case": "mine.toml"}))) == (1, 0)


def test_a_life_from_a_curve_far_outside_its_tests_is_withheld():
    curve = {"slope": 14, "range_at_two_million": 270, "tested": [270, 380]}
    found = ANALYSES["fatigue"].findings(bench_of("fatigue", TRAFFIC | {"curve": curve, "service": {"growth": 0.01}}))
    assert "over 1,000 years" in found.headline
    assert "outside-tests" in [doubt.topic for doubt in found.doubts]
    assert found.figures[0].value == "negligible"


def test_a_life_that_only_a_hundredfold_traffic_would_end_is_withheld():
    case = TRAFFIC | {"curve": {"slope": 3, "range_at_two_million": 900}, "service": {"growth": 0.02}}
    assert "over 1,000 years, unless the traffic" in ANALYSES["fatigue"].findings(bench_of("fatigue", case)).headline


def test_the_form_gives_the_case_of_its_drawings_and_names_what_is_missing():
    rating = {"rating_factor": 1, "rated_live": 1100, "dead_factor": 1.25, "live_factor": 1.75, "resistance_factor": 1}
    loads = {"dead": 900, "dead_cov": 0.07, "characteristic": 1300, "return_period": 75, "live_cov": 0.18}
    plates = {"thickness": 20, "faces": 2, "category": "C4", "coating_life": 15}
    given = {"yield_strength": 355, "known_by": "rating"} | rating | loads | plates
    made, expected = SystemCase.parse(GirderBridge.parse(given).case()), SystemCase.parse(STEEL)
    assert (made.members, made.live_load, made.dead_load) == (expected.members, expected.live_load, expected.dead_load)
    assert (made.is_observed, made.repairs) == (False, [])
    with pytest.raises(InputError, match="Still to be given: Bar diameter; Cover"):
        GirderBridge.parse(given | {"material": "concrete"}).case()
