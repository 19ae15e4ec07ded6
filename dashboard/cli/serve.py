"""Starts the dashboard."""

from argparse import Namespace
from pathlib import Path

from streamlit.web import cli

import spanlife.dashboard


def serve(arguments: Namespace) -> None:
    script = Path(spanlife.dashboard.__file__).with_name("app.py")
    # With an address of its own to show, Streamlit never asks an outside host for one.
    options = [f"--server.address={arguments.host}", f"--server.port={arguments.port}"]
    cli.main(["run", str(script), *options], prog_name="spanlife")
