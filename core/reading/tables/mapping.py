"""A file's mapping: how it is to be read, as plain data. What it leaves open is proposed; what it states is obeyed."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.core.reading.tables.merged import Merged
from spanlife.core.reading.tables.vocabulary import ALL_ROLES


def _separator_called(name: object) -> object:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(name, name) if isinstance(name, str) else name


Separator = Annotated[str, Field(min_length=1, max_length=1), BeforeValidator(_separator_called)]


class ReadOptions(Settings):
    """What the user has stated of one file."""

    sheet: str | None = None
    """A workbook's sheet, a zip's file or a layer."""
    encoding: str | None = option(None, "Encoding", flag="--encoding NAME")
    header_row: int | None = option(
        None, "Header row", flag="--header-row N", help="Counted from 1. 0 says that there is none.", ge=0
    )
    decimal: Literal[".", ","] | None = option(None, "Decimal mark", flag="--decimal MARK")
    columns: dict[str, str] = option(
        dict,
        "Columns",
        flag="--column ROLE=HEADER",
        help="A column's role, by its header or its number. A+B joins two, and an empty header means none.",
    )
    sheets: tuple[str, ...] = option(
        (), "Sheets", flag="--sheet NAME", help="A sheet, a layer or a file in a zip. Several are read as one table."
    )
    sheet_columns: dict[str, dict[str, str]] = Field(default_factory=dict)
    """`columns`, for one sheet only."""
    separator: Separator | None = option(
        None, "Separator", flag="--separator MARK", help="One character, tab or space."
    )
    where: dict[str, tuple[str, ...]] = option(
        dict, "Keep only some rows", flag="--where HEADER=VALUE", help="Values of one header are alternatives."
    )
    means: dict[str, str] = option(
        dict,
        "Meanings",
        flag="--means VALUE=MEANING",
        help="What a status, grade, flag or code stands for, such as RE=removed.",
    )
    two_digit_from: int | None = option(
        None, "Two-digit years start in", flag="--two-digit-from YEAR", unset="Set them aside", ge=1000, le=2200
    )
    """A year of two digits lies in the hundred years from this one. Otherwise its row is set aside."""
    merged: Merged | None = option(
        None,
        "A merged cell holds for",
        names={"repeat": "All its rows", "blank": "Its first row"},
        flag="--merged",
        help="Whether a cell that is merged down several rows holds for each of them.",
    )
    kind: str | None = option(None, "Kind of file")
    units: dict[str, str] = option(dict, "Units", flag="--unit ROLE=UNIT", help="Such as time=ms or stress=MPa.")
    column_means: dict[str, dict[str, str]] = Field(default_factory=dict)
    """`means`, for one column only, by its header."""

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        """Each is spelt as its role has it."""
        spelt = {}
        for name, unit in units.items():
            known = {each.lower(): each for role in ALL_ROLES if role.name == name for each in role.units}
            if unit.lower() not in known:
                raise ValueError(f"{unit!r} is no unit of {name!r}. Its units: {', '.join(known.values()) or 'none'}")
            spelt[name] = known[unit.lower()]
        return spelt

    @property
    def chosen_sheets(self) -> tuple[str, ...]:
        return self.sheets or ((self.sheet,) if self.sheet else ())
