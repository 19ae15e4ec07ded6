"""Where each input came from: the user, a default with its source, or an example.

A case that starts from an example lists the example's values in its own table `from_example`. The list therefore goes
wherever the case goes: into a study, a saved case file and a command. An input is the example's for as long as it has a
listed value. Keys hold no row numbers, so adding, deleting or moving a row hides nothing.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from spanlife.assets import ASSETS
from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.common import Settings
from spanlife.core.options import declaration
from spanlife.core.reading.case_files import read_case
from spanlife.core.remarks import Choice, Doubt, Invented, setting
from spanlife.core.variables import Variable
from spanlife.dashboard.findings.blocks import Sheet
from spanlife.dashboard.findings.phrases import exact

YOURS, DEFAULT, EXAMPLE = "Given", "Default", "Example"
MINE = "These values are mine"
_NOT_OF_THE_STRUCTURE = ("years", "members.name", "simulation", "curve.tested")
"""They may stay as the example has them."""
_PARTS = {"mean": "mean", "cov": "coefficient of variation", "distribution": "distribution"}

Marks = dict[str, list[Any]]
"""The example's values, by a key such as `members.resistance.cov`. A variable's own key stands for its mean."""


@dataclass(frozen=True)
class Label:
    """What to call an input that declares no option, or whose option's label needs its page to be understood."""

    text: str = ""
    unit: str = ""
    source: str = ""
    """Of its default."""
    default: Any = None
    """A sourced value that a form fills in, where the model has no default or another one."""


@dataclass(frozen=True)
class Input:
    key: str
    label: str
    value: str
    """With its unit."""
    origin: str
    source: str = ""
    example_parts: tuple[str, ...] = ()
    """Of a random variable that is only partly the example's."""

    @property
    def origin_in_words(self) -> str:
        if self.example_parts:
            return f"{YOURS}, with the example's {' and '.join(self.example_parts)}"
        return f"{self.origin}: {self.source}" if self.source else self.origin


def _is_rows(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(row, Mapping | Settings) for row in value)


def _is_under(key: str, parents: Collection[str]) -> bool:
    return any(key == parent or key.startswith(f"{parent}.") for parent in parents)


def _leaves(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, inner in value.items():
            if name != FROM_EXAMPLE:
                yield from _leaves(inner, f"{key}.{name}" if key else name)
    elif _is_rows(value):
        for row in value:
            yield from _leaves(row, key)
    elif value is not None:
        yield key.removesuffix(".mean"), value


def marks_with(marks: Mapping[str, list[Any]], invented: Mapping[str, Any], ignoring: Collection[str] = ()) -> Marks:
    """These marks, and those of further invented values. Their keys may be nested, or joined by dots."""
    joined = {key: list(values) for key, values in marks.items()}
    for key, value in _leaves(invented):
        if not _is_under(key, ignoring) and value not in joined.setdefault(key, []):
            joined[key].append(value)
    return joined


def as_example(case: Mapping[str, Any], ignoring: Collection[str] = ()) -> dict[str, Any]:
    """The case, with all its values marked as invented. `ignoring` has keys that say nothing of the structure."""
    return {**case, FROM_EXAMPLE: marks_with({}, case, ignoring)}


@cache
def example_case(name: str) -> dict[str, Any]:
    """One of the bundled cases. It is shared, so copy it before changing it."""
    return as_example(read_case((ASSETS / "examples" / f"{name}.toml").read_bytes()), ["curve.fan"])


def for_saving(case: Mapping[str, Any]) -> dict[str, Any]:
    """The case, with only those marks that still apply."""
    marks = case.get(FROM_EXAMPLE, {})
    left: Marks = {}
    for key, value in _leaves(case):
        if value in marks.get(key, ()) and not _is_under(key, _NOT_OF_THE_STRUCTURE):
            left = marks_with(left, {key: value})
    saved = {key: value for key, value in case.items() if key != FROM_EXAMPLE}
    return saved | {FROM_EXAMPLE: left} if left else saved


def _plain(value: Any) -> Any:
    """As a case file holds it."""
    return [_plain(each) for each in value] if isinstance(value, tuple) else value


def in_words(value: Any, unit: str) -> str:
    if isinstance(value, Variable):
        mean = in_words(float(f"{value.mean:.7g}"), unit)
        if not value.is_random:
            return mean
        return f"mean {mean}, {value.distribution}, coefficient of variation {value.cov:.4g}"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, tuple):
        separator = "; " if value and isinstance(value[0], tuple) else ", "
        return f"{separator.join(in_words(each, '') for each in value)} {unit}".strip()
    if isinstance(value, int | float):
        is_bare_whole = isinstance(value, int) and not unit and value < 10_000  # a year has no comma
        if is_bare_whole:
            return str(value)
        shown = 100 * value if unit.startswith("%") else value
        return f"{exact(shown)} {unit}".strip()
    return str(value)


