"""Ten browser users at once, each with their own ledger, while one of them runs a long reliability job."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
from playwright.sync_api import expect, sync_playwright
from support.browser import CHROMIUM, CHROMIUM_FLAGS, User, spanlife_server
from support.data import ledger_csv, records, windowed_ledger

from spanlife.core.life.fitting import fit_weibull

KEPT_SECONDS = 20
PATIENCE_MS = 240_000  # ten browsers that start at once can stall for over a minute
LONG_JOB = """
system = "fail-safe"
years = [75]
live_load = 13500

[[members]]
count = 100
resistance = { distribution = "lognormal", mean = 200, cov = 0.12 }
post_failure = 0
k1 = 0.001
"""


def visit(url, number, together):
    """The seconds from each change to this user's own new answer."""
    ledger = ledger_csv(*windowed_ledger(np.random.default_rng(number), 20_000, scale=40 + 5 * number))
    answers = {
        year: f"gone by {fit_weibull(records(ledger, first_year=year).lifetimes).curve.median():.1f} years"
        for year in range(2010, 2019)
    }
    waits = []
    with sync_playwright() as playwright:
        user = User(playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS), url)
        user.page.set_default_timeout(PATIENCE_MS)
        user.open("survival")
        user.upload("Your ledger", f"ledger-{number}.csv", ledger)
        expect(user.headline).to_contain_text(answers.pop(2010), timeout=PATIENCE_MS)
        if number == 0:
            user.go_to("System reliability")
            job = {"name": "long.toml", "mimeType": "text/plain", "buffer": LONG_JOB.encode()}
        together.wait(600)
        if number == 0:
            user.page.locator("input[type=file]").set_input_files(job)
            user.sees("Sampling…")
        for year, answer in answers.items() if number else ():
            field = user.page.get_by_role("spinbutton", name="First year")
            field.fill(str(year))
            start = time.perf_counter()
            field.press("Enter")
            user.page.wait_for_function(
                "text => document.body.innerText.includes(text)", arg=f"removed in {year}–", polling=50
            )
            waits.append(time.perf_counter() - start)
            expect(user.headline).to_contain_text(answer)
            time.sleep(1 + number / 5)
        together.wait(600)
        if number == 0:
            user.sees("Sampling…")  # it ran the whole time
        assert not user.errors
    return waits


def measure(users):
    with spanlife_server(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(KEPT_SECONDS)) as (url, server):
        process, together = psutil.Process(server.pid), threading.Barrier(users)
        with sync_playwright() as playwright:  # so that "before" has the libraries loaded
            first = User(playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS), url)
            for route in ("survival", "system"):
                first.open(route)
        memory = [process.memory_info().rss]
        with ThreadPoolExecutor(users) as pool:
            visits = [pool.submit(visit, url, number, together) for number in range(users)]
            while not all(each.done() for each in visits):
                memory.append(process.memory_info().rss)
                if failed := [each for each in visits if each.done() and each.exception()]:
                    together.abort()  # or the others would wait for this user
                    failed[0].result()
                time.sleep(0.2)
        waits = [wait for each in visits for wait in each.result()]
        time.sleep(KEPT_SECONDS + 10)
        after = process.memory_info().rss
    print(
        f"{users} users, {len(waits)} changes, all with the right answer: median {np.median(waits):.2f} s, "
        f"95th percentile {np.quantile(waits, 0.95):.2f} s"
    )
    print(
        f"Server memory: {memory[0] / 1e6:.0f} MB before, {max(memory) / 1e6:.0f} MB at the peak, {after / 1e6:.0f} "
        "MB after"
    )


def run():
    # The browsers share the server's cores. Two users show the long job's effect without that of the crowd.
    for users in (2, 10):
        measure(users)
