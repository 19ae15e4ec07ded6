"""Starts the dashboard."""

import errno
import ipaddress
import os
import socket
import sys
import tempfile
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from streamlit import net_util
from streamlit.web import cli

import spanlife.dashboard
from spanlife.assets import ASSETS
from spanlife.core.common import InputError
from spanlife.core.host import DEFAULTS, host_setting
from spanlife.dashboard.events import start_log
from spanlife.dashboard.server.janitor import start_janitor
from spanlife.dashboard.server.readiness import store_fault
from spanlife.dashboard.server.secrets_file import choose_files, read_secrets
from spanlife.dashboard.server.sign_in import REQUIRED, allow_list
from spanlife.dashboard.server.warm_up import start_warm_up

_SET_AT_LAUNCH = ("SPANLIFE_BASE_PATH", "SPANLIFE_STORE", "SPANLIFE_SECRETS_FILES", REQUIRED)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _usable_store(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"The store {folder} cannot be written: {error.strerror}.") from None
    if fault := store_fault(folder):
        print(f"Warning: the store {folder} {fault}.", file=sys.stderr)
    return folder


def _check_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        taken = getattr(error, "errno", None) in (errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", 0))
        advice = (
            f"It is taken, perhaps by a Spanlife that is running already. Try --port {port + 1}."
            if taken
            else f"{error}."
        )
        raise InputError(f"Port {port} of {host} cannot be used. {advice}") from None


def _is_desktop(host: str) -> bool:
    """Someone started it by hand, on a machine with a screen."""
    has_screen = sys.platform in ("win32", "darwin") or bool(
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    )
    return has_screen and is_loopback(host) and bool(sys.stdout) and sys.stdout.isatty()


def _open_when_up(host: str, port: int, path: str) -> None:
    for _ in range(300):
        with suppress(OSError), socket.create_connection((host, port), 1):
            webbrowser.open(f"http://{f'[{host}]' if ':' in host else host}:{port}/{path.strip('/')}")
            return
        time.sleep(0.1)


def _check_settings() -> None:
    for name in DEFAULTS:
        host_setting(name)
    known = {*DEFAULTS, *_SET_AT_LAUNCH}
    for name in sorted(name for name in os.environ if name.startswith("SPANLIFE_") and name not in known):
        print(f"Warning: {name} is no setting of Spanlife's, and has no effect.", file=sys.stderr)


def _keep_streamlit_at_home() -> None:
    """It asks outside hosts for this machine's addresses, to print them and to judge a foreign Origin."""
    lookups = ("get_external_ip", "get_internal_ip")
    if not all(hasattr(net_util, name) for name in lookups):
        raise InputError("This Streamlit is not one that was tested, and may contact other hosts. Reinstall Spanlife.")
    vars(net_util).update(dict.fromkeys(lookups, lambda: None))


def serve(arguments: Namespace) -> None:
    _check_settings()
    choose_files(arguments.secrets)
    if allow_list(read_secrets(), required=bool(arguments.secrets)):
        os.environ[REQUIRED] = "1"
    elif not is_loopback(arguments.host):
        print(
            f"Warning: Spanlife listens on {arguments.host} with no sign-in. Anyone who can reach it can use it.",
            file=sys.stderr,
        )
    # A large sign-in cookie comes back in one line of the handshake, which would be cut off at 8 kB.
    os.environ.setdefault("WEBSOCKETS_MAX_LINE_LENGTH", "32768")
    os.environ["SPANLIFE_BASE_PATH"] = arguments.base_path
    if store := arguments.store or os.environ.get("SPANLIFE_STORE"):
        os.environ["SPANLIFE_STORE"] = str(_usable_store(Path(store).resolve()))
    _keep_streamlit_at_home()
    _check_port(arguments.host, arguments.port)
    if _is_desktop(arguments.host) and not arguments.no_browser:
        threading.Thread(
            target=_open_when_up, args=(arguments.host, arguments.port, arguments.base_path), daemon=True
        ).start()
    start_log()
    start_janitor()
    start_warm_up()
    options = [
        f"--server.address={arguments.host}",
        f"--server.port={arguments.port}",
        f"--server.baseUrlPath={arguments.base_path}",
        # It names no file. Streamlit gets what it needs of the secrets from asgi.py.
        f"--secrets.files={ASSETS / 'no-secrets.toml'}",
    ]
    script = Path(spanlife.dashboard.__file__).with_name("asgi.py")
    cli.main(["run", str(script), *options], prog_name="spanlife")
