"""A command's options, as they follow from their declarations. The command line and the Python API both use these."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import ConfigDict, TypeAdapter, ValidationError

from spanlife.core.common import InputError, Settings, describe_fault
from spanlife.core.options import Declared, declared_in
from spanlife.core.remarks import Change, apply_change
from spanlife.dashboard.commands.values import listed, pairs, plain, span_of_years
from spanlife.dashboard.study.contents import Study

Given = Mapping[str, Any]
"""Checked values by keyword, of the options that the user gave."""
Shape = Literal["switch", "one", "repeated", "several"]
_SPAN = "FIRST-LAST"
_NUMBERS_AS_TEXT = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Flag:
    usage: str
    """Such as `--horizon N`."""
    help: str
    check: Callable[[Any], Any]
    """From what was typed, or given in Python, to the value that a study keeps. Raises `InputError`."""
    shape: Shape = "one"
    choices: tuple[Any, ...] = ()
    section: str = ""
    """Where the study keeps it. With none, the command puts it there itself."""
    paths: tuple[tuple[str, ...], ...] = ()
    """One, or those of a span's two ends."""

    @property
    def name(self) -> str:
        return self.usage.partition(" ")[0]

    @property
    def metavar(self) -> str | None:
        return self.usage.partition(" ")[2].removesuffix(" ...") or None

    @property
    def keyword(self) -> str:
        return self.name.removeprefix("--").replace("-", "_")


def flags_of(model: type[Settings], section: str, *only: str, within: tuple[str, ...] = ()) -> list[Flag]:
    """The flags that these settings declare; or `only` those named. `within` is the settings' path in the section."""
    flags: dict[str, Flag] = {}
    for declared in declared_in(model, within):
        usage = declared.option.flag
        if not usage or (only and usage.partition(" ")[0] not in only):
            continue
        if usage in flags and usage.endswith(_SPAN):
            first = flags[usage]
            check = partial(_both_ends, first.check)
            flags[usage] = replace(first, check=check, paths=(*first.paths, declared.path))
        elif usage not in flags:
            check = partial(_checked, declared)
            flags[usage] = Flag(
                usage, _help(declared), check, _shape(declared), declared.choices, section, (declared.path,)
            )
    return list(flags.values())


def _shape(declared: Declared) -> Shape:
    if declared.type is bool:
        return "switch"
    if declared.option.flag.endswith(" ..."):
        return "several"
    is_many = get_origin(declared.type) in (tuple, dict)
    return "repeated" if is_many and "," not in declared.option.flag else "one"


def _help(declared: Declared) -> str:
    option, default = declared.option, declared.field.default
    title = option.label if option.is_percent else option.caption
    if option.flag.endswith(_SPAN) and option.help:
        title = ""
    sentences = [f"{title}." if title else "", option.help]
    if option.is_percent:
        sentences.append("As a share, such as 0.05.")
    if default and isinstance(default, str | int | float):
        sentences.append(f"Default: {default}.")
    elif option.unset and default is None:
        sentences.append(f"Default: {option.unset}.")
    return " ".join(filter(None, sentences))


def _checked(declared: Declared, value: Any) -> Any:
    kind, value = declared.type, plain(value)
    if hasattr(kind, "from_text"):
        return kind.from_text(str(value)).model_dump()
    if get_origin(kind) is dict:
        value = _by_name(pairs(value), keeps_all=get_origin(get_args(kind)[1]) is tuple)
    elif get_origin(kind) is tuple:
        value = listed(value, by_commas="," in declared.option.flag)
    elif declared.choices:
        value = next((choice for choice in declared.choices if str(choice) == str(value)), value)
    limited: Any = Annotated[declared.field.annotation, *declared.field.metadata]
    adapter: TypeAdapter[Any] = TypeAdapter(limited, config=_NUMBERS_AS_TEXT)
    try:
        return adapter.dump_python(adapter.validate_python(value), mode="json")
    except ValidationError as error:
        raise InputError(describe_fault(error.errors()[0], declared.option.flag.partition(" ")[0])) from None


def _by_name(given: Iterable[tuple[str, Any]], keeps_all: bool) -> dict[str, Any]:
    if not keeps_all:
        return dict(given)
    gathered: dict[str, list[Any]] = {}
    for name, value in given:
        gathered.setdefault(name, []).append(value)
    return gathered


def _both_ends(check: Callable[[Any], Any], value: Any) -> list[Any]:
    return [check(end) for end in span_of_years(value)]


def checked(flags: Sequence[Flag], values: Mapping[str, Any]) -> dict[str, Any]:
    """None stands for an option that is not given, and so does a switch that is off."""
    given = {}
    for flag in flags:
        value = values.get(flag.keyword)
        if value is not None and value is not False:
            given[flag.keyword] = flag.check(value)
    return given


def settings_from(flags: Iterable[Flag], given: Given, into: dict[str, Any] | None = None) -> dict[str, Any]:
    settings = {} if into is None else into
    for flag in flags:
        if flag.keyword in given:
            values = given[flag.keyword] if len(flag.paths) > 1 else [given[flag.keyword]]
            for path, value in zip(flag.paths, values, strict=True):
                apply_change(settings, Change(flag.section, path, value))
    return settings


def put_options(study: Study, flags: Iterable[Flag], given: Given) -> None:
    """Where the page's controls would put them."""
    for flag in flags:
        if flag.section:
            settings_from([flag], given, study.settings.setdefault(flag.section, {}))
