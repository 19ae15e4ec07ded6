"""A laptop's first screen holds the answer, its figures and its whole chart."""

import html
import re

import pytest
from playwright.sync_api import expect
from support.browser import User
from support.data import EXAMPLES

from spanlife.dashboard.catalogue import ANALYSES

WIDTH, HEIGHT = 1366, 768
SETTLING = re.compile("Keep it as read|These values are mine")


def lowest_point(user, name):
    main = "[data-testid=stDataFrame]" if name == "depreciation" else ".js-plotly-plot"
    (lead := user.page.locator(f".st-key-answer {main}").first).wait_for()
    expect(user.page.locator(".key-figures")).to_be_in_viewport(ratio=1)
    box = lead.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("own_files", [False, True], ids=["examples", "own files"])
def test_every_pages_chart_is_on_the_first_screen(browser, url, own_files):
    user, ends = User(browser, url, WIDTH, HEIGHT), {}
    uploads = {
        "survival": ("Your ledger", "simulated-bridges.csv"),
        "condition": ("Your ledger or inspections", "simulated-inspections.csv"),
        "renewal": ("Your ledger", "simulated-bridges.csv"),
        "curves": ("Your plant ledger", "simulated-plant.csv"),
        "snp": ("Your fatigue tests", "simulated-weld-tests.csv"),
    }
    user.open("")
    for name, analysis in ANALYSES.items():
        user.go_to(analysis.title)
        if own_files and name in uploads:
            label, file = uploads[name]
            user.upload(label, file, (EXAMPLES / file).read_bytes())
        while (settle := user.page.get_by_role("button", name=SETTLING)).count():
            settle.first.click()
            user.settle()
        ends[name] = lowest_point(user, name)
    assert {name: end for name, end in ends.items() if end > HEIGHT} == {}


def test_a_result_is_kept_on_the_chart_which_downloads_with_its_title(user):
    user.open("renewal")
    user.press("Keep this result")
    user.page.get_by_role("textbox", name="Its name").fill("Fifty <years>")
    user.press("Keep it")
    user.enter("Years ahead", 30)
    picture = html.unescape(user.download("Download as SVG").decode())
    assert all(text in picture for text in ("Replacements each year (example)", "Kept: Fifty <years>"))
    assert user.download("Download as PNG").startswith(b"\x89PNG")
    user.tab("Kept results")
    user.sees("Settings that differ")
    user.press("Undo")
    expect(user.headline).to_contain_text("to 2074")
