import re

import numpy as np
from playwright.sync_api import expect
from support.browser import User
from support.data import ledger_csv, records, to_csv, windowed_ledger

from spanlife.core.life.fitting import fit_weibull

BUILT, REMOVED = windowed_ledger(np.random.default_rng(3), 900)


def median(built, removed):
    return f"gone by {fit_weibull(records(ledger_csv(built, removed)).lifetimes).curve.median():.1f} years"


def export(built, removed):
    """The column that is named as the year built is that of the design, twenty years before."""
    ends = ["" if np.isnan(year) else int(year) for year in removed]
    rows = [(f"B{n}", start - 20, start, end) for n, (start, end) in enumerate(zip(built, ends, strict=True))]
    return to_csv([("Asset id", "Built", "Kq", "Removed"), *rows])


def drop(user, name, content):
    user.open("")
    user.upload("Drop any file", name, content)
    expect(user.page.locator("h1")).to_have_text("Your data")
    user.settle()


def role_of(user, header):
    return user.page.get_by_role("combobox", name=f"Role of {header}", exact=True)


def test_a_corrected_role_leaves_the_others_as_shown_and_updates_the_headline(user):
    drop(user, "export.csv", export(BUILT, REMOVED))
    expect(user.headline).to_contain_text(median(BUILT - 20, REMOVED))
    user.choose("Role of Kq", "Year built")
    expect(user.headline).to_contain_text(median(BUILT, REMOVED))
    expect(user.page.get_by_test_id("stToast")).to_contain_text(median(BUILT, REMOVED))
    for header, role in {"Asset id": "Asset id", "Built": "Not used", "Removed": "Year removed"}.items():
        expect(role_of(user, header)).to_have_value(role)
    user.click("Go on to Survival curves")
    expect(user.page.locator("h1")).to_have_text("Survival curves")
    expect(user.headline).to_contain_text(median(BUILT, REMOVED))


def test_a_corrected_role_leaves_the_doubt_about_another(user):
    broken = [(stress, round(1e12 / stress**3 * factor), 1) for stress in (100, 150, 200) for factor in (0.5, 1, 2)]
    rows = [(500, *row) for row in [*broken, (60, 10**7, 0)]]
    drop(user, "tests.csv", to_csv([("Stress", "Kq", "Cycles", "censor"), *rows]))
    user.choose("Role of Kq", "Stress")
    user.sees("from 60 to 200 MPa")
    user.click("It is the other way round")
    user.sees("with 1 run-out")


def test_a_value_is_given_its_meaning(user):
    grades = ["good"] * 50 + ["fair"] * 30 + ["poor"] * 12 + ["kaput"] * 8
    drop(user, "grades.csv", to_csv([("Bridge id", "Condition"), *((f"B{n}", each) for n, each in enumerate(grades))]))
    expect(user.headline).to_contain_text("12 of 92 assets are poor")
    user.choose(re.compile("kaput.*8 rows"), "Poor")
    expect(user.headline).to_contain_text("20 of 100 assets are poor")
    expect(user.headline).not_to_contain_text("Provisional")


def test_a_saved_mapping_serves_next_years_file(user, browser, url):
    stood = BUILT < 2024
    drop(user, "export.csv", export(BUILT[stood], np.where(REMOVED < 2024, REMOVED, np.nan)[stood]))
    user.choose("Role of Kq", "Year built")
    saved = user.download("Save the mapping")
    colleague = User(browser, url)
    colleague.open("")
    colleague.upload("Drop any file", "mapping.toml", saved)
    colleague.sees("mapping.toml is a saved mapping")
    colleague.upload("Drop any file", "next.csv", export(BUILT, REMOVED))
    expect(colleague.page.locator("h1")).to_have_text("Survival curves")
    expect(colleague.headline).to_contain_text(median(BUILT, REMOVED))


def test_any_of_300_columns_can_be_given_a_role(user):
    head, *rows = export(BUILT, REMOVED).splitlines()
    idle = range(296)
    lines = [head + "".join(f",Field {n}" for n in idle), *(row + ",7" * len(idle) for row in rows)]
    drop(user, "wide.csv", "\n".join(lines))
    user.sees("297 other columns")
    user.choose("Give another column a role", "Kq")
    user.page.keyboard.press("Escape")
    user.choose("Role of Kq", "Year built")
    expect(user.headline).to_contain_text(median(BUILT, REMOVED))
