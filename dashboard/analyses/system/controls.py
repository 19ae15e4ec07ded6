"""The controls that edit a system case."""

from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.system.case import LATEST_YEAR, MOST_MEMBERS
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form

_VARIABLES = {
    "resistance": ("Strength", "The mean initial resistance, in the unit of the loads."),
    "k1": ("Yearly loss k1", "The share of strength lost each year: g = 1 − k1 t + k2 t²."),
    "k2": ("Slowing k2", "Above zero, the loss slows with time."),
    "initiation": ("Decay start", "The year in which degradation begins."),
}
_PLAIN = ("name", "count", "stiffness", "post_failure", "action_coefficient")


def _count(member: dict[str, Any]) -> int:
    return min(int(member.get("count", 1)), MOST_MEMBERS)


def _size(form: Form) -> int:
    return min(sum(_count(member) for member in form.get("members", [])), MOST_MEMBERS)


def system_control(form: Form) -> None:
    def store(system: str) -> None:
        needed, start = (
            ("post_failure", 0.0) if system == "fail-safe" else ("action_coefficient", 1 / max(_size(form), 1))
        )
        form.set("members", [{needed: start} | member for member in form.get("members", [])])
        form.set("system", system)
        state.renew_widgets()

    labels = {"fail-safe": "Fail-safe: members share load", "first-failure": "First failure: weakest link"}
    form.select("system", "System", labels, store=store)


def load_controls(form: Form) -> None:
    editors.variable_control(form, "live_load", "Live load")
    form.number(
        "live_load.rate", "Live loads a year", 1.0, step=1.0, help="How often a load of that distribution comes."
    )
    editors.variable_control(form, "dead_load", "Dead load", 0.0)


def repair_controls(form: Form) -> None:
    def store(members: list[int]) -> None:
        year = max((year for year in form.get("years", []) if not isinstance(year, str)), default=2) / 2
        form.set("repair", {"year": year} | dict(form.get("repair", {})) | {"members": members} if members else None)

    chosen = list(form.get("repair.members", []))
    names = [member.get("name", "") for member in form.get("members", []) for _ in range(_count(member))]
    labels = dict(enumerate(names[:MOST_MEMBERS], start=1))
    st.multiselect(
        "Members to repair or replace",
        sorted({*labels, *chosen}),
        format_func=lambda number: f"{number} {labels.get(number, '')}".strip(),
        **form.bind("repair.members", chosen, store),
    )
    if chosen:
        form.number("repair.year", "In year", min_value=0.001, max_value=float(LATEST_YEAR), step=1.0)
        form.select(
            "repair.kind",
            "How",
            {"repair": "Repair", "replace": "Replace"},
            help=(
                "A repair restores the member's own first strength; a replacement is a new member. Both restart the "
                "decay."
            ),
        )


def _as_row(member: dict[str, Any]) -> dict[str, Any]:
    row = {"count": 1, "stiffness": 1.0} | {name: member[name] for name in _PLAIN if name in member}
    for name in _VARIABLES:
        variable = editors.spread_out(member.get(name), None if name == "resistance" else 0.0)
        row |= {name: variable.get("mean"), f"{name} cov": variable.get("cov")}
        row[f"{name} distribution"] = (
            variable.get("distribution") if variable.get("cov") else "normal" if name == "k2" else "lognormal"
        )
    return row


def _as_member(row: dict[str, Any]) -> dict[str, Any]:
    member = {name: int(row[name]) if name == "count" else row[name] for name in _PLAIN if name in row}
    for name in _VARIABLES:
        if row.get(name) and row.get(f"{name} cov"):
            member[name] = {
                "distribution": row.get(f"{name} distribution", "lognormal"),
                "mean": row[name],
                "cov": row[f"{name} cov"],
            }
        elif name in row:
            member[name] = row[name]
    return member


def members_editor(form: Form) -> None:
    columns: dict[str, Any] = {
        "name": TextColumn("Name", max_chars=60),
        "count": NumberColumn("Count", step=1, default=1, help="This many members alike."),
        "stiffness": NumberColumn("Stiffness", default=1.0, help="Only the ratios matter."),
        "post_failure": NumberColumn(
            "Keeps once failed",
            default=0.0,
            help="The share of its strength that a failed member still carries: 0 is brittle, 1 ductile.",
        ),
        "action_coefficient": NumberColumn(
            "Action coefficient", help="The member's load effect for each unit of load."
        ),
    }
    for name, (label, meaning) in _VARIABLES.items():
        owner = "" if name == "resistance" else f" of {label.split()[-1]}"
        columns |= {
            name: NumberColumn(label, help=meaning, format="%g"),
            f"{name} cov": NumberColumn(f"Scatter{owner}", help="Standard deviation / mean"),
            f"{name} distribution": SelectboxColumn(
                f"Distribution{owner}", options=editors.DISTRIBUTIONS, default="lognormal"
            ),
        }
    rows = [_as_row(member) for member in form.get("members", [])]
    decay = list(_VARIABLES)[1:]
    if Form("system-view").check(
        "random_decay",
        "Random degradation",
        any(row[f"{name} cov"] for row in rows for name in decay),
        help="Shows the scatter of k1, k2 and the start.",
    ):
        decay = [f"{name}{part}" for name in decay for part in ("", " cov", " distribution")]
    sharing = ["stiffness", "post_failure"] if form.get("system") == "fail-safe" else ["action_coefficient"]
    shown = ["name", "count", "resistance", "resistance cov", "resistance distribution", *sharing, *decay]
    editors.table_editor(
        "members", rows, columns, lambda edited: form.set("members", [_as_member(row) for row in edited]), shown
    )


def correlation_control(form: Form) -> None:
    def store(text: str) -> None:
        rows = [editors.parse_numbers(line) for line in text.splitlines() if line.strip()]
        form.set("correlation", None if not rows else rows[0][0] if [len(row) for row in rows] == [1] else rows)

    given = form.get("correlation", 0.0)
    text = "\n".join(map(editors.numbers_text, given if isinstance(given, list) else [[given]]))
    how = "One value for every pair, or a matrix with a line for each member. It can be pasted from a spreadsheet."
    st.text_area(
        "Correlation between initial strengths", height="content", help=how, **form.bind("correlation", text, store)
    )
