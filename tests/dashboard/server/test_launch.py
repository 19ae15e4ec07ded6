import socket
import sys

import pytest

from spanlife.dashboard.cli.main import main
from spanlife.dashboard.server import launch


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_a_taken_port_gets_a_clear_message(port, capsys):
    assert main(["--port", str(port)]) == 2
    assert (
        f"It is taken, perhaps by a Spanlife that is running already. Try --port {port + 1}." in capsys.readouterr().err
    )


def test_only_a_desktop_opens_the_browser(port, monkeypatch):
    monkeypatch.setattr(launch.webbrowser, "open", (opened := []).append)
    monkeypatch.setenv("DISPLAY", ":0")
    assert not launch._is_desktop("127.0.0.1")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert (launch._is_desktop("127.0.0.1"), launch._is_desktop("0.0.0.0")) == (True, False)
    launch._open_when_up("127.0.0.1", port, "/tools/")
    assert opened == [f"http://127.0.0.1:{port}/tools"]
