"""Declares an option once. Its flag, its Python keyword and its control all follow from the declaration.

horizon: int = option(20, "Years ahead", flag="--horizon N", ge=1, le=100)
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import Field
from pydantic.fields import FieldInfo

from spanlife.core.common import Settings


@dataclass(frozen=True)
class Option:
    """What users are told of an option. Its type, default and limits are those of its field."""

    label: str
    unit: str = ""
    """Starts with % for a share that pages show in percent."""
    help: str = ""
    flag: str = ""
    """With the form of its value, as in `--horizon N`. Two fields with one flag are the ends of a span of years."""
    unset: str = ""
    """What holds while it has no value."""
    step: float | None = None
    names: Mapping[Any, str] | None = None
    """What pages call each choice."""

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def is_percent(self) -> bool:
        return self.unit.startswith("%")


def option(
    default: Any,
    label: str,
    *,
    unit: str = "",
    help: str = "",
    flag: str = "",
    unset: str = "",
    step: float | None = None,
    names: Mapping[Any, str] | None = None,
    **limits: Any,
) -> Any:
    """A field of `Settings`. The default is `...` where there is none, and `dict` for an empty one."""
    field = Field(default_factory=dict, **limits) if default is dict else Field(default, **limits)
    field.metadata.append(Option(label, unit, help, flag, unset, step, names))
    return field


@dataclass(frozen=True)
class Declared:
    """An option, with what its field says of it."""

    path: tuple[str, ...]
    option: Option
    field: FieldInfo

    @property
    def type(self) -> Any:
        return _bare(self.field.annotation)[0]

    @property
    def choices(self) -> tuple[Any, ...]:
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    @property
    def limits(self) -> dict[str, float]:
        """By pydantic's names: ge, gt, le and lt."""
        marks = [*_bare(self.field.annotation)[1], *self.field.metadata]
        return {name: getattr(mark, name) for mark in marks for name in ("ge", "gt", "le", "lt") if hasattr(mark, name)}


def _bare(annotation: Any) -> tuple[Any, list[Any]]:
    """A type without its `| None`, and the limits that it is annotated with."""
    if get_origin(annotation) in (Union, UnionType):
        return _bare(next(each for each in get_args(annotation) if each is not NoneType))
    if get_origin(annotation) is Annotated:
        inner, *marks = get_args(annotation)
        return inner, [limit for mark in marks for limit in getattr(mark, "metadata", [mark])]
    return annotation, []


def nested_settings(field: FieldInfo) -> type[Settings] | None:
    inner = _bare(field.annotation)[0]
    return inner if get_origin(inner) is None and isinstance(inner, type) and issubclass(inner, Settings) else None


def declared_in(model: type[Settings], within: tuple[str, ...] = ()) -> Iterator[Declared]:
    """Every option of these settings, and of those nested in them."""
    for name, field in model.model_fields.items():
        path = (*within, name)
        for mark in field.metadata:
            if isinstance(mark, Option):
                yield Declared(path, mark, field)
        if inner := nested_settings(field):
            yield from declared_in(inner, path)


_KNOWN: dict[type[Settings], dict[tuple[str, ...], Declared]] = {}


def declaration(model: type[Settings], path: Sequence[str]) -> Declared | None:
    if model not in _KNOWN:
        _KNOWN[model] = {each.path: each for each in declared_in(model)}
    return _KNOWN[model].get(tuple(path))
