import re
import shutil
import subprocess
import sys
import time
import uuid
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from support.browser import User, free_port, needs, running, spanlife_server
from support.data import ledger_csv, windowed_ledger

HOSTING = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text(encoding="utf-8")
METADATA = ".well-known/openid-configuration"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


@pytest.fixture(scope="module")
def provider():
    port = free_port()
    with running(
        [sys.executable, "-m", "oidc_provider_mock", "--port", str(port)], f"http://127.0.0.1:{port}/{METADATA}"
    ):
        yield f"http://127.0.0.1:{port}"


def guarding(folder, provider, url):
    """The options of a server with sign-in and a store. Its secrets start as Windows' editors write them."""
    (folder / "secrets.toml").write_text(
        f'\ufeff[auth]\nredirect_uri = "{url}/oauth2callback"\ncookie_secret = "{"s" * 40}"\n'
        f'client_id = "spanlife"\nclient_secret = "mock"\nserver_metadata_url = "{provider}/{METADATA}"\n'
        '[spanlife]\nallow = ["office.example"]\n',
        encoding="utf-8",
    )
    return "--secrets", str(folder / "secrets.toml"), "--store", str(folder / "store")


def sign_in(user, address, route="system"):
    # The mock's own page links to a stylesheet outside; no test may fetch it.
    user.context.route(lambda target: "://127.0.0.1:" not in target[:18], lambda route: route.abort())
    user.open(route)
    user.sees("for its office only")
    assert user.page.locator("h3, input[type=file]").count() == 0
    user.page.get_by_role("button", name="Sign in").click()
    user.page.locator("input[name=sub]").fill(address)
    user.page.get_by_role("button", name="Authorize").click()
    user.sees("Signed in as")
    user.settle()
    return user


def test_a_colleague_opens_a_shared_link_and_a_stranger_does_not(browser, provider, tmp_path):
    port = free_port()
    with spanlife_server(*guarding(tmp_path, provider, f"http://127.0.0.1:{port}"), port=port) as (url, _):
        user = sign_in(User(browser, url), "Engineer@office.example")
        user.open("survival")
        user.upload("Your ledger", "mine.csv", "built\n1970\n")
        link = user.share()

        stranger = sign_in(User(browser, url), "someone@not-office.example", link)
        stranger.open(link)
        stranger.sees("may not use this Spanlife")
        assert stranger.page.locator("h3, input[type=file]").count() == 0
        colleague = sign_in(User(browser, url), "colleague@office.example", link)
        colleague.sees("The shared study is open")
        colleague.open("survival")
        colleague.sees("standing asset")

        user.context.clear_cookies(name=re.compile("_streamlit_user"))
        sign_in(user, "next@office.example").open("survival")
        expect(user.headline).to_contain_text("28.1 years")


def test_earlier_work_can_be_claimed_and_signing_out_ends_every_tab(browser, provider, tmp_path):
    port = free_port()
    options = guarding(tmp_path, provider, url := f"http://127.0.0.1:{port}")
    with spanlife_server(*options[2:], port=port):
        user = User(browser, url)
        user.open("survival")
        user.upload("Your ledger", "mine.csv", "built\n1970\n")
        user.page.goto("about:blank")
    with spanlife_server(*options, port=port):
        sign_in(user, "ann@office.example").press("Claim it")
        user.go_to("Study and report")
        user.sees("Work from before sign-in")
        user.click("Open")
        watching, asleep = (User(browser, url, context=user.context) for _ in range(2))
        for tab in (watching, asleep):
            tab.open("study")
            tab.sees("mine.csv")
            # The browser runs a page's script some time after the server has finished with the page.
            tab.page.wait_for_function("window.onstorage !== null")
        asleep.page.evaluate("window.onstorage = null")
        user.open("")
        user.page.get_by_role("button", name="Sign out").click()
        watching.sees("for its office only")
        asleep.press("Save the study")
        asleep.sees("This browser has signed out")
        assert asleep.page.get_by_test_id("stDownloadButton").count() == 0


def test_one_users_ledger_never_reaches_another(browser, url, user):
    user.open("survival")
    user.upload("Your ledger", "ledger.csv", "built\n1970\n")
    user.sees("standing asset")
    other = User(browser, url)
    other.open("survival")
    expect(other.headline).to_contain_text("28.1 years")


def test_the_last_users_session_is_dropped_after_they_leave(browser):
    with spanlife_server(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as (url, _):
        user, observer = User(browser, url), browser.new_context()
        user.open("system")
        with user.page.expect_download() as download:
            user.page.get_by_role("button", name="Save the case").click()
        address = download.value.url
        assert observer.request.get(address).ok
        user.context.close()
        for _ in range(300):
            if not observer.request.get(address).ok:
                break
            time.sleep(0.1)
        assert observer.request.get(address).status == 404


def test_the_documented_nginx_carries_a_large_sign_in_uploads_and_downloads_to_two_replicas(
    browser, provider, tmp_path
):
    needs(NGINX and shutil.which("openssl"), "nginx or openssl is not installed (Debian: apt install nginx-light)")
    front, *replicas = (free_port() for _ in range(3))
    keys = (
        f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout {tmp_path}/key.pem -out "
        f"{tmp_path}/certificate.pem"
    )
    subprocess.run(keys.split(), check=True, capture_output=True)
    site = re.search(r"```nginx\n(.*?)```", HOSTING, re.DOTALL)[1]
    for documented, here in (
        ("listen 443", f"listen 127.0.0.1:{front}"),
        (":8501;", f":{replicas[0]};"),
        (":8502;", f":{replicas[1]};"),
        ("/etc/spanlife", tmp_path),
    ):
        site = site.replace(documented, str(here))
    folders = "".join(
        f"{kind}_temp_path {tmp_path}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    log = f"log_format replica $upstream_addr; access_log {tmp_path}/access.log replica;"
    (tmp_path / "nginx.conf").write_text(
        f"daemon off; pid {tmp_path}/pid; error_log stderr; events {{}} http {{ {folders} {log} {site} }}"
    )
    ledger = ledger_csv(*windowed_ledger(np.random.default_rng(0), 150_000))
    assert len(ledger) > 2**20  # above nginx's default limit

    options = "--base-path", "spanlife", *guarding(tmp_path, provider, f"https://127.0.0.1:{front}/spanlife")
    claims = {"email": "big@office.example", "groups": [uuid.uuid4().hex for _ in range(110)]}

    with (
        spanlife_server(*options, port=replicas[0], path="/spanlife"),
        spanlife_server(*options, port=replicas[1], path="/spanlife"),
        running([NGINX, "-c", str(tmp_path / "nginx.conf")], f"https://127.0.0.1:{front}/spanlife/_stcore/health"),
    ):
        user = User(browser, f"https://127.0.0.1:{front}/spanlife")
        assert user.context.request.put(f"{provider}/users/big", data=claims).ok
        sign_in(user, "big")
        assert sum(len(cookie["value"]) for cookie in user.context.cookies()) > 4700
        user.open("survival")
        user.upload("Your ledger", "ledger.csv", ledger)
        expect(user.headline).to_contain_text("gone by 47.")
        user.tab("By age")
        assert user.download("Download CSV").decode("utf-8-sig").startswith("Year built,Standing")
        for route in range(30):
            user.context.request.get(f"{user.url}/_stcore/health", headers={"Cookie": f"spanlife_route={route}"})
        user.context.close()
    assert set((tmp_path / "access.log").read_text().split()) >= {f"127.0.0.1:{port}" for port in replicas}
