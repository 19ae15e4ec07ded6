"""Controls bound to the study. The study is the only store: a control shows its value and writes changes back."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.common import Settings
from spanlife.core.options import Declared, declaration, nested_settings
from spanlife.dashboard.study.origins import marks_with
from spanlife.dashboard.ui import state

Path = str | tuple[str, ...]
"""Steps joined by dots; or a tuple of them, where a step is a user's text and may hold a dot."""
_BOUNDS = {"ge": ("min_value", 0), "gt": ("min_value", 1e-9), "le": ("max_value", 0), "lt": ("max_value", -1e-9)}
"""Streamlit's bounds include their ends, so an open one is moved a little inwards."""
_LARGEST_BOUND = 2**53
"""Browsers hold no larger whole number."""


@dataclass(frozen=True)
class Form:
    """Controls for one section of the study. A path such as `curve.shape` reaches into nested settings."""

    section: str
    model: type[Settings] | None = None
    """It declares the options: a control takes its label, limits and default from there."""
    example: Mapping[str, Any] = field(default_factory=dict)
    """Stands for the section until the first edit, which starts from a copy of it."""
    place: str = ""
    """Tells apart two controls of one option on the same page."""

    @property
    def values(self) -> Mapping[str, Any]:
        return state.study().settings.get(self.section, self.example)

    def _declared(self, path: Path) -> Declared | None:
        return declaration(self.model, _steps(path)) if self.model else None

    def described(self, path: Path) -> dict[str, Any]:
        """The label and help of an option, as any Streamlit control takes them."""
        if (declared := self._declared(path)) is None:
            return {}
        state.labels()[".".join(declared.path)] = declared.option.caption
        return {"label": declared.option.caption, "help": declared.option.help or None}

    def get(self, path: Path, default: Any = None) -> Any:
        """The stored value; or else the declared default; or else `default`."""
        value = _look_up(self.values, path)
        if value is None:
            value = _default_of(self.model, _steps(path))
        return default if value is None else value

    def set(self, path: Path, value: Any) -> None:
        """None clears the setting."""
        node = state.study().settings.setdefault(self.section, copy.deepcopy(dict(self.example)))
        *parents, name = _steps(path)
        for parent in parents:
            node = node.setdefault(parent, {})
        if value is None:
            node.pop(name, None)
        else:
            node[name] = value

    def mark_invented(self, values: Mapping[str, Any]) -> None:
        """In a case: these values, by path, are placeholders, and count as the example's until they are changed."""
        self.set(FROM_EXAMPLE, marks_with(self.get(FROM_EXAMPLE, {}), values))

    def swap(
        self, paths: Sequence[str], old: str, new: str, start: Mapping[str, Any] | None = None, invented: bool = False
    ) -> None:
        """Put these settings by under the name `old`, and bring back those of `new`, or else its `start`."""
        put_by = state.study().settings.setdefault(f"{self.section}-put-by", {})
        put_by[old] = {path: copy.deepcopy(_look_up(self.values, path)) for path in paths}
        restored = put_by.pop(new, None)
        if not restored:
            restored = copy.deepcopy(start or {})
            if invented and restored:
                self.mark_invented(restored)
        for path in paths:
            self.set(path, restored.get(path))

    def bind(self, path: Path, shown: Any, store: Callable[[Any], object] | None = None) -> dict[str, Any]:
        """The arguments that make any Streamlit control show `shown` and store its changes."""
        key = state.key_showing(f"{self.place}{self.section}/{path}", shown)
        save = store or (lambda value: self.set(path, value))

        def on_change() -> None:
            # Streamlit also calls this for a control that has just left the page, as when a file is replaced.
            nonlocal shown
            if state.get(key) != shown:
                save(shown := state.get(key))

        return {"key": key, "on_change": on_change}

    def number(self, path: str, default: float | None = None, **extra: Any) -> Any:
        """`extra` goes to Streamlit, and overrules the declaration."""
        declared, value = self._declared(path), self.get(path, default)
        arguments = self.described(path) | (_number_arguments(declared) if declared else {}) | extra
        scale = 100 if declared and declared.option.is_percent else 1
        is_whole = isinstance(arguments["step"], int)
        shown = None
        if value is not None:
            shown = int(value) if is_whole else float(f"{value * scale:.15g}")
            # A stored value is shown even where it is out of bounds, so that it can be mended.
            for bound, beyond in (("min_value", min), ("max_value", max)):
                if bound in arguments:
                    arguments[bound] = beyond(arguments[bound], shown)

        def store(entered: float | None) -> None:
            self.set(path, entered if entered is None or is_whole else entered / scale)

        st.number_input(value=None, format="%d" if is_whole else "%g", **self.bind(path, shown, store), **arguments)
        return value

    def _choices(self, path: Path) -> Mapping[Any, str]:
        declared = self._declared(path)
        assert declared is not None
        names = declared.option.names or {choice: str(choice) for choice in declared.choices}
        return {None: declared.option.unset, **names} if declared.field.default is None else names

    def select(
        self, path: Path, options: Sequence[Any] | Mapping[Any, str] | None = None, default: Any = None, **extra: Any
    ) -> Any:
        """With a mapping, its values are the labels. A stored value that is not on offer is shown all the same."""
        options = self._choices(path) if options is None else options
        labels = dict(options) if isinstance(options, Mapping) else {option: str(option) for option in options}
        value = self.get(path, default)
        if value is None and None not in labels:
            value = next(iter(labels))
        labels.setdefault(value, str(value))
        values, names = list(labels), list(labels.values())
        store = extra.pop("store", lambda chosen: self.set(path, chosen))

        def on_choice(name: str | None) -> None:
            if name in names:
                store(values[names.index(name)])
            elif name and extra.get("accept_new_options"):
                store(name)

        bound = self.bind(path, labels[value], on_choice)
        st.selectbox(options=names, **bound, **self.described(path) | extra)
        return value

    def multiselect(self, path: Path, options: Sequence[Any], default: Sequence[Any] = (), **extra: Any) -> Any:
        value = list(self.get(path) or default)
        offered = list(dict.fromkeys([*options, *value]))
        st.multiselect(options=offered, **self.bind(path, value), **self.described(path) | extra)
        return value

    def span(self, first: str, last: str, low: int, high: int) -> None:
        """A slider for two settings. An end left at its limit stays unset, and so follows the data."""

        def store(ends: tuple[int, int]) -> None:
            self.set(first, None if ends[0] == low else ends[0])
            self.set(last, None if ends[1] == high else ends[1])

        if low < high:
            shown = tuple(min(max(self.get(path, end), low), high) for path, end in ((first, low), (last, high)))
            bound = self.bind(first, shown, store)
            st.slider(min_value=low, max_value=high, format="%d", **bound, **self.described(first))

    def check(self, path: str, default: bool = False, **extra: Any) -> bool:
        value = bool(self.get(path, default))
        st.checkbox(**self.bind(path, value), **self.described(path) | extra)
        return value


def _number_arguments(declared: Declared) -> dict[str, Any]:
    kind, option = declared.type, declared.option
    arguments: dict[str, Any] = {"step": kind(option.step or 1), "placeholder": option.unset or None}
    for rule, limit in declared.limits.items():
        name, inwards = _BOUNDS[rule]
        if abs(limit) < _LARGEST_BOUND:
            arguments[name] = kind(limit * (100 if option.is_percent else 1) + inwards)
    return arguments


def _default_of(model: type[Settings] | None, steps: Sequence[str]) -> Any:
    if model is None or (field := model.model_fields.get(steps[0])) is None:
        return None
    if len(steps) > 1:
        return _default_of(nested_settings(field), steps[1:])
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return None if isinstance(default, Settings) else default


def _look_up(node: Any, path: Path) -> Any:
    for name in _steps(path):
        node = node.get(name) if isinstance(node, Mapping) else None
    return node


def _steps(path: Path) -> Sequence[str]:
    return path.split(".") if isinstance(path, str) else path
