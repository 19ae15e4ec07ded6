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
    user.click("Go on to depreciation")
    user.page.get_by_test_id("data-grid-canvas").first.click(position={"x": 30, "y": 52}, force=True)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        user.page.wait_for_timeout(300)
        user.page.keyboard.press(key)
    cell = user.page.locator("#portal input")
    cell.fill("-10")
    user.page.wait_for_timeout(300)
    cell.press("Enter")
    user.sees("(5.50 % of cost)")
    vintages = pd.read_csv(io.BytesIO(user.download("Download CSV", 1))).query("Age < 30")
    assert vintages["Remaining life"].to_numpy() == pytest.approx(curve.remaining_life(vintages["Age"]), abs=0.01)


def test_uploaded_terms_fill_the_schedule(user):
    user.open("depreciation")
    user.click("Terms from a file")
    user.upload("A row for each account", "terms.csv", "account,curve,net salvage (%)\nMains,50-R2.5,-40\n")
    user.sees("The terms have no row for")
    schedule = pd.read_csv(io.BytesIO(user.download("Download CSV")), index_col="Account")
    assert schedule.loc["Mains", ["Curve", "Salvage (%)"]].tolist() == ["R2.5-50", -40]
    assert schedule.loc["Total", "Accrual"] == pytest.approx(schedule["Accrual"][:-1].sum())


def test_a_life_table_and_balances_lead_to_a_schedule_and_a_file_can_be_replaced(user):
    balances = "vintage,original cost\n2010,1000\n"
    user.open("depreciation")
    user.upload("Your plant ledger", "table.csv", "age,percent surviving\n0,100\n10,75\n20,50\n30,25\n40,0\n")
    user.sees("Upload balances by vintage")
    user.upload("Balances by vintage", "balances.csv", balances)
    user.enter("Study year", 2019)
    user.sees("annual accrual of 50.0")  # a straight line of 20 years' average life
    user.upload("Your plant ledger", "balances.csv", balances)
    user.sees("needs a curve")
