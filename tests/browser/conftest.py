import pytest
from playwright.sync_api import sync_playwright
from support.browser import CHROMIUM, CHROMIUM_FLAGS, User, needs, spanlife_server


@pytest.fixture(scope="session")
def browser():
    needs(CHROMIUM, "Chromium is not on PATH (Debian: apt install chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def url(browser):
    with spanlife_server() as (address, _):
        yield address


@pytest.fixture(autouse=True)
def _no_page_is_left_open(browser):
    """A page whose server has gone keeps a core busy."""
    yield
    for context in browser.contexts:
        context.close()


@pytest.fixture
def user(browser, url):
    return User(browser, url)
