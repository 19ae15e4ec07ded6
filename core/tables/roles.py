"""Decides which column plays which role, from the headers and the user's choices."""

from collections.abc import Sequence
from dataclasses import dataclass

from spanlife.core.common import InputError
from spanlife.core.tables.numbers import holds_numbers
from spanlife.core.tables.table import Table
from spanlife.core.tables.vocabulary import ALL_ROLES, Role
from spanlife.core.tables.words import fold


@dataclass(frozen=True)
class Columns:
    """The header that plays each role, by the role's name."""

    headers: dict[str, str]
    rivals: dict[str, tuple[str, ...]]
    """Other columns whose names fit a role as well as the chosen one's."""

    def __contains__(self, role: Role) -> bool:
        return role.name in self.headers

    def __getitem__(self, role: Role) -> str:
        return self.headers[role.name]

    def get(self, role: Role) -> str | None:
        return self.headers.get(role.name)

    def require(self, table: Table, *roles: Role) -> None:
        if missing := [role for role in roles if role not in self]:
            wanted = " or ".join(f"{role.label.lower()} (role {role.name!r})" for role in missing)
            raise InputError(f"No column was recognised as {wanted}. Choose it from: {list_headers(table)}.")

    def unused(self, table: Table) -> list[str]:
        return [header for header in table.headers if header not in self.headers.values() and any(table.sample(header))]

    def overlooked(self, table: Table, *roles: Role) -> list[str]:
        """A warning if one of these optional roles is empty while a column of numbers is left over."""
        empty = [role.label.lower() for role in roles if role not in self and role.name not in table.options.columns]
        spare = [header for header in self.unused(table) if holds_numbers(table, header)]
        if not (empty and spare):
            return []
        return [
            f"Not used: {', '.join(map(repr, spare[:4]))}. If that is the {' or the '.join(empty)}, choose it as "
            "such: the result depends on it."
        ]

    def doubts(self, *roles: Role) -> list[str]:
        """A warning for each of these roles that another column could play."""
        return [
            f"{self[role]!r} was taken as {role.label.lower()}, but {self.rivals[role.name][0]!r} could be too. "
            "Choose the column if that is wrong."
            for role in roles
            if self.rivals.get(role.name)
        ]


def list_headers(table: Table) -> str:
    return ", ".join(header[:40] for header in table.headers[:20]) + (", …" if len(table.headers) > 20 else "")


def find_column(table: Table, name: str) -> str:
    """The header that the user means by `name`, which may also be a column's number."""
    if name in table.cells:
        return name
    for header in table.headers:
        if fold(name) and fold(name) in map(fold, (header, *table.aliases[header])):
            return header
    if name.isdecimal() and 1 <= int(name[:6]) <= len(table.headers):
        return table.headers[int(name) - 1]
    raise InputError(f"The table has no column named {name!r}. Its columns: {list_headers(table)}.")


def assign_roles(table: Table, roles: Sequence[Role]) -> Columns:
    """The user's choices first, then the best-fitting names. A column plays one role at most."""
    chosen = table.options.columns
    if unknown := set(chosen) - {role.name for role in ALL_ROLES}:
        raise InputError(
            f"{min(unknown)!r} is not a column role. Roles here: {', '.join(role.name for role in roles)}."
        )
    headers = {role.name: find_column(table, chosen[role.name]) for role in roles if chosen.get(role.name)}
    fits = [
        (score, role, header)
        for role in roles
        if role.name not in chosen
        for header in table.headers
        if (score := _fit(role, table.aliases[header]))
    ]
    rivals = {}
    for score, role, header in sorted(fits, key=lambda fit: -fit[0]):
        if role.name not in headers and header not in headers.values():
            headers[role.name] = header
            rivals[role.name] = [other for tie, same, other in fits if (tie, same) == (score, role)]
    free = {name: tuple(other for other in others if other not in headers.values()) for name, others in rivals.items()}
    return Columns(headers, free)


def _fit(role: Role, aliases: tuple[str, ...]) -> float:
    """A column's own name outranks what the rows above and below call it."""
    return max((role.match(alias) * (0.9 if index else 1) for index, alias in enumerate(aliases)), default=0)
