"""An analysis's settings under the labels that the pages give them, each with its origin."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, get_args

from spanlife.core.common import Settings
from spanlife.core.options import Declared, declared_in
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.dashboard.study.origins import DEFAULT, YOURS, in_words, within_a_sentence
from spanlife.dashboard.study.ties import Sections

Path = tuple[str, ...]


class Setting(NamedTuple):
    label: str
    value: str
    origin: str
    """Empty where no option declares a default."""


def model_of(sections: Sections, section: str) -> type[Settings] | None:
    model = (get_args(sections.get(section)) or [sections.get(section)])[0]
    return model if isinstance(model, type) and issubclass(model, Settings) else None


@cache
def _options(models: tuple[type[Settings], ...]) -> dict[Path, Declared]:
    return {each.path: each for model in reversed(models) for each in declared_in(model)}


def _leaves(value: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    if isinstance(value, list | tuple) and any(isinstance(row, Mapping) for row in value):
        for number, row in enumerate(value, start=1):
            yield from _leaves(row, (*path[:-1], f"{path[-1]} {number}"))
    elif isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _leaves(inner, (*path, str(name)))
    elif value not in (None, [], (), ""):
        yield path, _as_tuples(value)


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list | tuple) else value


def _plain_label(path: Path) -> str:
    words = ": ".join("coefficient of variation" if step == "cov" else step.replace("_", " ") for step in path)
    return words[:1].upper() + words[1:]


def in_plain_words(values: Mapping[str, Any], sections: Sections) -> list[Setting]:
    models = tuple(filter(None, (model_of(sections, section) for section in sections)))
    options, found = _options((*models, RecordSettings, ReadOptions)), []
    for path, value in _leaves(values, ()):
        # A file's or the ledger's options stand under its name.
        if not (declared := options.get(path) or options.get(path[1:])):
            found.append(Setting(_plain_label(path), in_words(value, ""), ""))
            continue
        option, label = declared.option, declared.option.label
        if path != declared.path:
            label = f"{_plain_label(path[:1])}: {within_a_sentence(label)}"
        is_default = value == declared.field.get_default(call_default_factory=True)
        shown = (option.names or {}).get(value) or in_words(value, option.unit)
        found.append(Setting(label, shown, DEFAULT if is_default else YOURS))
    return found
