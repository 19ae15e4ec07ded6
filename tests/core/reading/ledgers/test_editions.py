import pytest
from support.data import table, to_csv
from support.registers import ASSETS, GONE, SMALL_BUILT

from spanlife.core.common import InputError
from spanlife.core.reading.ledgers.editions import derive_ledger, read_editions
from spanlife.core.reading.ledgers.records import RecordSettings


def test_editions_match_on_the_id_and_not_on_the_rows_number():
    def editions(header):
        stocks = {2024: list(enumerate(SMALL_BUILT)), 2025: list(enumerate(SMALL_BUILT))[5:]}
        return {
            year: table(to_csv([header, *((row, f"B{n}", built) for row, (n, built) in enumerate(stock, start=1))]))
            for year, stock in stocks.items()
        }

    assert derive_ledger(editions(("No.", "Bridge ID", "built"))).changes["vanished"][0] == 5
    assert derive_ledger(editions(("No.", "Anything", "built"))).changes["vanished"][0] == 5
    with pytest.raises(InputError, match="row's number"):
        derive_ledger(
            {year: each.with_columns({"id": "No."}) for year, each in editions(("No.", "x", "built")).items()}
        )


def editions(header, row, **options):
    stocks = {
        year: [each for each in sorted(ASSETS, key=lambda each: each[1]) if each[1] <= year < (each[2] or 9999)]
        for year in (2012, 2022)
    }
    tables = {
        year: table(to_csv([header, *(row(year, n, *each[:2]) for n, each in enumerate(stock, start=1))]), **options)
        for year, stock in stocks.items()
    }
    return read_editions(tables, RecordSettings())[1].lifetimes.removed


VANISHED = sum(built <= 2012 < removed <= 2022 for _, built, removed in GONE)


def test_editions_are_matched_on_the_id_that_is_stable():
    assert editions(("OBJECTID", "MAINREF", "built"), lambda year, n, name, built: (n, name, built)) == VANISHED


@pytest.mark.parametrize("columns", [{}, {"id": "Plant code+2"}])
def test_an_id_may_have_two_columns(columns):
    def row(year, n, name, built):
        return (*divmod(int(name[1:]), 4), built)

    assert editions(("Plant code", "Unit ID", "built"), row, columns=columns) == VANISHED


def test_an_asset_that_changes_owner_has_not_vanished():
    def row(year, n, name, built):
        return name, built, "sold" if year == 2022 and n % 5 == 0 else "ours"

    assert editions(("id", "built", "owner"), row, where={"owner": ["ours"]}) == VANISHED
