import numpy as np
import pytest
from support.data import table, to_csv

from spanlife.core.life.iowa import iowa_curves
from spanlife.core.plant.simulated_record import simulate
from spanlife.core.reading.plant.accounts import read_accounts


@pytest.mark.parametrize(("header", "sign"), [("sales", 1), ("sales", -1), ("transfers", -1), ("transfers out", 1)])
def test_what_leaves_in_yearly_totals_is_spread_over_the_vintages_that_stand(header, sign):
    curve, held, rows, before = iowa_curves()["R3"].at_life(30), np.zeros(0), [], 0
    for step in range(60):
        shares = curve.survival(step - np.arange(step + 1) + 0.5)
        part = {35: 0.4, 50: 0.2}.get(step, 0)
        sold, held = part * held @ shares[:-1], np.append(held * (1 - part), 1000)
        rows.append((1960 + step, 1000, before + 1000 - sold - held @ shares, sign * sold, before := held @ shares))
    rounded = [[round(float(each), 2) for each in row] for row in rows]
    text = to_csv(
        [("year", "additions", "retirements", header, "balance"), *([int(row[0]), *row[1:]] for row in rounded)]
    )
    totals = read_accounts(table(text)).pick(None).totals
    assert totals.surviving(curve, 2019).to_numpy() == pytest.approx(held * shares, rel=1e-3)
    assert simulate(totals, iowa_curves())[0].curve.average_life == pytest.approx(30, rel=2e-3)
