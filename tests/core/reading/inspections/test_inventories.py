"""US inventories, old and new, and the labels of assets."""

import numpy as np
import pandas as pd
import pytest
from support import data

from spanlife.core.reading.inspections.read import asset_labels, read_inspections
from spanlife.core.reading.inspections.scales import ScaleSettings
from spanlife.core.reading.ledgers.editions import read_editions
from spanlife.core.reading.ledgers.factors import offered_columns
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.proposal import propose_columns

NEW = {
    ("B.ID.01", "Bridge Number"): ["A1", "A2", "A3", "A4"],
    ("B.ID.02", "Bridge Name"): ["Mill, upper", "O'Neil", "Ash", "Elm"],
    ("B.W.01", "Year Built"): [1950, 1960, 1970, 1980],
    ("B.C.01", "Deck Condition Rating"): ["7", "8", "N", "9"],
    ("B.C.02", "Superstructure Condition Rating"): ["4", "7", "N", "8"],
    ("B.C.03", "Substructure Condition Rating"): ["6", "7", "N", "7"],
    ("B.C.04", "Culvert Condition Rating"): ["", "", "5.0", ""],
    ("B.C.05", "Bridge Railing Condition Rating"): ["2", "2", "2", "2"],
    ("B.G.02", "Total Bridge Length"): [100, 200, 50, 80],
    ("B.G.05", "Bridge Width Out-to-Out"): [50, 25, 20, 0],
    ("B.L.05", "Latitude"): [39.1, 39.2, 39.3, 99],
    ("B.L.06", "Longitude"): [-77.1, -77.2, -77.3, -77.4],
    ("B.L.11", "Bridge Location"): ["North", "South", "East", "West"],
    ("B.H.09", "Annual Average Daily Traffic"): [10, 20, 30, 40],
}
OLD = pd.DataFrame(
    {
        "STATE_CODE_001": 24,
        "STRUCTURE_NUMBER_008": ["A1", "A2", "A3"],
        "FEATURES_DESC_006A": ["Mill Run", "", "Creek"],
        "FACILITY_CARRIED_007": ["Ash Road", "Elm Road", "Oak Road"],
        "LOCATION_009": ["North", "South", "East"],
        "YEAR_BUILT_027": [1950, 1960, 1970],
        "APPR_WIDTH_MT_032": [5, 6, 7],
        "STRUCTURE_LEN_MT_049": [10, 20, 30.5],
        "DECK_WIDTH_MT_052": [8, 0, 10],
        "DECK_COND_058": [8, 6, 7],
        "DATE_OF_INSPECT_090": [1299, 100, 701],
    }
)


def table(frame):
    return data.table(frame.to_csv(index=False))


def inspected(*tables):
    return read_inspections({0: tables}, ScaleSettings(), 2020)


@pytest.mark.parametrize(
    "header",
    [
        lambda code, name: code,
        lambda code, name: code.replace(".", ""),
        lambda code, name: f"{code} {name}",
        lambda code, name: f"{code.replace('.', '')}_{name.replace(' ', '_')}".lower(),
        lambda code, name: f"{name} ({code})",
    ],
)
def test_the_new_items_are_read_however_their_codes_are_written(header):
    found = inspected(table(pd.DataFrame({header(*item): values for item, values in NEW.items()})))
    assert [found.states[state] for state in found.state] == ["poor", "good", "fair", "good"]
    assert found.assets["built"].tolist() == [1950, 1960, 1970, 1980]
    np.testing.assert_allclose(found.listing.values("deck area"), [464.52, 464.52, 92.9, np.nan])
    assert any("m2" in remark and "feet" in remark for remark in found.remarks)
    labels = asset_labels(found)
    assert labels.iloc[0].tolist() == ["A1", "Mill, upper", "North", -77.1, 39.1, 10]
    assert np.isnan(labels["latitude"].iloc[3])


def test_gauges_named_like_items_are_no_inventory():
    assert not table(pd.DataFrame({"BC01": [1, 2], "BC02": [3, 4]})).layout.is_nbi


def test_the_old_items_give_an_area_a_name_and_a_date():
    found = inspected(table(OLD))
    assert found.listing.values("deck area").tolist() == [80, 120, 305]
    assert asset_labels(found)["name"].tolist() == ["Ash Road / Mill Run", "Elm Road", "Oak Road / Creek"]
    np.testing.assert_allclose(found.time + 0.5, [1999 + 11.5 / 12, 2000 + 0.5 / 12, 2001 + 6.5 / 12])


def test_an_edition_is_dated_at_its_year_and_labelled_as_last_listed():
    editions = {2002: table(OLD), 2010: table(OLD[1:].assign(LOCATION_009="Moved"))}
    found = read_inspections({year: [each] for year, each in editions.items()}, ScaleSettings(), 2020)
    assert set(found.time) == {2002, 2010}
    assert asset_labels(found)["place"].tolist() == ["North", "Moved", "Moved"]
    derived, records = read_editions(editions, RecordSettings())
    places = dict(zip(derived.frame["id"], derived.listing.labels()["place"], strict=True))
    assert places == {"24-A1": "North", "24-A2": "Moved", "24-A3": "Moved"}
    assert "LOCATION_009" in offered_columns(records, derived)


def test_a_stated_label_leaves_the_other_roles_alone_and_holds_for_joined_files():
    frame = pd.DataFrame({"id": ["a", "b"], "grade": ["good", "fair"], "Zone": ["Hill", "Dale"], "Town": "Ayr"})
    assert propose_columns(table(frame), "inspections")["place"] == "Town"
    stated = {"name": "id", "place": "Zone"}
    first, second = (table(each).with_columns(stated) for each in (frame, frame.assign(id=["c", "d"])))
    assert propose_columns(first, "inspections").items() >= (stated | {"id": "id"}).items()
    assert asset_labels(inspected(first, second))["place"].tolist() == ["Hill", "Dale"] * 2
    assert "place" not in asset_labels(inspected(table(frame).with_columns({"place": ""})))
