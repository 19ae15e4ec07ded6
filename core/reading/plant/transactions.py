"""What a plant ledger's transactions mean."""

import re

import numpy as np

from spanlife.core.common import InputError, Ints, plural
from spanlife.core.plant import entries
from spanlife.core.plant.entries import ENTRY_KINDS
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import holds_amounts
from spanlife.core.reading.tables.numbers import numbers_in
from spanlife.core.reading.tables.roles import assign_roles, find_column
from spanlife.core.reading.tables.row_log import Listed, RowLog
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.words import fold, quoted
from spanlife.core.remarks import Note, together

UNKNOWN = -1
MEANING_NAMES = {kind: name for name, kind in ENTRY_KINDS.items()}
_PLAIN = "(?:regular|normal|ordinary|routine|plant|gross)?"
_WORDS = {
    entries.ADDITION: rf"{_PLAIN}add(?:itions?|ed)?{_PLAIN}|install(?:ed|ations?)|placements?"
    r"|取得|増加|新設|취득|증가|zugange?|ajouts?|acquisitions?",
    entries.RETIREMENT: rf"{_PLAIN}retire(?:ments?|d)?{_PLAIN}|ret|disposals?|除却|廃棄|폐기|제각|처분|abgange?"
    r"|retraits?|misehorsservice|miseaurebut",
    entries.BALANCE: r"(?:closing|ending)?bal(?:ances?)?|(?:期末)?残高|(?:기말)?잔액|(?:end)?bestand|saldo|solde",
    entries.OPENING: r"(?:opening|beginning)bal(?:ances?)?|opening|balance(?:brought)?forward|期首残高"
    r"|기초잔액|anfangsbestand|soldeinitial",
    entries.TRANSFER: r"transfer(?:s|red|ts?)?|adjustments?|振替|대체|umbuchung(?:en)?",
    entries.TRANSFER_IN: r"transfer(?:s|red)?in|振替受入",
    entries.TRANSFER_OUT: r"transfer(?:s|red)?out|振替払出",
    entries.SALE: r"sales?|sold|売却|매각|verkaufe?|ventes?|cessions?",
}
_PHRASES = {
    entries.IGNORED: "salvage|costofremoval|removalcost",
    entries.REVERSAL: "revers.*retire|retire.*revers",
    entries.OUTLIER: "retire|除却|폐기|abgang",
}
_STEMS = {
    entries.OPENING: "opening|beginning|startof|^boy|期首|기초|anfang",
    entries.BALANCE: "balance|inservice|endofyear|yearend|^eoy|残高|잔액|bestand|solde",
    entries.TRANSFER: "transfer|adjust|振替|umbuch",
    entries.RETIREMENT: "retire|除却|폐기|abgang",
    entries.ADDITION: "addition|取得|취득|zugang",
}
_DERIVED = "ratio|rate|percent|cumul|average|simul|reserve|deprec|salvage|removal|累計|率"
_MOST_ASKED = 6
_OFFERED = ("addition", "retirement", "transfer", "balance", "outlier", "ignore")
# Fewer balances may climb by chance.
_FEWEST_STEPS = 8
# Of the steps of a running balance.
_STEADILY = 0.85


def transaction_kind(cell: str) -> int:
    """By its word alone."""
    return next((kind for kind, words in _WORDS.items() if re.fullmatch(words, fold(cell))), UNKNOWN)


def transaction_columns(table: Table) -> dict[str, int]:
    """In a wide ledger, each kind of transaction has a column of its own."""
    given = {value: ENTRY_KINDS.get(meaning, UNKNOWN) for value, meaning in table.options.means.items()}
    kinds = {header: given.get(header, transaction_kind(header.partition("(")[0])) for header in table.headers[:300]}
    if stated := table.options.columns.get("amount"):
        kinds = {header: kinds.get(header, UNKNOWN) for header in table.pieces(find_column(table, stated))}
    if _lists_each_date_once(table):
        for header in [header for header, kind in kinds.items() if kind == UNKNOWN and holds_amounts(table, header)]:
            kind = next((kind for kind, stems in _STEMS.items() if re.search(stems, fold(header))), UNKNOWN)
            kinds[header] = UNKNOWN if kind in kinds.values() or re.search(_DERIVED, fold(header)) else kind
    return {header: kind for header, kind in kinds.items() if kind not in (UNKNOWN, entries.IGNORED)}


