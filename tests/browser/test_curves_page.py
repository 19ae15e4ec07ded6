import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from spanlife.core.life.iowa import iowa_curves


def test_from_an_uploaded_plant_ledger_to_a_downloaded_schedule(user):
    curve, lines = iowa_curves()["S2"].at_life(20), ["account;vintage;year;transaction;amount"]
    for vintage in range(1985, 2021):
        lines.append(f"Poles;{vintage};{vintage};addition;1000")
        for year in range(vintage, 2021):
            retired = 1000 * (curve.survival(year - vintage - 0.5) - curve.survival(year - vintage + 0.5))
            lines.append(f"Poles;{vintage};{year};retirement;{retired:.4f}".replace(".", ","))
    user.open("curves")
    user.upload("Your plant ledger", "plant.csv", "\n".join(lines))
    expect(user.headline).to_contain_text("is S2, with an average life of 20.0 years")
    user.tab("Depreciation")
    user.enter("Net salvage (%)", -10)
    schedule = pd.read_csv(io.BytesIO(user.download("Download CSV")))
    assert schedule["Remaining life"].to_numpy() == pytest.approx(curve.remaining_life(schedule["Age"]), abs=0.01)
    assert schedule["Annual accrual"].sum() == pytest.approx(1.1 * schedule["Cost"].sum() / 20, rel=1e-3)


def test_each_account_keeps_its_own_terms(user):
    user.open("curves")
    user.tab("Depreciation")
    user.enter("Net salvage (%)", -40)
    for account, salvage in (("Meters", "0"), ("Mains", "-40")):
        user.choose("Account", account)
        expect(user.page.get_by_role("spinbutton", name="Net salvage (%)")).to_have_value(salvage)


def test_a_life_table_and_balances_lead_to_a_schedule_and_a_file_can_be_replaced(user):
    balances = "vintage,original cost\n2010,1000\n"
    user.open("curves")
    user.upload("Your plant ledger", "table.csv", "age,percent surviving\n0,100\n10,75\n20,50\n30,25\n40,0\n")
    user.tab("Depreciation")
    user.sees("Upload balances by vintage")
    user.upload("Balances by vintage", "balances.csv", balances)
    user.enter("Study year", 2019)
    user.sees("annual accrual 50.0")  # a straight line of 20 years' average life
    user.upload("Your plant ledger", "balances.csv", balances)
    expect(user.headline).to_contain_text("holds balances but no retirements")
