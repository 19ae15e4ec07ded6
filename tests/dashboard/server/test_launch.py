import socket
import sys
from types import SimpleNamespace

import pytest

from spanlife.core.common import InputError
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.server import janitor, launch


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


@pytest.mark.parametrize("name", ["SPANLIFE_KEEP_MB", "SPANLIFE_MEMORY_MB"])
def test_a_faulty_setting_stops_the_start(name, port, monkeypatch, capsys):
    monkeypatch.setenv(name, "2G")
    assert main(["--port", str(port)]) == 2
    assert f"{name} must be a number above zero, with no unit, and not '2G'" in capsys.readouterr().err


def test_a_streamlit_whose_lookups_cannot_be_turned_off_is_refused(monkeypatch):
    monkeypatch.delattr(launch.net_util, "get_external_ip")
    with pytest.raises(InputError, match="not one that was tested"):
        launch._keep_streamlit_at_home()


def test_a_renamed_private_part_is_logged_and_ends_only_the_dropping_of_sessions(monkeypatch, caplog):
    monkeypatch.setattr(janitor.runtime, "exists", lambda: True)
    monkeypatch.setattr(janitor.runtime, "get_instance", lambda: SimpleNamespace(state=None))
    janitor._drop_sessions_for_ever()
    assert "closed sessions may stay in memory" in caplog.text
