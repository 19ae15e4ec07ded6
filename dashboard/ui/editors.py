"""Controls for settings that are more than one value: tables, lists of numbers and random variables."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.form import Form

Rows = list[dict[str, Any]]
DISTRIBUTIONS = ("normal", "lognormal", "gumbel")
_TYPES = {"number": "float64", "checkbox": "boolean"}


def table_editor(
    name: str,
    rows: Rows,
    columns: Mapping[str, Any],
    store: Callable[[Rows], None],
    shown: Sequence[str] | None = None,
    fixed: bool = False,
) -> None:
    """An editable table. `store` gets the rows, without their empty cells, when the user has changed them."""
    # Showing other columns makes Streamlit drop the edits, so the editor must then start again from the stored rows.
    key = state.fresh_key(f"editor/{name}/{','.join(shown or ())}")
    state.labels().update({f"{name}.{column}": config["label"] for column, config in columns.items()})
    types = {column: _TYPES.get(config["type_config"]["type"], "string") for column, config in columns.items()}

    def framed(values: Rows) -> pd.DataFrame:
        return pd.DataFrame(values, columns=list(columns)).astype(types)

    def listed(frame: pd.DataFrame) -> Rows:
        filled = (
            {column: cell for column, cell in row.items() if not pd.isna(cell)} for row in frame.to_dict("records")
        )
        return [row for row in filled if row]

    # The editor keeps edits as changes to the table that it started with, so that table must stay as it was.
    if state.get(key) is None:
        state.put(f"{key}/start", framed(rows))
        state.put(f"{key}/last", listed(framed(rows)))
    edited = listed(
        st.data_editor(
            state.get(f"{key}/start"),
            key=key,
            column_config=columns,
            column_order=shown,
            hide_index=True,
            num_rows="fixed" if fixed else "dynamic",
            placeholder="",
        )
    )
    if edited != state.get(f"{key}/last"):
        state.put(f"{key}/last", edited)
        store(edited)


def rows_editor(form: Form, path: str, columns: Mapping[str, Any]) -> None:
    table_editor(path, list(form.get(path, [])), columns, lambda rows: form.set(path, rows))


def numbers_text(values: Sequence[Any]) -> str:
    return " ".join(f"{value:.10g}" if isinstance(value, int | float) else str(value) for value in values)


def parse_numbers(text: str) -> list[Any]:
    """What is no number stays text, so that the case's own validation names it. 30,5 could be one number or two."""
    if text.count(",") > 1 and " " not in text.strip() and not re.search(r",\d{3},", text):
        text = text.replace(",", " ")
    return [
        float(word) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word) else word
        for word in re.split(r"[\s;]+|,\s+", text.strip())
        if word
    ]


def numbers_control(
    form: Form,
    path: str,
    only_numbers: bool = False,
    convert: Callable[[Any], Any] = lambda value: value,
    **extra: Any,
) -> None:
    """In a tab, set `only_numbers`: an invalid setting would stop the page before the tab is drawn again."""

    def store(text: str) -> None:
        values = [convert(value) for value in parse_numbers(text)]
        form.set(path, [value for value in values if isinstance(value, float)][:200] if only_numbers else values)

    st.text_input(**form.bind(path, numbers_text(form.get(path, [])), store), **form.described(path) | extra)


def spread_out(variable: Any, default: Any = None) -> dict[str, Any]:
    """A plain number as the table that it stands for."""
    variable = default if variable is None else variable
    return dict(variable) if isinstance(variable, Mapping) else {"distribution": "normal", "mean": variable, "cov": 0.0}


def variable_control(form: Form, path: str, label: str, default: Any = None) -> None:
    """Three controls: the mean, the coefficient of variation and the distribution."""
    current = spread_out(form.get(path), default)

    state.labels().update(dict.fromkeys((path, f"{path}.mean"), label))

    def bound(part: str, shown: Any) -> dict[str, Any]:
        return form.bind(
            f"{path}.{part}", shown, lambda value: form.set(path, spread_out(form.get(path), default) | {part: value})
        )

    st.number_input(f"{label}: mean", format="%g", step=1.0, **bound("mean", float(current.get("mean") or 0)))
    scatter = "Standard deviation / mean. 0 fixes the value."
    st.number_input(
        f"{label.partition(' (')[0]}: coefficient of variation",
        0.0,
        10.0,
        format="%g",
        step=0.01,
        help=scatter,
        **bound("cov", float(current.get("cov", 0))),
    )
    st.selectbox(
        f"{label}: distribution", DISTRIBUTIONS, **bound("distribution", current.get("distribution", "normal"))
    )
