"""The controls for a file's columns and coded values, and for what else a kind of file leaves open."""

import re
from functools import partial

import streamlit as st

from spanlife.core.common import BLANK_LABEL, plural
from spanlife.core.reading.fatigue.specimens import SpecimenUnits
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.profile import MOST_VALUES
from spanlife.core.reading.tables.kinds import KINDS
from spanlife.core.reading.tables.mapping import ReadOptions
from spanlife.dashboard.findings import escape
from spanlife.dashboard.inputs.ledger.grades import GradeOptions
from spanlife.dashboard.inputs.plant.source import PlantOptions
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.editors import numbers_control
from spanlife.dashboard.ui.form import Form
from spanlife.dashboard.your_data import corrections
from spanlife.dashboard.your_data.description import Description, SheetMapping
from spanlife.dashboard.your_data.tables import column_table

_AT_ONCE = 16
"""Columns with a control each. More would slow every redraw."""
_WIDTHS = (3, 3.6, 2.5, 1, 2.4, 3.8)
_NOT_USED, _ALSO = "Not used", " (as well)"


def _role_choices(shown: Description, sheet: SheetMapping, header: str) -> dict[tuple[str | None, bool], str]:
    """Each is a role, and whether the column joins the one that has it now."""
    choices: dict[tuple[str | None, bool], str] = {(None, False): _NOT_USED}
    for role in KINDS[shown.kind].roles:
        choices[role.name, False] = role.label
        if role.several and sheet.columns[role.name] and sheet.role_of(header) != role.name:
            choices[role.name, True] = role.label + _ALSO
    return choices


def _column_row(shown: Description, sheet: SheetMapping, header: str, facts: list[str]) -> None:
    form, place = Form(f"file:{shown.slot}", ReadOptions), f"{sheet.table.layout.sheet}/{header}"
    role = next((each for each in KINDS[shown.kind].roles if each.name == sheet.role_of(header)), None)
    name, roles, units, *others = st.columns(_WIDTHS, vertical_alignment="center")
    name.markdown(f"**{escape.markdown(header)}**" if role else escape.markdown(header))
    with roles:
        form.select(
            ("shown role", place),
            _role_choices(shown, sheet, header),
            (role and role.name, False),
            store=lambda choice: corrections.set_role(shown, sheet, header, *choice),
            label=f"Role of {escape.markdown(header)}",
            label_visibility="collapsed",
        )
    if role and role.units and header == sheet.table.pieces(sheet.columns[role.name])[0]:
        read_in = [used.unit for each in shown.readings for used in each.columns if used.column == header and used.unit]
        found = read_in[0] if read_in and not form.get(("units", role.name)) else "As written"
        with units:
            choices = {None: f"({found})"} | {unit: unit for unit in role.units}
            form.select(
                ("units", role.name), choices, label=f"Unit of {escape.markdown(header)}", label_visibility="collapsed"
            )
    for cell, text in zip(others, facts, strict=True):
        cell.caption(escape.markdown(text))


def column_controls(shown: Description, sheet: SheetMapping) -> None:
    """A row for each column. In a wide file, those in use come first and the others are found by name."""
    headers = sheet.table.headers
    if len(headers) > _AT_ONCE:
        used = [header for header in headers if sheet.role_of(header)][: 4 * _AT_ONCE]
        key = state.fresh_key(f"further columns/{shown.slot}/{sheet.table.layout.sheet}")
        further = [header for header in state.get(key, []) if header in headers]
        headers = list(dict.fromkeys([*used, *further]))
    for cell, title in zip(st.columns(_WIDTHS), ("Column", "Role", "Unit", "Filled", "Range", "Such as"), strict=True):
        cell.caption(f"**{title}**")
    with st.container(gap="xsmall"):
        for header, _, *facts in column_table(sheet, headers).itertuples(index=False):
            _column_row(shown, sheet, header, facts)
    if len(sheet.table.headers) > _AT_ONCE:
        st.multiselect("Give another column a role", sheet.table.headers, key=key, placeholder="Type its name")
        others = [header for header in sheet.table.headers if header not in headers]
        st.caption(f"{plural(len(others), 'other column')}, not used:")
        st.dataframe(column_table(sheet, others).drop(columns="Role"), hide_index=True, height=280)


