"""Starts Spanlife on loopback and drives it as a user would."""

import os
import shutil
import socket
import ssl
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
CHROMIUM_FLAGS += ["--disable-gpu"]  # an emulated one takes most of a core
SPANLIFE = os.environ.get("SPANLIFE") or str(Path(sys.executable).with_name("spanlife"))
PATIENCE = 1000 * float(os.environ.get("SPANLIFE_TEST_SECONDS", 60))
expect.set_options(timeout=PATIENCE)


SELF_SIGNED = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
SELF_SIGNED.check_hostname, SELF_SIGNED.verify_mode = False, ssl.CERT_NONE


def needs(present, reason):
    """Skip where a tool is missing, except in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, health, **environment):
    """A process started in an empty folder, once `health` answers."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, env=os.environ | environment)
        try:
            for _ in range(1200):
                try:
                    urllib.request.urlopen(health, timeout=5, context=SELF_SIGNED).close()
                    break
                except OSError:
                    if process.poll() is not None:
                        break
                    time.sleep(0.05)
            yield process
        finally:
            process.terminate()
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()
            log.seek(0)
            sys.stderr.write(log.read().decode(errors="replace"))


@contextmanager
def spanlife_server(*arguments, port=None, path="", **environment):
    port = port or free_port()
    url = f"http://127.0.0.1:{port}{path}"
    with running([SPANLIFE, "--port", str(port), *arguments], f"{url}/_stcore/health", **environment) as process:
        yield url, process


class User:
    def __init__(self, browser, url, width=1280, height=1400, context=None, **options):
        """With another user's `context`, it is a second tab of their browser."""
        viewport = {"width": width, "height": height}
        self.context = context or browser.new_context(viewport=viewport, ignore_https_errors=True, **options)
        self.page, self.url, self.requests = self.context.new_page(), url, []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("request", lambda request: self.requests.append(request.url))

    def settle(self):
        """Wait until the script has stayed idle for a moment, since a change takes time to reach the server."""
        idle = self.page.locator("[data-testid=stApp][data-test-script-state=notRunning]")
        for _ in range(3):
            self.page.wait_for_timeout(200)
            idle.wait_for(timeout=120_000)

    def open(self, route):
        self.page.goto(f"{self.url}/{route}")
        self.page.locator("h1").wait_for()
        self.settle()

    def go_to(self, title):
        """By the home page's link, which keeps the session."""
        self.page.get_by_test_id("stHeader").get_by_role("link", name="Spanlife").click()
        self.page.get_by_test_id("stMain").get_by_test_id("stPageLink").get_by_text(title).click()
        expect(self.page.locator("h1")).to_have_text(title)
        self.settle()

    def go_to_your_data(self):
        self.page.get_by_test_id("stHeader").get_by_role("link", name="Your data").click()
        expect(self.page.locator("h1")).to_have_text("Your data")
        self.settle()

    def upload(self, label, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        field = self.page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
        with self.page.expect_response(
            lambda response: "upload_file" in response.url and response.request.method == "PUT"
        ):
            field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
        self.settle()

    def choose(self, label, option):
        field = self.page.get_by_role("combobox", name=label, exact=True)
        for _ in range(5):  # the list closes if the page scrolls or redraws just as it opens
            field.click()
            self.page.wait_for_timeout(400)
            if self.page.get_by_role("option").count():
                break
        self.page.get_by_role("option", name=option).first.wait_for()
        exact = self.page.get_by_role("option", name=option, exact=True)
        (exact if exact.count() else self.page.get_by_role("option", name=option)).first.click()
        self.settle()

    def enter(self, label, value):
        field = self.page.get_by_role("spinbutton", name=label, exact=True).last  # a doubt may offer it too
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        self.settle()

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()
        self.settle()

    def download(self, label, index=0):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).nth(index).click()
        self.settle()
        return Path(download.value.path()).read_bytes()

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def share(self):
        """Returns the link's route."""
        self.go_to("Study and report")
        self.click("Add the current work")
        self.click("Share")
        return self.page.get_by_test_id("stCode").inner_text().strip().removeprefix(f"{self.url}/")

    def sees(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)

    @property
    def headline(self):
        return self.page.locator("h3").first

    @property
    def errors(self):
        return self.page.locator("[data-testid=stAlertContentError], [data-testid=stException]").all_inner_texts()
