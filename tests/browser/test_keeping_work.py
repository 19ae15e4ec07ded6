import io
import json
import zipfile

import pandas as pd
from playwright.sync_api import expect
from support.browser import User, free_port, spanlife_server

LEDGER, ANSWER = "built\n1970\n1971\n", "standing asset"


def at_work(browser, url):
    user = User(browser, url)
    user.open("survival")
    user.upload("Your ledger", "mine.csv", LEDGER)
    user.sees(ANSWER)
    return user


def test_work_survives_a_reload_and_a_long_disconnection(browser):
    with spanlife_server(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="0") as (url, _):
        user, sockets, online = at_work(browser, url), [], [True]
        user.page.route_web_socket(
            "**/stream",
            lambda route: sockets.append((route, route.connect_to_server())) if online[0] else route.close(),
        )
        user.page.reload()
        user.sees(ANSWER)
        assert user.page.url == f"{url}/survival"
        user.go_to("Study and report")
        online[0] = False
        for end in sockets[0]:
            end.close()
        user.page.wait_for_timeout(3000)  # the server drops the session
        online[0] = True
        expect(user.page.get_by_role("button", name="Save the study")).to_be_enabled()
        user.settle()
        assert len(sockets) == 2
        assert "files/ledger/mine.csv" in zipfile.ZipFile(io.BytesIO(user.download("Save the study"))).namelist()


def test_after_a_restart_with_no_store_the_page_says_that_the_work_is_gone(browser):
    port = free_port()
    with spanlife_server(port=port) as (url, _):
        user = at_work(browser, url)
    with spanlife_server(port=port):
        user.sees("Your earlier work is gone")
        expect(user.headline).to_contain_text("28.1 years")
        expect(user.page.locator("body")).not_to_contain_text("mine.csv")


def test_with_a_store_work_survives_a_kill_and_a_link_can_be_withdrawn(browser, tmp_path):
    port = free_port()
    with spanlife_server("--store", str(tmp_path), port=port) as (url, server):
        user = at_work(browser, url)
        server.kill()
    with spanlife_server("--store", str(tmp_path), port=port):
        user.open("survival")
        user.sees(ANSWER)
        link = user.share()
        colleague = User(browser, url)
        colleague.open(link)
        colleague.sees("Files in this study: mine.csv")
        expect(colleague.headline).to_contain_text(ANSWER)
        colleague.go_to("Study and report")
        assert colleague.page.get_by_role("button", name="Withdraw the link").count() == 0
        colleague.click("Start afresh")
        colleague.click("Discard all files and settings")
        user.click("Withdraw the link")
        user.sees("Files in this study: mine.csv")
        colleague.open(link)
        colleague.sees("This link has been withdrawn")


def test_a_download_has_what_is_still_being_typed(user):
    user.open("renewal")
    user.page.get_by_role("spinbutton", name="Years ahead").fill("20")
    assert len(pd.read_csv(io.BytesIO(user.download("Download CSV")))) == 20
    user.go_to("Study and report")
    user.page.get_by_role("textbox", name="Title").fill("North")
    manifest = zipfile.ZipFile(io.BytesIO(user.download("Save the study"))).read("study.json")
    assert json.loads(manifest)["settings"]["report"]["title"] == "North"


def test_a_tab_that_is_out_of_date_says_so_and_downloads_what_it_shows(browser, url):
    first = at_work(browser, url)
    second = User(browser, url, context=first.context)
    second.open("survival")
    second.upload("Your ledger", "other.csv", "built\n1999\n")
    assert "1970,1" in first.download("Download CSV").decode()
    first.sees("This tab is out of date")
    first.press("Load the latest work")
    assert "1999,1" in first.download("Download CSV").decode()
    first.press("Undo")
    first.sees("2 standing assets")


def test_saving_again_moves_no_link_and_opening_loses_no_work(browser, tmp_path):
    with spanlife_server("--store", str(tmp_path)) as (url, _):
        user = at_work(browser, url)
        user.go_to("Study and report")
        user.page.get_by_role("textbox", name="Title").fill("North")
        link = user.share()
        user.go_to("Survival curves")
        user.upload("Your ledger", "other.csv", "built\n1999\n")
        user.go_to("Study and report")
        user.click("Open")
        user.sees("What you had is saved below")
        user.press("Undo")
        user.press("Save as a new version of “North”")
        user.sees("1 earlier version")
        colleague = User(browser, url)
        colleague.open(link)
        colleague.sees("Files in this study: mine.csv")

        ready = f"{url}/_spanlife/ready"
        assert user.context.request.get(ready).text() == "ok"
        tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}-moved"))
        assert user.context.request.get(ready).status == 503
