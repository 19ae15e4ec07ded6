"""The command line's grammar. Each analysis brings its own commands."""

import argparse
from importlib.metadata import version
from typing import Any

from spanlife.dashboard.catalogue import ANALYSES
from spanlife.dashboard.contract import Command, CommandModule


def _describe() -> CommandModule:
    from spanlife.dashboard.your_data import command

    return command


COMMANDS = {command.name: command for analysis in ANALYSES.values() for command in analysis.commands}
COMMANDS["describe"] = Command("describe", "How a file is read: its columns, values and rows.", _describe)
_BY_SHAPE = {"switch": {"action": "store_true"}, "one": {}, "repeated": {"action": "append"}, "several": {"nargs": "+"}}


class _CommandParser(argparse.ArgumentParser):
    """Loads a command's options only once that command is named."""

    waiting: Command | None = None

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self.waiting:
            _add_own_options(self, self.waiting)
            self.waiting = None
        return super().parse_known_args(args, namespace)


def _add_own_options(parser: argparse.ArgumentParser, command: Command) -> None:
    """The parser only gathers words. Each flag checks its own value, as it does one that is given in Python."""
    if command.takes.startswith("case"):
        parser.add_argument("case", metavar="CASE.toml")
    if command.takes == "case and files":
        parser.add_argument("files", nargs="*", metavar="FILE", help="the record or the trucks, in place of the case's")
    elif command.takes != "case":
        count = "+" if command.takes == "files" else "*"
        parser.add_argument("files", nargs=count, metavar="FILE", help="several are read as one")
    for flag in command.load().FLAGS:
        arguments: dict[str, Any] = {"help": flag.help.replace("%", "%%"), **_BY_SHAPE[flag.shape]}
        if flag.shape != "switch":
            arguments |= {"metavar": flag.metavar, "choices": [str(choice) for choice in flag.choices] or None}
        parser.add_argument(flag.name, **arguments)


def _add_common_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument("--strict", action="store_true", help="exit with status 3 where a doubt is open")
    command.add_argument("--accept", action="append", default=[], metavar="DOUBT", help="keep that reading as it is")


def _add_store_actions(store: argparse.ArgumentParser) -> None:
    actions = store.add_subparsers(dest="action", metavar="ACTION", required=True)

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        action.add_argument("folder", metavar="FOLDER")
        return action

    add("list", "Whose work it holds, and how much.")
    add("backup", "Copy it into one file, while the servers run.").add_argument("file", metavar="BACKUP.zip")
    add("restore", "Unpack a backup into an empty folder.").add_argument("file", metavar="BACKUP.zip")
    remove = add("remove", "Remove one user's draft, studies and links.")
    remove.add_argument("who", metavar="WHO", help="an address, or a user as `list` shows them")
    remove.add_argument("--yes", action="store_true", help="without it, only show what would go")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("spanlife", description="With no command, starts the dashboard.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"spanlife {version('spanlife')}")
    top.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    top.add_argument("--port", type=int, default=8501, help="(default: %(default)s)")
    top.add_argument("--base-path", default="", metavar="PATH", help="serve under this sub-path")
    top.add_argument("--secrets", metavar="FILE", help="require sign-in, as set up in this TOML file")
    top.add_argument(
        "--store", metavar="FOLDER", help="keep work there, so that it survives a restart and can be shared"
    )
    top.add_argument("--no-browser", action="store_true", help="do not open the dashboard in a browser")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", parser_class=_CommandParser)

    def add(name: str, purpose: str) -> _CommandParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        _add_common_options(added)
        return added

    for command in COMMANDS.values():
        add(command.name, command.purpose).waiting = command
    report = add("report", "The report of a saved study.")
    report.add_argument("study", metavar="STUDY")
    report.add_argument("--out", required=True, metavar="FILE.html")
    report.add_argument("--workbook", metavar="FILE.xlsx", help="also write every table")
    report.add_argument("--full", action=argparse.BooleanOptionalAction, help="every tab (default: as the study says)")
    purpose = "List a store, back it up, restore it, or remove a leaver's work."
    _add_store_actions(commands.add_parser("store", help=purpose, description=purpose))
    return top
