"""Decides which column plays which role. A name proposes, the content votes, and the user overrules both."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product

from spanlife.core.common import InputError
from spanlife.core.reading.tables.content import content, holds_amounts, holds_dates, lists_years
from spanlife.core.reading.tables.header_match import HINTED, WEAK, Role
from spanlife.core.reading.tables.row_log import some_values
from spanlife.core.reading.tables.table import EITHER, Table
from spanlife.core.reading.tables.vocabulary import ALL_ROLES, ID, LABELS, LATITUDE, LONGITUDE
from spanlife.core.reading.tables.words import fold, quoted
from spanlife.core.remarks import Choice, Doubt, Guess

_OFFERED = 8
# Under a header that names a quantity, so few readable numbers will do.
_SOME_NUMBERS = 0.3
# Of a column that may hold grades or statuses.
_MOST_CATEGORIES = 30
# What is left of a name's fit. Both put the column after every one that holds what it should.
_IF_EMPTY, _IF_CONTRADICTED = 0.1, 0.01


@dataclass(frozen=True)
class Columns:
    """The header that plays each role, by the role's name."""

    headers: dict[str, str]
    stated: Collection[str] = ()
    """The roles for which the user has named a column, or none."""
    rivals: dict[str, list[str]] = field(default_factory=dict)
    """Other columns that fit a role as well as the chosen one."""
    remarks: list[str] = field(default_factory=list)
    """On each guess that went into them."""

    def __contains__(self, role: Role) -> bool:
        return role.name in self.headers

    def __getitem__(self, role: Role) -> str:
        return self.headers[role.name]

    def __setitem__(self, role: Role, header: str | None) -> None:
        if header:
            self.headers[role.name] = header
        else:
            self.headers.pop(role.name, None)

    def get(self, *roles: Role) -> str | None:
        """Of the first of these roles that has a column."""
        return next((self[role] for role in roles if role in self), None)

    def pop(self, role: Role) -> str | None:
        return self.headers.pop(role.name, None)

    def is_open(self, *roles: Role) -> bool:
        """Whether these roles are still to be proposed: they have no column, and the user has not spoken of them."""
        return not any(role in self or role.name in self.stated for role in roles)

    def propose(self, role: Role, headers: Iterable[str | None]) -> None:
        """An open role takes the first of these."""
        if self.is_open(role):
            self[role] = next(iter(headers), None)

    def require(self, table: Table, *roles: Role) -> None:
        if missing := [role for role in roles if role not in self]:
            raise missing_column(table, *missing)

    def unused(self, table: Table) -> list[str]:
        used = {piece for header in self.headers.values() for piece in table.pieces(header)}
        return [header for header in table.headers if header not in used and not content(table, header).is_empty]

    def guesses(self, table: Table, *roles: Role) -> list[str]:
        """A guess for each of these roles that another column could play."""
        return [each for role in roles for each in rival_guess(table, role, self.get(role), self.rivals.get(role.name))]


def missing_column(table: Table, *roles: Role, nor: str = "") -> InputError:
    wanted = " or ".join(f"{role.label.lower()} (role {role.name!r})" for role in roles)
    crowded = [header for header in table.headers[:300] if roles[0].holds == "years" and lists_years(table, header)]
    advice = f" Cells of {crowded[0]!r} list several years: give each unit a row of its own." if crowded else ""
    offered = list_headers(table, roles[0])
    return InputError(f"No column was recognised as {wanted}{nor}. Choose it from: {offered}.{advice}")


def rival_guess(table: Table, role: Role, taken: str | None, rivals: Sequence[str] | None) -> list[Guess]:
    """Empty where there is no rival."""
    if not (taken and rivals):
        return []
    text = f"{taken!r} was taken as {role.label.lower()}, but {quoted(rivals, 3, ' or ')} could be too."
    choices = (table.column_choice(f"Use {rival!r}", **{role.name: rival}) for rival in rivals[:3])
    return [Guess(text, f"{role.name}-column", *choices, slot=table.slot)]


def role_choices(table: Table, headers: Iterable[str], *roles: Role) -> list[Choice]:
    """Each of these columns in each of these roles."""
    pairs = product(headers, roles)
    return [table.column_choice(f"{each!r} is the {role.label.lower()}", **{role.name: each}) for each, role in pairs]


def unused_guess(table: Table, as_read: str, headers: Sequence[str], role: Role, *others: Choice) -> Guess:
    """For a role that has no column, though these hold what it would. `as_read` says what was done without it."""
    text = f"{as_read}, though {quoted(headers, 3, ' or ')} could be the {role.label.lower()}."
    return Guess(text, f"{role.name}-column", *role_choices(table, headers[:3], role), *others, slot=table.slot)


def content_doubt(table: Table, role: Role, headers: Sequence[str], *others: Choice) -> Doubt:
    """For a role that no header names, and that went to the first of these columns."""
    text = f"No header names the {role.label.lower()}, so {headers[0]!r} was taken for it, by its content alone."
    return Doubt(text, f"{role.name}-by-content", *role_choices(table, headers, role), *others, slot=table.slot)


