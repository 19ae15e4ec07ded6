import os

import pytest
import tomli_w
from streamlit import net_util

from spanlife.core.common import InputError
from spanlife.dashboard.cli.main import main
from spanlife.dashboard.server import launch as serve
from spanlife.dashboard.server.sign_in import REQUIRED, allow_list

AUTH = {
    "redirect_uri": "https://apps.example/oauth2callback",
    "cookie_secret": "s" * 32,
    "client_id": "id",
    "client_secret": "secret",
    "server_metadata_url": "https://login.example/metadata",
}
SECRETS = {"auth": AUTH, "spanlife": {"allow": ["Office.example", "guest@partner.example", "@bank.example"]}}


@pytest.fixture
def launches(monkeypatch, tmp_path):
    """Records what Streamlit would be started with, and starts nothing."""
    calls = []
    monkeypatch.setattr(serve.cli, "main", lambda arguments, prog_name: calls.append(arguments))
    monkeypatch.setattr(serve, "_check_port", lambda host, port: None)
    monkeypatch.setattr(serve, "start_janitor", lambda: None)
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path)})
    for look_up in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, look_up, lambda: "looked up")
    monkeypatch.chdir(tmp_path)
    return calls


@pytest.mark.parametrize(
    ("user", "admitted"),
    [
        ({"email": "A@OFFICE.example", "email_verified": True}, True),
        ({"email": "guest@partner.example"}, True),
        ({"email": "other@partner.example"}, False),
        ({"email": "a@sub.office.example"}, False),
        ({"email": "a@evil-office.example"}, False),
        ({"email": "a@evil.example@office.example"}, False),
        ({"email": "a@ban\u212a.example"}, False),
        ({"email": "a@office.example", "email_verified": "false"}, False),
        ({}, False),
    ],
)
def test_the_allow_list(user, admitted):
    assert (allow_list(SECRETS).refusal(user | {"iat": 0}, 60) is None) == admitted


@pytest.mark.parametrize(
    ("user", "hours", "cause"),
    [
        ({"email": "a@office.example"}, 12.1, "has run out"),
        ({"preferred_username": "a@office.example"}, 1, "no e-mail address"),
        ({"email": "a@office.example", "email_verified": False}, 1, "unverified"),
    ],
)
def test_a_refusal_gives_its_real_cause(user, hours, cause):
    assert cause in allow_list(SECRETS).refusal(user | {"iat": 0}, 3600 * hours)


@pytest.mark.parametrize(
    "secrets",
    [
        {},
        {"auth": AUTH},
        {"spanlife": SECRETS["spanlife"]},
        SECRETS | {"spanlife": {"allow": ["*"]}},
        SECRETS | {"auth": AUTH | {"cookie_secret": "hunter2"}},
        *(SECRETS | {"auth": AUTH | {key: ""}} for key in AUTH),
    ],
)
def test_a_half_finished_configuration_refuses_to_start(secrets, launches, tmp_path, capsys):
    (tmp_path / "secrets.toml").write_text(tomli_w.dumps(secrets))
    assert (main(["--secrets", "secrets.toml"]), launches) == (2, [])
    message = capsys.readouterr().err
    assert "half set up" in message
    assert "hunter2" not in message


def test_it_listens_on_loopback_looks_up_no_address_and_warns_when_opened_wider(launches, tmp_path, capsys):
    main([])
    assert "--server.address=127.0.0.1" in launches[0]
    assert (net_util.get_external_ip(), net_util.get_internal_ip(), capsys.readouterr().err) == (None, None, "")
    main(["--host", "0.0.0.0"])
    assert "no sign-in" in capsys.readouterr().err
    (tmp_path / "secrets.toml").write_text(tomli_w.dumps(SECRETS))
    main(["--host", "0.0.0.0", "--secrets", "secrets.toml"])
    assert capsys.readouterr().err == ""
    with pytest.raises(InputError, match="only half set up"):
        allow_list({}, REQUIRED in os.environ)
