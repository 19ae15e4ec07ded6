"""Runs the command that the arguments name."""

import io
import os
import sys
from collections.abc import Sequence

from spanlife.dashboard.cli.arguments import COMMANDS, parser
from spanlife.dashboard.findings import escape


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 2 for bad input, and with --strict 3 for an open doubt."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The matrices are small, and threads for them only take cores from other users.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = parser().parse_args(argv)

    # Imported late, so that --help and the server's start do not wait for the numerics.
    from spanlife.core.common import InputError

    try:
        if arguments.command is None:
            from spanlife.dashboard.server.launch import serve

            serve(arguments)
            return 0
        if arguments.command == "store":
            from spanlife.dashboard.cli.store import run_store_command

            print(run_store_command(arguments))
            return 0
        if arguments.command == "report":
            from spanlife.dashboard.cli.report import write_report

            printed, in_doubt = write_report(arguments)
        else:
            from spanlife.dashboard.cli.commands import run

            printed, in_doubt = run(COMMANDS[arguments.command], arguments)
        print(printed)
        return 3 if in_doubt and arguments.strict else 0
    except InputError as error:
        print(f"spanlife: {escape.terminal(str(error))}", file=sys.stderr)
        if arguments.command != "describe" and getattr(arguments, "files", None):
            print("`spanlife describe FILE` shows how a file is read.", file=sys.stderr)
        return 2
    except MemoryError:
        print("spanlife: This machine ran out of memory. Give fewer rows or columns.", file=sys.stderr)
        return 2
    except BrokenPipeError:
        sys.stderr.close()
    return 0
