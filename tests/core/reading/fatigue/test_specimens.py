import pytest
from support.data import table, to_csv
from support.fatigue import TESTS

from spanlife.core.fatigue.sn.lines import fit_least_squares
from spanlife.core.reading.fatigue.specimens import SpecimenUnits, read_specimens, specimens_from
from spanlife.core.remarks import doubts_in


def test_units_amplitudes_thousands_and_run_outs_are_understood():
    tests = read_specimens(
        table("Stress amplitude (ksi),Thousands of cycles,Result\n10,250,Failed\n5,>9000,Run-out\n5,0,Failed\n")
    )
    assert tests.stress_range == pytest.approx([137.895, 68.948], rel=1e-4)
    assert (tests.cycles.tolist(), tests.runout.tolist(), tests.skipped[0].row) == ([250e3, 9e6], [False, True], 4)


@pytest.mark.parametrize(
    "text",
    [
        "σa (N/mm²),N,runout\n100,250000,0\n50,5000000,1\n",
        "Mittelspannung;Δσ [kN/cm²];Lastspielzahl N\n150;20;250.000\n100;10;> 5.000.000\n",
        "Max stress,Stress range Δσ,Life (Mcycles),Remarks\n250,200,0.25,weld toe\n150,100,5,stopped: run-out\n",
        "応力範囲,破断回数(×10⁴),破断\n200,25,○\n100,500,×\n",
        "Stress,Cycles,Status\n200,2.5×10⁵,F\n100,5 x 10^6,R\n",
        "Stress,Cycles ('000)\n200,250\n100,5000+\n",
        "Stress,log N,runout\n200,5.39794,no\n100,6.69897,yes\n",
    ],
)
def test_two_tests_as_laboratories_write_them(text):
    tests = read_specimens(table(text))
    assert (*tests.stress_range, *tests.cycles) == pytest.approx((200, 100, 250e3, 5e6), rel=1e-5)
    assert tests.runout.tolist() == [False, True]


def test_doubtful_units_are_named():
    warnings = " ".join(read_specimens(table("Stress (ton/in2),Cycles\n10,250\n5,900\n")).warnings)
    assert "'ton/in2' is not known" in warnings
    assert "thousands or millions" in warnings


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Max stress (MPa),R,Cycles", lambda stress: f"{2 * stress},0.5"),
        ("Smax (MPa),Smin (MPa),Cycles", lambda stress: f"{stress - 50},-50"),
        ("Upper stress (MPa),Lower stress (MPa),Cycles", lambda stress: f"{stress + 20},20"),
        ("σmax (MPa at R = -1),Cycles", lambda stress: stress / 2),
        ("Δσ applied (MPa),Cycles", lambda stress: stress),
        ("Stress range (10 kPa),Cycles", lambda stress: stress * 100),
    ],
)
def test_every_way_of_giving_the_stress_leads_to_its_range(header, row):
    text = "\n".join([header, *(f"{row(stress)},{cycles}" for stress, cycles in TESTS)])
    tests = specimens_from([table(text)], SpecimenUnits())
    assert (fit_least_squares(tests).curve(0.5).stress_at(), doubts_in(tests.warnings)) == (pytest.approx(80), [])


def test_a_bare_maximum_and_unmarked_runouts_are_doubts():
    source = [table(to_csv([("Max stress (MPa)", "Cycles"), *TESTS, (60, 1e7), (55, 1e7)]))]
    assert {doubt.topic for doubt in doubts_in(specimens_from(source, SpecimenUnits()).warnings)} == {
        "ratio",
        "runouts",
    }
    settled = specimens_from(source, SpecimenUnits(ratio=0.5, runout_at=1e7))
    assert (settled.runout.sum(), settled.stress_range[0], doubts_in(settled.warnings)) == (2, 100, [])


def test_a_column_that_only_mentions_stress_yields_to_the_maximum():
    tests = read_specimens(table("stress_group,stress_max,R,cycles\n1,200,0.5,90000\n2,100,0.5,800000\n"))
    assert tests.stress_range.tolist() == [100, 50]


@pytest.mark.parametrize(
    ("text", "topics"),
    [
        ("Smax (MPa),Smin/Smax,Cycles\n200,0.1,50000\n100,0.1,900000\n", []),
        ("Nominal max stress (MPa),R,Cycles\n200,0.1,50000\n100,0.1,900000\n", []),
        ("Smax (MPa),R,Cycles\n-20,10,50000\n-10,10,900000\n", []),
        ("Smax (MPa),R,Cycles\n200,10,50000\n100,10,900000\n", ["compression"]),
        ("Sa (MPa),Sm (MPa),Cycles\n90,100,50000\n45,120,900000\n", []),
        ("Range (MPa),Cycles\n180,50000\n600,1\n90,900000\n", []),
    ],
)
def test_two_tests_as_laboratories_list_them(text, topics):
    found = read_specimens(table(text))
    assert (found.stress_range.tolist(), [each.topic for each in doubts_in(found.warnings)]) == ([180, 90], topics)
