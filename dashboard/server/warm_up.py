"""Loads the numerical libraries while the first browser is still fetching the page."""

import gc
import importlib
import threading

from spanlife.dashboard.catalogue import ANALYSES

_MODULES = (
    "pandas",
    "scipy.optimize",
    "spanlife.dashboard.ui.page",
    "spanlife.dashboard.server.frame",
    "spanlife.dashboard.inputs.ledger.controls",
)
_LOADING = threading.Lock()
_WARM: set[str] = set()


def _load() -> None:
    with _LOADING:
        # What is imported lives as long as the server, so the collector need never go through it.
        gc.disable()
        try:
            for name in _MODULES:
                importlib.import_module(name)
            gc.freeze()
        finally:
            gc.enable()


def start_warm_up() -> None:
    threading.Thread(target=_load, name="warm-up", daemon=True).start()


def _load_page(name: str) -> None:
    with _LOADING:
        from spanlife.dashboard.study.workbench import Workbench

        ANALYSES[name].findings(Workbench())


def warm_up_page(path: str) -> None:
    """The first request for a page comes seconds before its script runs: time to load its code and try its example."""
    if (name := path.rstrip("/").rpartition("/")[2]) in ANALYSES and name not in _WARM:
        _WARM.add(name)
        threading.Thread(target=_load_page, args=(name,), name="warm-up", daemon=True).start()


def wait_for_warm_up() -> None:
    """Two threads importing the same packages at once can each see the other's half-made modules."""
    with _LOADING:
        pass
