"""The terms on which each account is depreciated, read from a table with a row for each."""

import re

import numpy as np
from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.numbers import read_number, read_numbers
from spanlife.core.tables.roles import assign_roles
from spanlife.core.tables.sieve import Sieve
from spanlife.core.tables.table import Table
from spanlife.core.tables.words import narrow, says_none
from spanlife.core.tables.years import read_years

TERMS_ROLES = (role.ACCOUNT, role.CURVE, role.AVERAGE_LIFE, role.NET_SALVAGE, role.BOOK_RESERVE, role.FINAL_YEAR)


class AccountTerms(Settings):
    curve: str | None = Field(None, max_length=200)
    """Such as `R3-55`, or the name of a fitted family. By default the closest Iowa curve."""
    net_salvage: float = 0
    book_reserve: float | None = None
    final_year: int | None = None


def _salvage(sieve: Sieve, header: str) -> tuple[np.ndarray, str]:
    """As shares, with the unit that was read. Filings write a negative figure in brackets."""
    table = sieve.table
    bare = table.map(
        header,
        lambda cell: read_number(
            re.sub(r"^\((.*)\)$", r"-\1", narrow(cell).replace("%", "").strip()).replace(",", ".")
        ),
    )
    marked = re.search(r"(?i)%|percent|pct", " ".join([*table.aliases[header], header, *table.distinct(header)[0]]))
    largest = np.nanmax(np.abs(bare), initial=0)
    in_percent = bool(marked) or largest > 2
    if not marked and largest:
        sieve.note(
            f"{header!r} names no unit. By its size, it is read as {'percent' if in_percent else 'a share'} of cost."
        )
    return (bare / 100, "%") if in_percent else (bare, "share")


def read_terms(table: Table) -> tuple[dict[str, AccountTerms], tuple[str, ...]]:
    """By account, with the remarks. A cell that cannot be read is an error, since a default would pass for it."""
    columns, sieve = assign_roles(table, TERMS_ROLES), Sieve(table)
    columns.require(table, role.ACCOUNT)
    values, unit = {}, None
    for part in TERMS_ROLES[2:]:
        if header := columns.get(part):
            if part is role.NET_SALVAGE:
                values[part.name], unit = _salvage(sieve, header)
            else:
                values[part.name] = (
                    read_years(table, header).values if part is role.FINAL_YEAR else read_numbers(sieve, header)
                )
            for faulty in sieve.listed(np.isnan(values[part.name]) & ~table.map(header, says_none, bool), "", header)[
                :1
            ]:
                raise InputError(
                    f"In row {faulty.row} of the terms, {header!r} is {faulty.value!r}, which cannot be read."
                )
    if spare := columns.unused(table):
        sieve.warnings.append(f"Not used from the terms: {', '.join(map(repr, spare[:8]))}.")
    names = table.text(columns[role.ACCOUNT]).to_pylist()
    curves = table.text(columns[role.CURVE]).to_pylist() if role.CURVE in columns else [""] * len(names)
    terms = {}
    for row, (name, curve) in enumerate(zip(names, curves, strict=True)):
        if name in terms:
            raise InputError(f"The terms list the account {name!r} twice.")
        given = {key: float(column[row]) for key, column in values.items() if np.isfinite(column[row])}
        if (life := given.pop("average_life", None)) and re.fullmatch(r"(?i)[LSRO]-?[\d.]+|SQ(UARE)?", curve):
            curve = f"{curve}-{life:g}"
        terms[name] = AccountTerms.parse(given | {"curve": curve or None})
    return terms, sieve.finish(columns.headers, {"net_salvage": unit})[1]
