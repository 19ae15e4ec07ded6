"""What the host sets in the environment."""

import math
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from spanlife.core.common import InputError

_ASSUMED_MEGABYTES = 8192
"""Where the system does not say how much memory it has."""


def _memory_megabytes() -> float:
    """The least of the machine's memory, its container's limit and this process's."""
    sizes = []
    if sys.platform != "win32":
        import resource

        sizes += [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    with suppress(OSError):
        group = Path("/proc/self/cgroup").read_text().strip().rpartition(":/")[2]
        for limit in (f"{group}/memory.max", "memory.max", "memory/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                sizes.append(int(Path(f"/sys/fs/cgroup/{limit}").read_text()))
    return min((size / 2**20 for size in sizes if size > 0), default=_ASSUMED_MEGABYTES)


DEFAULTS: dict[str, Callable[[], float]] = {
    "SPANLIFE_DRAFT_DAYS": lambda: 30,
    "SPANLIFE_HEAVY_RUNS": lambda: os.cpu_count() or 2,
    "SPANLIFE_JOB_MINUTES": lambda: 10,
    "SPANLIFE_KEEP_HOURS": lambda: 72,
    "SPANLIFE_KEEP_MB": lambda: 2000,
    "SPANLIFE_MEMORY_MB": lambda: _memory_megabytes() / 2,  # the rest is for the work that users hold
}


def host_setting(name: str) -> float:
    if not (text := os.environ.get(name)):
        return DEFAULTS[name]()
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise InputError(f"{name} must be a number above zero, with no unit, and not {text!r}.")
