"""Controls bound to the study. The study is the only store: a control shows its value and writes changes back."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from spanlife.core.common import Settings
from spanlife.dashboard.ui import state

Path = str | tuple[str, ...]
"""Steps joined by dots; or a tuple of them, where a step is a user's text and may hold a dot."""


@dataclass(frozen=True)
class Form:
    """Controls for one section of the study. A path such as `curve.shape` reaches into nested settings."""

    section: str
    defaults: Mapping[str, Any] = field(default_factory=dict)
    example: Mapping[str, Any] = field(default_factory=dict)
    """Stands for the section until the first edit, which starts from a copy of it."""

    @classmethod
    def of(cls, section: str, model: type[Settings]) -> "Form":
        return cls(section, model().model_dump(mode="json"))

    @property
    def values(self) -> Mapping[str, Any]:
        return state.study().settings.get(self.section, self.example)

    def get(self, path: Path, default: Any = None) -> Any:
        found = (_look_up(source, path) for source in (self.values, self.defaults))
        return next((value for value in found if value is not None), default)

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

    def swap(self, paths: Sequence[str], old: str, new: str, start: Mapping[str, Any] | None = None) -> None:
        """Put these settings by under the name `old`, and bring back those of `new`, or else its `start`."""
        put_by = state.study().settings.setdefault(f"{self.section}-put-by", {})
        put_by[old] = {path: copy.deepcopy(_look_up(self.values, path)) for path in paths}
        restored = put_by.pop(new, None) or copy.deepcopy(start or {})
        for path in paths:
            self.set(path, restored.get(path))

    def bind(self, path: Path, shown: Any, store: Callable[[Any], object] | None = None) -> dict[str, Any]:
        """The arguments that make any Streamlit control show `shown` and store its changes."""
        key = state.key_showing(f"{self.section}/{path}", shown)
        save = store or (lambda value: self.set(path, value))

        def on_change() -> None:
            # Streamlit also calls this for a control that has just left the page, as when a file is replaced.
            nonlocal shown
            if state.get(key) != shown:
                save(shown := state.get(key))

        return {"key": key, "on_change": on_change}

    def number(self, path: str, label: str, default: float | None = None, scale: float = 1, **extra: Any) -> Any:
        """Whole numbers if `step` is one. With `scale` 100, a share is shown in percent."""
        whole, value = isinstance(extra.get("step"), int), self.get(path, default)
        shown = None if value is None else int(value) if whole else float(f"{value * scale:.15g}")
        for bound, beyond in (("min_value", min), ("max_value", max)):
            if bound in extra and shown is not None:
                extra[bound] = beyond(extra[bound], shown)

        def store(entered: float | None) -> None:
            self.set(path, entered if entered is None or whole else entered / scale)

        state.labels()[path] = label
        st.number_input(label, value=None, format="%d" if whole else "%g", **self.bind(path, shown, store), **extra)
        return value

    def select(
        self, path: Path, label: str, options: Sequence[Any] | Mapping[Any, str], default: Any = None, **extra: Any
    ) -> Any:
        """With a mapping, its values are the labels. A stored value that is not on offer is shown all the same."""
        labels = dict(options) if isinstance(options, Mapping) else {option: str(option) for option in options}
        value = self.get(path, default)
        if value not in labels:
            value, labels = (next(iter(labels)), labels) if value is None else (value, {**labels, value: str(value)})
        values, names = list(labels), list(labels.values())
        store = extra.pop("store", lambda chosen: self.set(path, chosen))
        bound = self.bind(path, labels[value], lambda name: name in names and store(values[names.index(name)]))
        st.selectbox(label, names, **bound, **extra)
        return value

    def multiselect(
        self, path: Path, label: str, options: Sequence[Any], default: Sequence[Any] = (), **extra: Any
    ) -> Any:
        value = list(self.get(path) or default)
        st.multiselect(label, list(dict.fromkeys([*options, *value])), **self.bind(path, value), **extra)
        return value

    def span(self, first: str, last: str, label: str, low: int, high: int) -> None:
        """A slider for two settings. An end left at its limit stays unset, and so follows the data."""

        def store(ends: tuple[int, int]) -> None:
            self.set(first, None if ends[0] == low else ends[0])
            self.set(last, None if ends[1] == high else ends[1])

        if low < high:
            shown = tuple(min(max(self.get(path, end), low), high) for path, end in ((first, low), (last, high)))
            st.slider(label, low, high, format="%d", **self.bind(first, shown, store))

    def check(self, path: str, label: str, default: bool = False, **extra: Any) -> bool:
        value = bool(self.get(path, default))
        st.checkbox(label, **self.bind(path, value), **extra)
        return value


def _look_up(node: Any, path: Path) -> Any:
    for name in _steps(path):
        node = node.get(name) if isinstance(node, Mapping) else None
    return node


def _steps(path: Path) -> Sequence[str]:
    return path.split(".") if isinstance(path, str) else path
