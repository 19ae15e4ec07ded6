"""The server's log of sign-ins, shares and faults. It holds no user's data: people appear by a digest alone."""

import logging
import sys
import traceback

LOG = logging.getLogger("spanlife")
SHOWN_DIGITS = 12
"""Of an owner's digest, here and in `spanlife store list`."""


def start_log() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("%(asctime)s spanlife %(levelname)s %(message)s"))
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    LOG.propagate = False


def record(event: str, owner: str) -> None:
    LOG.info("%s user=%s", event, owner[:SHOWN_DIGITS])


def record_fault(what: str, error: BaseException) -> None:
    """An exception's message may quote a user's data, so only its type and its place are logged."""
    cause = error.strerror if isinstance(error, OSError) else ""
    place = "".join(traceback.format_tb(error.__traceback__))
    LOG.error("%s: %s %s\n%s", what, type(error).__name__, cause or "", place)
