import re

from playwright.sync_api import expect

from spanlife.dashboard.catalogue import ANALYSES


def test_the_home_page_leads_to_each_worked_example_and_no_outside_host_is_asked(user):
    user.open("")
    expect(user.page.locator("h1")).to_have_css("font-size", "32px")  # the theme ships
    expect(user.page.get_by_test_id("stMain").locator("img")).to_have_count(len(ANALYSES))
    for analysis in ANALYSES.values():
        user.go_to(analysis.title)
        user.sees("Example")
        expect(user.headline).to_contain_text(re.compile(r"\d"))
        user.page.locator(".js-plotly-plot").first.wait_for()
        assert not user.errors, analysis.name
    assert [address for address in user.requests if not address.startswith((user.url, "data:", "blob:"))] == []