def _lists_each_date_once(table: Table) -> bool:
    """As books do, and a list of assets does not."""
    keys = assign_roles(table, (role.ACCOUNT, role.VINTAGE, role.YEAR)).headers
    rows = list(zip(*(table.sample(header, 5000) for header in keys.values()), strict=True))
    return bool(keys.keys() - {"account"}) and len(set(rows)) == len(rows)


def ask_about_running_totals(log: RowLog, header: str, spare: list[str]) -> None:
    """What survives of each vintage goes up and down. A balance that climbs year after year is the account's."""
    table = log.table
    steps = np.diff(numbers_in(table, header))
    others = [other for other in spare if holds_amounts(table, other)]
    if len(steps) < _FEWEST_STEPS or not others or max((steps > 0).mean(), (steps < 0).mean()) < _STEADILY:
        return
    choices = []
    for other in others[:3]:
        both = table.meaning_choice("", [other], "addition"), table.meaning_choice("", [header], "balance")
        choices.append(together(f"{other!r} holds each year's additions", both))
    text = f"{header!r} is read as what survives of each vintage, and summed. It climbs as a running balance does."
    log.doubt(text, "running-balance", *choices)


def kinds_as_read(table: Table, header: str) -> dict[str, int]:
    """For each value in the column: the user's meaning, or its word's, or that of a word within it."""
    given = {key: ENTRY_KINDS[meaning] for key, meaning in table.meanings(header, ENTRY_KINDS).items()}

    def kind(cell: str) -> int:
        if (found := given.get(label_key(cell), transaction_kind(cell))) != UNKNOWN:
            return found
        return next((kind for kind, words in _PHRASES.items() if re.search(words, fold(cell))), UNKNOWN)

    return {cell: kind(cell) for cell in table.distinct(header)[0]}


def read_kinds(log: RowLog, header: str) -> Ints:
    """A value that is not understood is a doubt, however few its rows: one of them can hold most of the money."""
    table, found, given = log.table, kinds_as_read(log.table, header), log.table.meanings(header, ENTRY_KINDS)
    kinds = table.map(header, found.__getitem__, int)
    unknown = [cell for cell, kind in found.items() if kind == UNKNOWN]
    if len(unknown) == len(found):
        advice = f"Say what each means, on the page or as --means {unknown[0][:30]}=addition."
        raise InputError(f"No transaction in {header!r} is understood: {quoted(unknown, 12)}. {advice}")
    for cell in unknown[:_MOST_ASKED]:
        if count := int((table.mask(header, cell.__eq__) & log.keep).sum()):
            text = f"The transaction {cell!r} is not understood, and is left out ({plural(count, 'row')})."
            log.doubt(text, f"code-{cell}", *(table.meaning_choice(each.title(), [cell], each) for each in _OFFERED))
    for cell in [cell for cell, kind in found.items() if kind == entries.OUTLIER and label_key(cell) not in given]:
        text = f"{cell!r} is taken off the books, but does not count towards the life."
        log.guess(text, f"code-{cell}", table.meaning_choice("Count it as a retirement", [cell], "retirement"))
    if coded := [f"{cell!r} as {MEANING_NAMES[kind]}" for cell, kind in found.items() if label_key(cell) in given]:
        log.note(f"The transactions were read as you said: {', '.join(coded[:20])}.")
    log.reject(kinds == UNKNOWN, Listed("the transaction is not understood"), header)
    log.reject(kinds == entries.IGNORED, Note("the transaction does not change the plant's cost"), header)
    return kinds
