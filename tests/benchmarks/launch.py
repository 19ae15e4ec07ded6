"""Launch to first chart, and a changed setting to the redrawn chart, beside a bare Streamlit page."""

import compileall
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright
from support.browser import CHROMIUM, CHROMIUM_FLAGS, SPANLIFE, User, free_port, running

# route: a fold to open, a control, and values that each redraw the first chart
PAGES = {
    "survival": (None, "Years of demolitions in the table", range(2, 9)),
    "reasons": (None, "First year", range(2006, 2013)),
    "risk": (None, "First year", range(2006, 2013)),
    "condition": (None, "Years ahead", range(21, 28)),
    "depreciation": (None, "Study year", range(2017, 2024)),
    "programme": ("Target and horizon", "Target share poor (%)", range(8, 15)),
    "renewal": (None, "Years ahead", range(51, 58)),
    "curves": ("Bands and cut-off", "Fit up to age", range(50, 57)),
    "snp": (None, "Failure probability P (%)", range(2, 16, 2)),
    "fatigue": ("Design life and growth", "Years already served", range(30, 37)),
    "system": ("Target reliability", "Target reliability index", [2.1, 2.2, 2.3, 2.4, 2.5, 2.6, 2.7]),
}
BARE = [sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))]
BARE += ["--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
LAUNCHES, REDRAWS = 2, 4
_DRAWN = "JSON.stringify(document.querySelector('.js-plotly-plot')?.data)"


def redraw_seconds(user, label, value):
    field = user.page.get_by_role("spinbutton", name=label, exact=True)
    field.fill(str(value))
    user.page.evaluate(f"window.before = {_DRAWN}")
    start = time.perf_counter()
    field.press("Enter")
    user.page.wait_for_function(f"() => ({_DRAWN} ?? window.before) !== window.before", polling=10)
    seconds = time.perf_counter() - start
    user.settle()
    return seconds


def measure(browser, command, route, fold, label, values):
    """One launch, and the median of its redraws."""
    port = free_port()
    user, start = User(browser, f"http://127.0.0.1:{port}"), time.perf_counter()
    with running([*command, str(port)], f"{user.url}/_stcore/health"):
        user.page.goto(f"{user.url}/{route}")
        user.page.wait_for_function(f"() => {_DRAWN}", polling=10)
        launch = time.perf_counter() - start
        user.settle()
        if fold:
            user.click(fold)
        redraws = [redraw_seconds(user, label, value) for value in list(values)[:REDRAWS]]
        user.context.close()
    return launch, statistics.median(redraws)


def run():
    """A machine's speed drifts, so each page's runs alternate with the bare page's."""
    for folder in ("core", "dashboard"):  # as pip does for a wheel, and has done for Streamlit
        compileall.compile_dir(Path(__file__).parents[2] / folder, quiet=1)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        for route, controls in PAGES.items():
            runs = [
                (
                    measure(browser, [*BARE, "--server.port"], "", None, "Top", range(11, 18)),
                    measure(browser, [SPANLIFE, "--port"], route, *controls),
                )
                for _ in range(LAUNCHES)
            ]
            floor, (launch, redraw) = np.median(runs, axis=0)
            print(
                f"{route}: first chart {launch:.2f} s, x{launch / floor[0]:.2f} (target 1.5); redraw {redraw:.3f} s, "
                f"x{redraw / floor[1]:.1f} (target 2)",
                flush=True,
            )
