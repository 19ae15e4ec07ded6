"""The table that edits a system's members."""

import json
from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from spanlife.core.system.case import MOST_MEMBERS
from spanlife.dashboard.ui import editors
from spanlife.dashboard.ui.form import Form

_VARIABLES = {
    "resistance": ("Strength", "The mean initial resistance, in the unit of the loads."),
    "k1": (
        "Rate of decay, k1",
        "The share of strength lost each year: the share left after t years is 1 − k1 t^power + k2 t².",
    ),
    "k2": ("Quadratic term, k2", "Above zero, the loss slows with time."),
    "initiation": ("Decay starts (year)", "The year in which degradation begins."),
}
_CHLORIDES = {
    "cover": ("Cover (mm)", "Fill all four to start corrosion by chlorides, in place of a decay start."),
    "diffusion": ("Diffusion (mm² a year)", "10⁻¹² m²/s is 31.5."),
    "surface": ("Surface", "The concentration of chlorides at the surface."),
    "critical": ("Critical", "The concentration at which the bars corrode, in the same unit."),
}
_PLAIN = ("name", "count", "stiffness", "post_failure", "action_coefficient", "exponent")
_DERIVED = "derived"
"""A hidden column, which carries what the table cannot show: a rating, plates or bars."""
OWN_KEYS = {"fail-safe": ("stiffness", "post_failure"), "first-failure": ("action_coefficient",)}


def count_of(member: dict[str, Any]) -> int:
    return min(int(member.get("count", 1)), MOST_MEMBERS)


def size_of(form: Form) -> int:
    return min(sum(count_of(member) for member in form.get("members", [])), MOST_MEMBERS)


def _in_an_assessors_terms(member: dict[str, Any]) -> dict[str, Any]:
    is_rated = isinstance(member.get("resistance"), dict) and "material" in member["resistance"]
    return {key: member[key] for key in member.keys() & {"plates", "bars", *(["resistance"] if is_rated else [])}}


def _as_row(member: dict[str, Any]) -> dict[str, Any]:
    row = {"count": 1, "stiffness": 1.0, "exponent": 1.0} | {name: member[name] for name in _PLAIN if name in member}
    row[_DERIVED] = json.dumps(_in_an_assessors_terms(member))
    start = member.get("initiation")
    salted = isinstance(start, dict) and bool(start.keys() & _CHLORIDES.keys())
    variables = member | member["initiation"] | {"initiation": None} if salted else member
    for name in _VARIABLES | _CHLORIDES:
        zero_unless_given = name in ("k1", "k2") or (name == "initiation" and not salted)
        variable = editors.spread_out(variables.get(name), 0.0 if zero_unless_given else None)
        row |= {name: variable.get("mean"), f"{name} cov": variable.get("cov")}
        usual = "normal" if name == "k2" else "lognormal"
        row[f"{name} distribution"] = variable.get("distribution") if variable.get("cov") else usual
    return row


def _as_member(row: dict[str, Any], system: str) -> dict[str, Any]:
    idle = [key for other, keys in OWN_KEYS.items() if other != system for key in keys]
    member = {
        name: int(row[name]) if name == "count" else row[name] for name in _PLAIN if name in row and name not in idle
    }
    for name in _VARIABLES | _CHLORIDES:
        if row.get(name) and row.get(f"{name} cov"):
            distribution = row.get(f"{name} distribution", "lognormal")
            member[name] = {"distribution": distribution, "mean": row[name], "cov": row[f"{name} cov"]}
        elif name in row:
            member[name] = row[name]
    if chlorides := {name: member.pop(name) for name in _CHLORIDES if name in member}:
        member["initiation"] = chlorides
    kept: dict[str, Any] = json.loads(row.get(_DERIVED, "{}"))
    if member.get("k1"):  # a typed rate takes the place of plates or bars
        kept = {key: value for key, value in kept.items() if key == "resistance"}
    return kept | member


def members_editor(form: Form) -> None:
    columns: dict[str, Any] = {
        "name": TextColumn("Name", max_chars=60),
        "count": NumberColumn("Count", step=1, default=1, help="This many members alike."),
        "stiffness": NumberColumn("Stiffness", default=1.0, help="Only the ratios matter."),
        "post_failure": NumberColumn(
            "Post-failure share",
            default=0.0,
            help="The share of its strength that a failed member still carries: 0 is brittle, 1 ductile.",
        ),
        "action_coefficient": NumberColumn(
            "Action coefficient", help="The member's load effect for each unit of load."
        ),
    }
    columns[_DERIVED] = TextColumn(_DERIVED)
    columns["exponent"] = NumberColumn(
        "Exponent of time", default=1.0, help="Below 1, as for rusting steel, the loss slows."
    )
    for name, (label, meaning) in (_VARIABLES | _CHLORIDES).items():
        columns |= {
            name: NumberColumn(label, help=meaning, format="%g"),
            f"{name} cov": NumberColumn("Its CoV", help=f"{label}: coefficient of variation, deviation / mean"),
            f"{name} distribution": SelectboxColumn(
                "Distribution" if name == "resistance" else label,
                options=editors.DISTRIBUTIONS,
                default="lognormal",
            ),
        }
    system = form.get("system")
    views = {
        "Strength": ["count", "resistance", "resistance cov", "resistance distribution", *OWN_KEYS.get(system, ())],
        "Decay": ["k1", "k1 cov", "exponent", "k2", "k2 cov", "initiation", "initiation cov"],
        "Chlorides": [f"{name}{part}" for name in _CHLORIDES for part in ("", " cov")],
        "Distributions of decay": [f"{name} distribution" for name in [*_VARIABLES, *_CHLORIDES][1:]],
    }
    view = st.radio("Columns", list(views), horizontal=True, label_visibility="collapsed")
    rows = [_as_row(member) for member in form.get("members", [])]
    if any(map(_in_an_assessors_terms, form.get("members", []))):
        st.caption("An empty strength follows from the material, and a rate of 0 from the plates or bars.")
    editors.table_editor(
        "members",
        rows,
        columns,
        lambda edited: form.set("members", [_as_member(row, system) for row in edited]),
        ["name", *views[view]],
    )
    rows = [_as_row(member) for member in form.get("members", [])]
    if size_of(form) > 1 and any(row[f"{name} cov"] for row in rows for name in [*_VARIABLES, *_CHLORIDES][1:]):
        form.number("decay_correlation")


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
