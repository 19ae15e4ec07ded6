import io

import openpyxl
from support.browser import User
from support.data import EXAMPLES

from spanlife.dashboard.catalogue import ANALYSES

NEED_GRADES = ("condition", "programme")
HOSTILE = "<img src=x onerror=alert(1)></script>"


def answers(user):
    found = {}
    for analysis in (each for each in ANALYSES.values() if each.name not in NEED_GRADES):
        user.go_to(analysis.title)
        user.page.locator(".js-plotly-plot").first.wait_for()
        found[analysis.name] = [
            user.headline.inner_text(),
            *user.page.locator(".key-figures b").all_inner_texts(),
        ]
    return found


def test_a_study_with_every_page_in_use_gives_the_same_numbers_elsewhere_and_a_report(browser, url, user, tmp_path):
    def part_of(name, lines):
        return "\n".join((EXAMPLES / name).read_text().splitlines()[:lines])

    user.open("survival")
    user.upload(
        "Your ledger",
        "ledger.csv",
        part_of("simulated-bridges.csv", 900).replace("steel", HOSTILE).replace("concrete", "=1+1"),
    )
    user.enter("First year", 2008)
    user.choose("Compare groups by", "material")
    for title, upload, label, choice in (
        ("Removal reasons", None, "Show by", "Single reason"),
        (
            "Weibull against Iowa",
            ("Your plant ledger", "plant.csv", part_of("simulated-plant.csv", 2000)),
            "Account",
            "Meters",
        ),
        (
            "S-N-P builder",
            ("Your fatigue tests", "tests.csv", part_of("simulated-weld-tests.csv", 20)),
            "Curve",
            "The design curve",
        ),
        ("Fatigue life", None, "Vehicles", "A design code's vehicles"),
        ("System reliability", None, "System", "First failure"),
        ("Renewal plan", None, "A curve for each", "material"),
    ):
        user.go_to(title)
        if upload:
            user.upload(*upload)
        user.choose(label, choice)
    before = answers(user)
    user.go_to("Study and report")
    study = user.download("Save the study")

    other = User(browser, url)
    other.open("study")
    other.upload("Open a study", "study.zip", study)
    other.sees("The study is open")
    other.upload("Open a study", "cut.zip", study[:-300])
    other.sees("Your current work is as it was")
    assert answers(other) == before

    other.go_to("Study and report")
    other.press("Add what you ran on your own data")
    assert other.download("Download the report").count(b"<figure>") <= 4 * len(ANALYSES)
    other.click("The full version, with every tab")
    (tmp_path / "report.html").write_bytes(other.download("Download the report"))
    book = openpyxl.load_workbook(io.BytesIO(other.download("Download all tables")))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert "=1+1" in [cell.value for cell in cells]
    assert all(cell.data_type != "f" for cell in cells if cell.value == "=1+1")

    other.context.set_offline(True)
    other.requests.clear()
    other.page.goto((tmp_path / "report.html").as_uri())
    text = other.page.locator("body").inner_text()
    assert all(
        headline.removeprefix("Provisional").replace("\u00a0", " ").strip() in text for headline, *_ in before.values()
    )
    assert HOSTILE in text
    assert other.page.locator("img").count() == 0
    assert other.page.locator(".js-plotly-plot").count() == other.page.locator("figure").count() > 30
    assert len(other.requests) == 1
