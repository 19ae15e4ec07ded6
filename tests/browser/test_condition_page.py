import numpy as np
from playwright.sync_api import expect
from support.grades import inspected, long_form


def test_an_inventory_with_an_index_is_led_here_and_goes_through_to_a_budget_and_a_plan(user):
    frame = long_form(*inspected(np.random.default_rng(0), 300), names=(80.5, 65.5, 41.2))
    wide = frame.pivot(index="id", columns="inspected", values="grade").reset_index().assign(built=1980)
    user.open("survival")
    user.upload("Your ledger", "inventory.csv", wide.to_csv(index=False))
    user.click("This file has inspection grades. See what they say, under Condition.")
    user.sees("Say where to cut it")
    user.click("See how your file was read, and correct it")
    user.page.get_by_role("textbox", name="Cut an index at").fill("70 60")
    user.page.keyboard.press("Enter")
    expect(user.headline).to_contain_text("with no repairs")
    user.press("Go on to Condition")
    user.click("Repairs needed")
    user.enter("Cost of a repair", 2_000_000)
    user.sees("million")
    user.go_to("Renewal plan")
    user.click("Use the time to poor")
    expect(user.headline).to_contain_text("replaced once it is poor")
