"""Finds a ledger's columns by their names, checked against what they hold."""

from dataclasses import replace

from spanlife.core.tables import vocabulary as role
from spanlife.core.tables.numbers import holds_numbers
from spanlife.core.tables.roles import Columns, assign_roles
from spanlife.core.tables.table import Table
from spanlife.core.tables.years import Cell, read_years, year_share

LEDGER_ROLES = (role.BUILT, role.REMOVED, role.ID, role.STATUS, role.REASON, role.COST, role.COUNT)
EDITION_ROLES = (role.REMOVED_BY, role.OBSERVED_FROM, role.OBSERVED_TO)


def ledger_columns(table: Table) -> tuple[Columns, list[str]]:
    """The columns, and a warning for each guess."""
    chosen, columns = table.options.columns, _by_name(table)
    if table.layout.is_nbi and "status" not in chosen:
        columns.headers.pop("status", None)  # there it rates the condition
    guessed = {} if role.BUILT in columns or "built" in chosen else _guess_by_content(table, columns)
    columns.headers.update(guessed)
    warnings = columns.doubts(role.BUILT, role.REMOVED)
    if guessed:
        named = ", ".join(f"{header!r} as {name}" for name, header in guessed.items())
        warnings.append(f"No header names the year built, so columns were taken by their content: {named}. Check this.")
    if role.COUNT in columns and "count" not in chosen:
        header = columns[role.COUNT]
        # Beside an id, a quantity is as likely to be metres or spans as a number of assets.
        if role.ID in columns or not holds_numbers(table, header):
            del columns.headers["count"]
            if holds_numbers(table, header):
                warnings.append(
                    f"Each row counts as one asset. If {header!r} is a number of assets, choose it as that."
                )
        else:
            warnings.append(f"Each row counts as the number of assets in {header!r}.")
    return columns, warnings


def no_removal_column(table: Table, columns: Columns) -> str:
    years = [repr(header) for header in columns.unused(table)[:60] if year_share(table, header)[0] > 0.9]
    hint = f" Other columns of years: {', '.join(years[:4])}." if years else ""
    return f"No column was recognised as the year removed. If the file has one, choose it.{hint}"


def _by_name(table: Table) -> Columns:
    """Of a yes-or-no "Removed" and a "Year removed", the first is the status."""
    roles, chosen = (*LEDGER_ROLES, *EDITION_ROLES), table.options.columns
    columns = assign_roles(table, roles)
    flag = columns.get(role.REMOVED)
    dated = [name for name in table.headers if name != flag and role.REMOVED.match(name) and _has_years(table, name)]
    if not (flag and dated) or "removed" in chosen or _has_years(table, flag):
        return columns
    better = {"status": columns.get(role.STATUS) or flag} | chosen | {"removed": max(dated, key=role.REMOVED.match)}
    return assign_roles(replace(table, options=table.options.model_copy(update={"columns": better})), roles)


def _has_years(table: Table, header: str) -> bool:
    return bool((read_years(table, header).kinds == Cell.YEAR).any())


def _guess_by_content(table: Table, columns: Columns) -> dict[str, str]:
    free = [header for header in table.headers[:200] if header not in columns.headers.values()]
    shares = {header: year_share(table, header) for header in free}
    years = sorted((header for header in free if shares[header][0] > 0.9), key=lambda header: -shares[header][1])
    headless = not table.layout.header_row
    if not years or shares[years[0]][1] < 0.5 or len(years) > 1 + headless:
        return {}
    guessed = {"built": years[0]}
    if len(years) == 2 and role.REMOVED not in columns:
        if shares[years[1]][1] > 0.95:
            return {}
        guessed["removed"] = years[1]
    if headless and role.ID not in columns and free[0] not in years:
        sample = table.sample(free[0])
        if len(set(sample)) > 0.95 * len(sample):
            guessed["id"] = free[0]
    return guessed
