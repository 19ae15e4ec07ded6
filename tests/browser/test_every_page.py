import re

import pytest
from playwright.sync_api import expect

from spanlife.dashboard.catalogue import ANALYSES


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
def test_the_home_page_leads_to_a_worked_example_and_no_outside_host_is_asked(user, analysis):
    user.open("")
    user.sees(analysis.question)
    user.go_to(analysis.title)
    user.sees("Example")
    expect(user.headline).to_contain_text(re.compile(r"\d"))
    user.page.locator(".js-plotly-plot").first.wait_for()
    assert not user.errors
    assert [address for address in user.requests if not address.startswith((user.url, "data:", "blob:"))] == []


def test_the_theme_ships(user):
    user.open("")
    expect(user.page.locator("h1")).to_have_css("font-size", "32px")