@dataclass(frozen=True)
class Origins:
    """The inputs of one case. `values` is the case as the study keeps it, and `case` is the same once parsed.

    `labels` and `unused` go by keys without row numbers. The label of a list names its rows, as in "Member 2".
    `unused` has the keys, of values or of whole tables, that have no bearing on this answer.
    """

    section: str
    values: Mapping[str, Any]
    case: Settings
    labels: Mapping[str, Label]
    unused: Collection[str] = ()

    @property
    def inputs(self) -> list[Input]:
        return list(self._walk(self.case, "", ""))

    def sheet(self, title: str = "Inputs and their origins") -> Sheet:
        return inputs_sheet(self.inputs, title)

    def doubts(self) -> list[Doubt]:
        """One doubt, if any value is still the example's. Leave it out while the whole case is shown as an example."""
        left = [each for each in self.inputs if each.origin == EXAMPLE or each.example_parts]
        left = [each for each in left if not _is_under(each.key, _NOT_OF_THE_STRUCTURE)]
        # Values that are put by, or unused for now, stay marked.
        claimed = {key for each in left for key in (each.key, f"{each.key}.cov", f"{each.key}.distribution")}
        others = {key: values for key, values in self._marks.items() if key not in claimed}
        choice = setting(MINE, self.section, FROM_EXAMPLE, others or None, f"remove the table {FROM_EXAMPLE}")
        return _doubts(left, self.section, choice)

    @property
    def _marks(self) -> Marks:
        return dict(self.values.get(FROM_EXAMPLE, {}))

    def _walk(self, settings: Settings, parent: str, row_name: str) -> Iterator[Input]:
        for name in type(settings).model_fields:
            key, value = f"{parent}.{name}" if parent else name, getattr(settings, name)
            is_part = isinstance(settings, Variable) and name in _PARTS
            is_nothing = not getattr(value, "mean", value) and value == type(settings).model_fields[name].default
            if is_nothing or is_part or _is_under(key, self.unused):
                continue
            if _is_rows(value):
                called = self._label(settings, name, key).text
                for number, row in enumerate(value, start=1):
                    yield from self._walk(row, key, f"{called} {number}" if len(value) > 1 else called)
                continue
            if isinstance(value, Variable) or not isinstance(value, Settings):
                yield self._input(settings, name, key, row_name)
            if isinstance(value, Settings):
                yield from self._walk(value, key, row_name)

    def _label(self, settings: Settings, name: str, key: str) -> Label:
        own, declared = self.labels.get(key, Label()), declaration(type(settings), (name,))
        text = declared.option.label if declared else name.replace("_", " ").capitalize()
        unit = declared.option.unit if declared else ""
        return Label(own.text or text, own.unit or unit, own.source, own.default)

    def _input(self, settings: Settings, name: str, key: str, row_name: str) -> Input:
        value, label = getattr(settings, name), self._label(settings, name, key)
        declared = declaration(type(settings), (name,))
        names = (declared.option.names if declared else None) or {}
        shown = names[value] if isinstance(value, str) and value in names else in_words(value, label.unit)
        text = f"{row_name}: {within_a_sentence(label.text)}" if row_name else label.text

        sourced = label.default
        if isinstance(value, Variable) and sourced is not None:
            sourced = Variable.model_validate(sourced)
        if value == sourced:
            return Input(key, text, shown, DEFAULT, label.source)
        if value == type(settings).model_fields[name].get_default(call_default_factory=True):
            return Input(key, text, shown, DEFAULT, label.source if sourced is None else "")

        parts = {"mean": _plain(value)}
        if isinstance(value, Variable):
            parts = {part: getattr(value, part) for part in (_PARTS if value.is_random else ["mean"])}
        marks = self._marks
        kept = [part for part, own in parts.items() if own in marks.get(f"{key}.{part}".removesuffix(".mean"), ())]
        if len(kept) == len(parts):
            return Input(key, text, shown, EXAMPLE)
        return Input(key, text, shown, YOURS, example_parts=tuple(_PARTS[part] for part in kept))


def within_a_sentence(label: str) -> str:
    """Names and abbreviations, such as S-N and Miner's, keep their capitals."""
    first = label.partition(" ")[0].rstrip(":,")
    return label[0].lower() + label[1:] if first.isalpha() and first.istitle() else label


def inputs_sheet(inputs: Iterable[Input], title: str = "Inputs and their origins") -> Sheet:
    rows = [(each.label, each.value, each.origin_in_words) for each in inputs]
    return Sheet(title, pd.DataFrame(rows, columns=["Input", "Value", "Origin"]), in_full=True)


def topic_of(section: str) -> str:
    return f"example-{section}"


def _doubts(left: Sequence[Input], section: str, choice: Choice) -> list[Doubt]:
    if not left:
        return []
    by_row: dict[str, list[str]] = {}
    for each in left:
        row, _, name = each.label.rpartition(": ")
        parts = f" ({' and '.join(each.example_parts)})" if each.example_parts else ""
        by_row.setdefault(row, []).append(within_a_sentence(name) + parts)
    groups = [
        f"{within_a_sentence(row)}: {', '.join(names)}" if row else "; ".join(names) for row, names in by_row.items()
    ]
    return [Invented(f"These are still the example's values: {'; '.join(groups)}.", topic_of(section), choice)]