def value_controls(shown: Description, sheet: SheetMapping) -> None:
    form = Form(f"file:{shown.slot}")
    for header, coded in sheet.coded.items():
        st.markdown(
            f"**What the values in {escape.markdown(header)} mean**" if header else "**What each column holds**"
        )
        counts = sheet.counts(header)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for value, meaning in list(coded.meanings.items())[:MOST_VALUES]:
                count = f" ({plural(counts[value], 'row')})" if value in counts else ""
                form.select(
                    ("shown meaning", f"{sheet.table.layout.sheet}/{header}/{value}"),
                    {None: "Not known"}
                    | {each: each[0].upper() + each[1:].replace("-", " ") for each in coded.choices},
                    meaning or None,
                    store=partial(corrections.set_meaning, shown, header, value),
                    label=escape.markdown(f"{value[:40] or BLANK_LABEL}{count}"),
                    width=200,
                )
        if (rest := len(coded.meanings) - MOST_VALUES) > 0:
            st.caption(f"And {plural(rest, 'other value')}. A column with so many is seldom one of codes.")


def scale_controls() -> None:
    form = Form("condition", GradeOptions)

    def list_control(path: str, placeholder: str) -> None:
        def store(text: str) -> None:
            form.set(path, [grade.strip() for grade in re.split("[,;、]", text) if grade.strip()])

        st.text_input(
            **form.described(path), placeholder=placeholder, **form.bind(path, ", ".join(form.get(path, [])), store)
        )

    st.markdown("**The scale of grades**")
    with st.container(horizontal=True):
        numbers_control(form, "scale.cuts", placeholder="Such as 70 60")
        if len(form.get("scale.cuts", [])) == 1:
            form.select("scale.good_end")
        list_control("scale.grades", "Such as 1, 2, 3, 4")
        if listed := form.get("scale.grades"):
            form.select("scale.poor", {None: "The last"} | {grade: grade for grade in listed[1:]})
        else:
            form.select("scale.known")
        list_control("scale.ungraded", "As a blank")


def _register_controls(form: Form, prefix: str, shown: Description) -> None:
    with st.container(horizontal=True):
        Form(f"file:{shown.slot}", ReadOptions).number("two_digit_from", width=220)
        form.number("as_of", width=220)
        numbers_control(form, f"{prefix}exclude_built", only_numbers=True, placeholder="Such as 1900", width=320)
    if shown.kind == "inspections":
        Form("condition", GradeOptions).check("scale.lapsed_are_gone")
        return
    for name in ("exclude_duplicates", "undated_in_window", "exact_dates", "join_periods"):
        form.check(prefix + name)


def other_controls(shown: Description) -> None:
    """What this kind of file leaves open, beyond its columns and values."""
    if shown.kind in ("ledger", "inspections"):
        _register_controls(Form("ledger", RecordSettings), "", shown)
    elif shown.kind == "assets":
        _register_controls(Form("curves", PlantOptions), "assets.", shown)
    elif shown.slot == "plant":
        Form("curves", PlantOptions).number("as_of", width=220)
    elif shown.kind == "tests":
        with st.container(horizontal=True):
            measure_controls()


def measure_controls() -> None:
    form = Form("test-units", SpecimenUnits)
    form.select("measure", width=260)
    form.number("ratio", width=220)
    form.number("runout_at", width=220)
    # The mapping has these two now, but a doubt or an older study may have set them here.
    for name in ("stress_unit", "cycles_unit"):
        if form.get(name):
            form.select(name, width=220)
