"""`spanlife store`."""

import datetime
from argparse import Namespace
from pathlib import Path

from spanlife.core.common import InputError, plural
from spanlife.dashboard.events import SHOWN_DIGITS
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study import store_admin
from spanlife.dashboard.study.store import Store


def _line(holding: store_admin.Holding) -> str:
    changed = datetime.datetime.fromtimestamp(holding.changed)
    return escape.terminal(
        f"{holding.owner[:SHOWN_DIGITS]}  {holding.studies:7}  {holding.links:5}  {holding.size / 2**20:8.1f}  "
        f"{changed:%Y-%m-%d %H:%M}  {holding.account or '(no address)'}"
    )


def _done(store: Store, arguments: Namespace) -> str:
    if arguments.action == "restore":
        return f"Restored {plural(store_admin.restore(store, Path(arguments.file)), 'file')}."
    if not store.folder.is_dir():
        raise InputError(f"{store.folder} is no folder.")
    if arguments.action == "backup":
        return f"Backed up {plural(store_admin.back_up(store, Path(arguments.file)), 'file')}."
    header = f"{'user':{SHOWN_DIGITS}}  studies  links        MB  last change       address"
    if arguments.action == "list":
        return "\n".join([header, *map(_line, store_admin.holdings(store))])
    holding = store_admin.holding_of(store, arguments.who)
    if arguments.yes:
        store_admin.remove_owner(store, holding.owner)
    ending = "This work and its links are removed." if arguments.yes else "Nothing was removed. Add --yes to remove it."
    return "\n".join([header, _line(holding), ending])


def run_store_command(arguments: Namespace) -> str:
    try:
        return _done(Store(Path(arguments.folder)), arguments)
    except OSError as error:
        raise InputError(f"{error.filename or arguments.folder}: {error.strerror or 'it is locked'}.") from None
