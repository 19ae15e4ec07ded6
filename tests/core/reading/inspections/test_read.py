import numpy as np
import pandas as pd
import pytest
from support.data import table
from support.grades import GRADES, LONG, YEARS, fitted, long_form, read

from spanlife.core.common import InputError
from spanlife.core.condition.fitting import chain_of
from spanlife.core.condition.forecast import Stock
from spanlife.core.reading.inspections.read import read_inspections
from spanlife.core.reading.inspections.scales import ScaleSettings
from spanlife.core.remarks import doubts_in


def by_year(header):
    return LONG.pivot(index="id", columns="inspected", values="grade").rename(columns=header).reset_index()


def ticked():
    marks = {
        name: np.where(LONG["grade"] == grade, "○", "")
        for name, grade in zip("ⅠⅡⅢⅣ", ("good", "fair", "poor", ""), strict=True)
    }
    return pd.DataFrame({"橋梁番号": LONG["id"], "点検年度": LONG["inspected"]} | marks)


@pytest.mark.parametrize(
    ("frame", "scale"),
    [
        (LONG.sample(frac=1, random_state=0), {}),
        (by_year(str), {}),
        (long_form(YEARS, GRADES, "ⅠⅡⅣ"), {}),
        (long_form(YEARS, GRADES, ("B등급", "C등급", "E등급")), {}),
        (long_form(YEARS, GRADES, ("8", "5", "3")), {"known": "us"}),
        (long_form(YEARS, GRADES, ("70", "60.0", "59.9")), {"cuts": (70, 60)}),
        (long_form(YEARS, GRADES, ("1.5", "2.4", "3.1")), {"cuts": (1.9, 2.9)}),
        (long_form(YEARS, GRADES, "xyz"), {"grades": tuple("xyzw"), "poor": "z"}),
        (LONG.assign(inspected=LONG["inspected"].astype(str) + "-06-15"), {}),
        (ticked(), {}),
        (ticked().rename(columns={"Ⅰ": "Ⅰ（健全）"}).replace("○", "レ"), {}),
        (LONG.rename(columns={"id": "Bridge"}), {}),
        (LONG.rename(columns={"id": "Bridge ID"}).assign(**{"Inspection ID": range(len(LONG))}), {}),
        (LONG.rename(columns={"id": "Bridge ID"}).assign(ID=range(len(LONG))), {}),
        (LONG.assign(id=LONG.index // 8, unit=LONG.index // 4 % 2), {}),
        (LONG.rename(columns={"inspected": "Visite"}), {}),
        (LONG.assign(inspected="6/15/" + LONG["inspected"].astype(str).str[2:]), {}),
        (LONG.assign(inspector=np.resize(list("ABC"), len(LONG))), {}),
        (long_form(YEARS, GRADES, ("7 - Good", "6 - Satisfactory", "3 - Serious")), {}),
        (by_year(lambda year: f"{year}/{year % 100 + 1:02}"), {}),
        (by_year(lambda year: f"FY{year}"), {}),
        (by_year(lambda year: f"H{year - 1988}判定" if year < 2019 else f"R{year - 2018}判定"), {}),
        (by_year(lambda year: f"{year} rating" if year == 2010 else f"Condition {year}"), {}),
    ],
    ids=[
        *("shuffled", "by year", "Japan", "Korea", "US", "index", "rising index", "listed", "dates", "ticked"),
        *("other ticks", "a name as id", "inspection id", "row id", "site and unit", "unnamed dates", "short years"),
        *("inspectors' letters", "labelled", "fiscal years", "FY", "eras", "one year reworded"),
    ],
)
def test_one_history_in_the_shapes_that_owners_give_it(frame, scale):
    found = read(frame, **scale)
    assert not doubts_in(found.remarks)
    assert chain_of(found).log_likelihood == pytest.approx(fitted(YEARS, GRADES).log_likelihood, abs=0.2)


def test_a_month_and_year_run_together_are_no_year():
    assert np.isnan(read("id,inspected,grade\nA,0718,fair\nB,1119,good\nC,1218,poor\n").time).all()


def test_a_log_is_known_by_its_content_and_a_list_is_not_taken_for_one():
    assert len(read(LONG.set_axis(["Structure", "Visited", "grade"], axis=1)).assets) == 400
    rng = np.random.default_rng(0)
    listed = {"Road": [f"R{n}" for n in rng.integers(200, size=900)], "Painted": rng.integers(1950, 2020, 900)}
    assert len(read(pd.DataFrame(listed).assign(grade=rng.choice(["good", "poor"], 900))).assets) == 900


def test_grades_after_a_chosen_year_are_left_out_with_no_doubt():
    found = read_inspections({0: [table(LONG.to_csv(index=False))]}, ScaleSettings(), year := int(np.median(YEARS)))
    assert (len(found.time), doubts_in(found.remarks)) == ((year >= YEARS).sum(), [])


def test_faulty_grades_are_listed_and_never_averaged_in():
    found = read(
        "id,year,bci\nA,2001,80\nA,2003,0\nA,2005,999\nB,2001,75\nB,2001,50\nB,2003,65\nB,2003,66\n", cuts=(70, 60)
    )
    assert (found.time.tolist(), found.state.tolist()) == ([2001, 2003], [0, 1])
    assert sorted(entry.row for entry in found.skipped) == [3, 4, 5, 6]
    stuck = fitted(YEARS, np.minimum(GRADES, 1))
    assert (stuck.never_left.tolist(), stuck.curve()) == ([1], None)


def test_placeholder_and_future_dates_are_listed():
    found = read(LONG.to_csv(index=False) + "B0,1900,poor\nB1,1970,poor\nB2,2042,poor\nB3,2099,poor\n")
    assert (found.time.min(), found.time.max(), len(found.skipped)) == (YEARS.min(), YEARS.max(), 4)


def test_repeated_ids_with_no_dates_are_a_doubt():
    assert [doubt.topic for doubt in doubts_in(read(LONG.drop(columns="inspected")).remarks)] == ["undated"]


def test_what_is_marked_as_removed_is_not_forecast_unless_it_has_a_successor():
    found = read(
        "id,inspected,grade,built,removed,status\nA,2010,poor,1950,2015,demolished\nB,2010,poor,1950,,demolished\n"
        "C,2010,poor,1950,2012,demolished\nC,2018,good,2013,,open\nD,2010,fair,1960,,open\n"
    )
    listed = {year: "".join(found.assets["id"][Stock.at(found, year).assets]) for year in (2014, 2020)}
    assert listed == {2014: "ACD", 2020: "CD"}


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("id,Deck,Superstructure,Substructure\nA,8,9,8\nB,8,4,6\nC,7,N,5\nD,9,8,3\n", [1, 1, 2]),
        ("id,Deck_Condi,Superstruc,Substructu\nA,8,9,8\nB,8,4,6\nC,7,N,5\nD,9,8,3\n", [1, 1, 2]),
        ("built,condition,count\n1990,good,5\n1990,fair,2\n1960,poor,3\n", [5, 2, 3]),
        ("id,inspected,grade\nA,2020,good\nB,,fair\nC,2021,poor\n", [1, 1, 1]),
    ],
    ids=["the lowest part", "headers cut short", "counts", "a missing date"],
)
def test_every_asset_of_an_inventory_is_counted_in_its_grade(text, counts):
    assert np.bincount(Stock.at(read(text), 2024).state).tolist() == counts


