"""Loads the numerical libraries while the first browser is still fetching the page."""

import importlib
import threading

_MODULES = (
    "pandas",
    "scipy.optimize",
    "spanlife.dashboard.ui.page",
    "spanlife.dashboard.server.frame",
    "spanlife.dashboard.inputs.ledger.controls",
)
_LOADING = threading.Lock()


def _load() -> None:
    with _LOADING:
        for name in _MODULES:
            importlib.import_module(name)


def start_warm_up() -> None:
    threading.Thread(target=_load, name="warm-up", daemon=True).start()


def wait_for_warm_up() -> None:
    """Two threads importing the same packages at once can each see the other's half-made modules."""
    with _LOADING:
        pass