def list_headers(table: Table, role: Role | None = None) -> str:
    """The columns likeliest to play the role first, each with a few of its values."""

    def likelihood(header: str) -> tuple[float, float]:
        held = content(table, header)
        if held.is_empty or role is None:
            return -held.is_empty, 0
        coded = min(held.distinct - 1, 2) / 2 if held.distinct <= _MOST_CATEGORIES else 0.0
        share = {"years": held.years, "numbers": held.numbers, "id": held.unique, "": coded}
        return round(share[role.holds], 1), fit(table, role, header)

    offered = sorted(table.headers[:300], key=likelihood, reverse=True)[:_OFFERED]
    listed = "; ".join(f"{header[:40]!r} ({', '.join(some_values(table, header)) or 'empty'})" for header in offered)
    listed += f"; and {len(table.headers) - _OFFERED} more" if len(table.headers) > _OFFERED else ""
    others = quoted(name for name in table.layout.sheets if name != table.layout.sheet)
    return f"{listed}. Those are in {table.title!r}, and the file also has {others}" if others else listed


def column_named(table: Table, name: str, either: bool = False) -> str | None:
    """The header that the user means by `name`, which may also be a column's number, or several joined by +."""
    if name in table.cells:
        return name
    if name.isdecimal() and 1 <= int(name[:6]) <= len(table.headers):
        return table.headers[int(name) - 1]
    for header in table.headers:
        if fold(name) and fold(name) in map(fold, (header, *table.aliases[header])):
            return header
    written = table.pieces(name) if table.has(name) else name.split("+")
    if len(written) < 2:
        return None
    headers = []
    for piece in written:
        found = column_named(table, piece.strip())
        if found is None:
            return None
        headers.append(found)
    joint = EITHER if either else "+"
    return joint.join(headers)


def find_column(table: Table, name: str, role: Role | None = None) -> str:
    if header := column_named(table, name, either=bool(role and role.holds == "years")):
        return header
    raise InputError(f"The table has no column named {name!r}. Its columns: {list_headers(table, role)}.")


def stated_columns(table: Table) -> set[str]:
    """Those to which the user gave a role. A name or a place leaves its column free."""
    names = [name for role, name in table.options.columns.items() if name and role not in LABELS]
    return {piece for name in names for piece in table.pieces(column_named(table, name) or name)}


def assign_roles(table: Table, roles: Sequence[Role]) -> Columns:
    """The user's choices first, then the best fits. A column plays one role at most."""
    chosen = table.options.columns
    if unknown := set(chosen) - {role.name for role in ALL_ROLES}:
        own = ", ".join(role.name for role in roles)
        raise InputError(f"{min(unknown)!r} is not a column role. Roles here: {own}.")
    headers = {role.name: find_column(table, chosen[role.name], role) for role in roles if chosen.get(role.name)}
    taken = stated_columns(table)
    fits = [
        (score, role, header)
        for role in roles
        if role.name not in chosen
        for header in table.headers
        if header not in taken and (score := fit(table, role, header))
    ]
    rivals = {}
    for score, role, header in sorted(fits, key=lambda fit: -fit[0]):
        if role.name not in headers and header not in headers.values():
            headers[role.name] = header
            rivals[role.name] = [other for tie, same, other in fits if (tie, same) == (score, role)]
    free = {name: [other for other in others if other not in headers.values()] for name, others in rivals.items()}
    return Columns(headers, chosen, free)


def column_for(table: Table, role: Role) -> str | None:
    """With no other role to contend for it."""
    return assign_roles(table, [role]).get(role)


def name_fit(role: Role, aliases: Sequence[str]) -> float:
    """A column's own name outranks what the rows above and below call it."""
    return max((role.match(alias) * (0.9 if index else 1) for index, alias in enumerate(aliases)), default=0)


def fit(table: Table, role: Role, header: str) -> float:
    """A column whose content contradicts its name comes after every other, so that the refusal can quote it."""

    def score() -> float:
        named = name_fit(role, table.aliases[header])
        if not named:
            return HINTED if role.hints_at(header) and holds_dates(table, header) else 0.0
        held = content(table, header)
        if held.is_empty:
            return named * _IF_EMPTY
        if role.holds not in ("years", "numbers"):
            return named
        agrees = held.could_be_years if role.holds == "years" else held.numbers > _SOME_NUMBERS
        return named if agrees else named * _IF_CONTRADICTED

    return table.cached(("fit", role, header), score)


def size_columns(table: Table, used: Collection[str]) -> list[str]:
    """Those that could hold a length or an area: numbers that are no id, year or coordinate."""
    amounts = [header for header in table.headers if header not in used and holds_amounts(table, header)]
    coordinate = f"{LONGITUDE}|{LATITUDE}"
    return [header for header in amounts if ID.match(header) <= WEAK and not re.fullmatch(coordinate, fold(header))]
