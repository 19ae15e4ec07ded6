"""Following assets through editions, on a stock small enough to follow by eye."""

import pandas as pd
import pytest

from spanlife.core.life.editions import Edition, Step, follow_assets


def edition(year, **built):
    return Edition(year, pd.DataFrame({"built": built}), pd.Index(list(built)))


EDITIONS = [
    edition(2000, stays=1950, goes=1960, renewed=1940, corrected=1970, missed=1980),
    edition(2010, stays=1950, renewed=2004, corrected=1971, new=2008),
    edition(2020, stays=1950, renewed=2004, corrected=1970, new=2008, missed=1980),
]


def test_each_way_to_change_is_counted_once():
    assert follow_assets(EDITIONS, False)[1] == [Step(2000, 2010, 1, 1, 1, 1), Step(2010, 2020, 0, 0, 0, 0)]


def test_a_replaced_asset_ends_in_the_year_of_its_successor_which_is_watched_from_its_first_edition():
    rows = follow_assets(EDITIONS, False)[0].loc["renewed"].set_index("built")
    assert (rows.loc[1940, "removed"], rows.loc[2004, "observed_from"]) == (2004, 2011)


@pytest.mark.parametrize(
    ("are_transfers", "expected"), [(False, {"removed": 2001, "removed_by": 2010}), (True, {"observed_to": 2000})]
)
def test_a_vanished_id_went_between_the_editions_or_was_last_seen_in_the_older(are_transfers, expected):
    row = follow_assets(EDITIONS, are_transfers)[0].loc["goes"]
    assert row.reindex(["removed", "removed_by", "observed_to"]).dropna().to_dict() == expected
