import re

import numpy as np
from playwright.sync_api import expect
from support.data import ledger_csv, records, to_csv, windowed_ledger

from spanlife.core.life.fitting import fit_weibull

BUILT, REMOVED = windowed_ledger(np.random.default_rng(3), 900)
LEDGER = ledger_csv(BUILT, REMOVED)


def median(text, **settings):
    return f"gone by {fit_weibull(records(text, **settings).lifetimes).curve.median():.1f} years"


def test_an_upload_gives_its_life_follows_the_window_and_stays_across_pages(user):
    user.open("survival")
    expect(user.headline).to_contain_text("28.1 years")
    user.upload("Your ledger", "ledger.csv", LEDGER)
    expect(user.headline).to_contain_text(median(LEDGER))
    user.enter("First year", 2018)
    expect(user.headline).to_contain_text(median(LEDGER, first_year=2018))
    user.go_to("Survival curves")
    expect(user.headline).to_contain_text(median(LEDGER, first_year=2018))
    user.tab("Life table")
    assert user.download("Download CSV").decode("utf-8-sig").splitlines()[1].startswith("0,1,100000")


def test_columns_with_strange_names_can_be_chosen(user):
    user.open("survival")
    user.upload("Your ledger", "odd.csv", LEDGER.replace("id,built,removed", "a,b,c"))
    user.sees("No header names the year built")
    user.go_to_your_data()
    user.choose("Role of b", "Year built")
    user.sees("standing asset")
    user.choose("Role of c", "Year removed")
    expect(user.headline).to_contain_text(median(LEDGER))


def test_an_inventory_gets_a_life_from_an_older_edition(user):
    def edition(year):
        standing = np.flatnonzero((year >= BUILT) & ~(year >= REMOVED))
        return "id,built\n" + "".join(f"B{index},{BUILT[index]}\n" for index in standing)

    user.open("survival")
    user.upload("Your ledger", "stock-2024.csv", edition(2024))
    user.sees("No removals are recorded")
    user.upload("Another edition", "stock-2012.csv", edition(2012))
    user.sees(f"{((REMOVED > 2012) & (BUILT <= 2012)).sum()} ids vanished")
    expect(user.headline).to_contain_text("Half of these assets are gone")


def test_markup_in_a_file_stays_text(user):
    markup = "![x](http://127.0.0.1:1/x.png) <b>bold</b> :red[r] www.example.com"
    user.open("survival")
    user.upload("Your ledger", "ledger.csv", f"{markup},b\np,q\n")
    user.sees("![x](http")
    alert = user.page.get_by_test_id("stAlertContentError")
    assert alert.locator("img, a, b").count() == 0


def test_a_korean_inventory_with_no_removals_leads_to_a_downloaded_plan(user):
    inventory = "시설명,총길이,준공년도\n" + "".join(f"교량{n},{20 + n % 3 * 10},{1960 + n % 60}\n" for n in range(300))
    user.open("survival")
    user.upload("Your ledger", "교량.csv", inventory.encode("cp949"))
    user.go_to("Renewal plan")
    user.enter("Expected service life (years)", 60)
    user.sees("On the curve that you assumed")
    user.choose("Survival curve", "A Weibull that I type in")
    user.sees("still a placeholder")
    user.page.get_by_test_id("stMain").get_by_role("spinbutton", name="Scale (years)").fill("30")
    user.page.keyboard.press("Enter")
    user.settle()
    user.enter("Shape", 1)
    expect(user.headline).to_contain_text("assumed, expect 500 replacements from 2020 to 2069")
    user.tab("Money")
    user.enter("Unit cost", 1000)
    user.choose("For each", "총길이")
    user.sees("a level budget of 300,000 a year")
    user.tab("The plan")
    assert len(user.download("Download CSV").splitlines()) == 51


def test_a_new_file_takes_over_nothing_from_the_last(user):
    user.open("renewal")
    for last in (2024, 2019, 2022):
        kept = last >= BUILT
        user.upload(
            "Your ledger", f"{last}.csv", ledger_csv(BUILT[kept], np.where(last < REMOVED, np.nan, REMOVED)[kept])
        )
        user.sees(f"at the end of {last}")
        user.settle()
        expect(user.headline).to_contain_text(f"from {last + 1}")
        expect(user.page.get_by_role("spinbutton", name="Last year", exact=True)).to_have_value(str(last))


def test_a_doubt_stands_above_a_provisional_answer_until_one_press_settles_it(user):
    rows = [(b - 20, b, "" if np.isnan(r) else int(r), "AB"[b % 2]) for b, r in zip(BUILT, REMOVED, strict=True)]
    user.open("survival")
    user.upload("Your ledger", "two-years.csv", to_csv([("Built", "Erected", "Removed", "Zone"), *rows]))
    expect(user.headline).to_contain_text("Provisional")
    user.click("Use 'Erected'")
    expect(user.headline).to_contain_text(median(LEDGER))
    expect(user.headline).not_to_contain_text("Provisional")
    user.press(re.compile(r"^(\d+ notes?|Details)"))
    expect(user.page.get_by_test_id("stPopoverBody")).to_contain_text("year built from 'Erected'")
    user.page.keyboard.press("Escape")
    user.go_to_your_data()
    user.choose("Keep only some rows, by", "Zone")
    user.page.keyboard.press("Escape")
    user.choose("Zone is", "A")
    expect(user.headline).to_contain_text(median(ledger_csv(BUILT[BUILT % 2 == 0], REMOVED[BUILT % 2 == 0])))


def test_the_removed_can_come_in_a_second_file(user):
    gone = np.isfinite(REMOVED)
    user.open("survival")
    user.upload("Your ledger", "standing.csv", to_csv([("Installed",), *zip(BUILT[~gone])]))
    user.upload(
        "More of this ledger",
        "gone.csv",
        to_csv([("Laid", "Abandoned"), *zip(BUILT[gone], REMOVED[gone], strict=True)]),
    )
    expect(user.headline).to_contain_text(median(LEDGER))


def test_a_wrong_upload_does_not_cost_the_first_files_settings(user):
    user.open("survival")
    user.upload("Your ledger", "ledger.csv", LEDGER)
    user.enter("First year", 2018)
    user.upload("Your ledger", "wrong.csv", "built\n1970\n")
    user.sees("standing asset")
    user.press("Undo")
    expect(user.headline).to_contain_text(median(LEDGER, first_year=2018))