def test_a_column_rated_like_the_deck_is_offered_as_another_part():
    source = table("id,Deck rating,GRDR,lanes\nA,8,8,2\nB,8,4,2\nC,7,5,4\nD,6,7,1\nE,5,3,2\n")
    (doubt,) = doubts_in(read_inspections({0: [source]}, ScaleSettings()).remarks)
    found = read_inspections({0: [source.changed(doubt.choices[0].changes)]}, ScaleSettings())
    assert (found.state.tolist(), doubts_in(found.remarks)) == ([0, 2, 1, 1, 2], [])


def test_the_previous_grade_beside_the_present_one_is_a_history():
    found = read("橋梁番号,前回点検年度,前回判定区分,点検年度,判定区分\n1,2017,Ⅰ,2022,Ⅱ\n2,2018,Ⅱ,2023,Ⅲ\n")
    assert (found.time.tolist(), found.state.tolist()) == ([2017, 2022, 2018, 2023], [0, 1, 1, 2])


def test_editions_are_dated_at_their_year_and_what_has_left_is_not_forecast():
    def edition(visit, assets):
        return [table(LONG[visit::4][:assets].assign(built=1970).to_csv(index=False))]

    found = read_inspections({2010: edition(0, 400), 2015: edition(1, 390)}, ScaleSettings())
    assert (len(found.pairs), set(found.time), len(Stock.at(found, 2015).assets)) == (390, {2010, 2015}, 390)


def test_poor_assets_whose_inspections_stop_are_a_doubt_and_can_be_taken_as_gone():
    rows = [(f"B{n}", year, "poor" if n < 10 else "good") for n in range(100) for year in range(2010, 2021)]
    log = pd.DataFrame(rows, columns=["id", "inspected", "grade"])
    log = log[~(log["id"].isin([f"B{n}" for n in range(8)]) & (log["inspected"] > 2015))]
    assert [doubt.topic for doubt in doubts_in(read(log).remarks)] == ["lapsed"]
    found = read(log, lapsed_are_gone=True)
    assert (found.listed_in(2015).sum(), found.listed_in(2020).sum(), doubts_in(found.remarks)) == (100, 92, [])


def test_letters_in_a_few_rows_are_not_the_grade():
    rows = "".join(f"S{n},{'ABE'[n % 3] if n % 20 == 0 else ''},{1 + n % 30 / 10}\n" for n in range(200))
    with pytest.raises(InputError, match="No column was recognised as condition grade"):
        read("id,aux,ride\n" + rows)


@pytest.mark.parametrize(("namesakes", "is_doubted"), [(0, False), (3, True)])
def test_an_unnamed_id_that_two_assets_share_is_a_doubt(namesakes, is_doubted):
    crossings = [f"Creek {n - namesakes * (namesakes <= n < 2 * namesakes)}" for n in range(60)]
    rows = [f"{name},{year},good\n" for name in crossings for year in (2016, 2018, 2020)]
    found = read("Kq,inspected,grade\n" + "".join(rows))
    assert len(found.assets) == 60 - namesakes
    assert ("id-column" in [doubt.topic for doubt in doubts_in(found.remarks)]) == is_doubted
