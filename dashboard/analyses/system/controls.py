"""The controls that edit a system case."""

import datetime
from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn

from spanlife.core.system.case import LATEST_YEAR, MOST_MEMBERS, MOST_REPAIRS
from spanlife.core.system.girders import strength_model_of
from spanlife.dashboard.analyses.system.analysis import code_targets
from spanlife.dashboard.analyses.system.member_table import OWN_KEYS, count_of, size_of
from spanlife.dashboard.ui import editors, state
from spanlife.dashboard.ui.form import Form


def system_control(form: Form) -> None:
    def store(system: str) -> None:
        """The keys that only the other kind uses are put by, and come back with it."""
        old, members, put_by = form.get("system"), form.get("members", []), Form(f"{form.section}-put-by")
        leaving = OWN_KEYS.get(old, ())
        start = {"post_failure": 0.0} if system == "fail-safe" else {"action_coefficient": 1 / max(size_of(form), 1)}
        earlier = put_by.get((system, "members"), [])
        earlier = earlier if len(earlier) == len(members) else [{}] * len(members)
        put_by.set(
            (str(old), "members"), [{key: member[key] for key in leaving if key in member} for member in members]
        )
        kept = [{key: value for key, value in member.items() if key not in leaving} for member in members]
        form.set("members", [start | back | member for back, member in zip(earlier, kept, strict=True)])
        form.set("adjacent", None)
        form.set("system", system)
        state.renew_widgets()

    labels = {"fail-safe": "Fail-safe: members share load", "first-failure": "First failure: weakest link"}
    if form.select("system", labels, store=store) == "first-failure":
        form.number("adjacent")


def load_controls(form: Form) -> None:
    if form.get("live_load.characteristic") is None:
        editors.variable_control(form, "live_load", "Live load")
        form.number("live_load.rate")
    else:
        form.number("live_load.characteristic", label="Characteristic live load", step=10.0)
        form.number("live_load.return_period", label="Its return period (years)", step=25.0)
        form.number("live_load.cov", label="Live load: coefficient of variation", step=0.01)
    editors.variable_control(form, "dead_load", "Dead load", 0.0)
    st.text_input(max_chars=20, **form.bind("unit", form.get("unit", "")), **form.described("unit"))


def uncertainty_controls(form: Form) -> None:
    form.number("live_load.growth")
    editors.variable_control(form, "load_model", "Load model factor", 1.0)
    resistances = [member.get("resistance") for member in form.get("members", [])]
    materials = {each["material"] for each in resistances if isinstance(each, dict) and "material" in each}
    usual = strength_model_of(materials.pop()).model_dump() if len(materials) == 1 else 1.0
    editors.variable_control(form, "strength_model", "Strength model factor", usual)
    st.caption("Each is drawn once a life. The JCSS code gives coefficients of 0.10 for loads and 0.05 for steel.")


def _short(code: str) -> str:
    """To fit the sidebar."""
    return code.replace(" consequences, safety", ",").replace(" at normal cost", " normal")


def target_controls(options: Form, case: Form) -> None:
    codes = {None: "My own target"} | {
        name: f"{index:g}: {_short(name)}" for name, (_, index) in code_targets().items()
    }
    if code := options.select("target_code", codes):
        st.caption(f"{code}: a {code_targets()[code][0]} index. In EN 1990, RC1 to RC3 are low to high consequences.")
    else:
        options.select("target_basis")
        if not options.number("target_probability"):
            options.number("target_index")
    case.number("opened")


def observation_controls(form: Form) -> None:
    def store(load: float | None) -> None:
        year = form.get("proof_load.year", form.get("survived", 0.0))
        form.set("proof_load", {"year": year, "load": load} if load else None)

    with st.container(horizontal=True):
        form.number("survived")
        load = form.get("proof_load.load")
        bound = form.bind("proof_load.load", load and float(load), store)
        st.number_input("Proof load passed", 0.0, value=None, format="%g", help="On top of the dead load.", **bound)
        if load:
            form.number("proof_load.year")
    st.caption("Measured losses. A row counts once all four of its cells are filled.")
    columns = {
        "member": NumberColumn("Member", step=1, help="Counted from 1."),
        "year": NumberColumn("Year since opening"),
        "strength_left": NumberColumn("Share of strength left", help="0.85 is 15 % lost."),
        "error": NumberColumn("Error of that share", default=0.03, help="The standard deviation of the measurement."),
    }

    def store_whole(rows: editors.Rows) -> None:
        form.set("measured", [row for row in rows if row.keys() >= columns.keys()])

    editors.table_editor("measured", list(form.get("measured", [])), columns, store_whole)


def since_opening(form: Form, year: Any) -> Any:
    """A typed year may be a calendar year. Anything else is left for the case's own validation."""
    is_calendar = isinstance(year, float) and year > LATEST_YEAR
    return year - form.get("opened", 0) if is_calendar else year


def years_control(form: Form) -> None:
    editors.numbers_control(
        form,
        "years",
        convert=lambda year: since_opening(form, year),
    )


def repair_controls(form: Form) -> None:
    given = form.get("repair", [])
    repairs = [dict(repair) for repair in (given if isinstance(given, list) else [given])]
    names = [member.get("name", "") for member in form.get("members", []) for _ in range(count_of(member))]
    labels, opened = dict(enumerate(names[:MOST_MEMBERS], start=1)), form.get("opened", 0)
    last = max((year for year in form.get("years", []) if not isinstance(year, str)), default=2)

    def bound(index: int, key: str, shown: Any) -> dict[str, Any]:
        def store(value: Any) -> None:
            if index == len(repairs):
                age = min(datetime.date.today().year - opened, last - 1) if opened else 0
                after = max([form.get("survived", 0), age, *(repair["year"] for repair in repairs)])
                repairs.append({"year": (after + last) / 2})
            repairs[index][key] = since_opening(form, value) if key == "year" else value
            form.set("repair", [repair for repair in repairs if repair.get("members")] or None)

        return form.bind(f"repair.{index}.{key}", shown, store)

    for index, repair in enumerate([*repairs, {}][:MOST_REPAIRS]):
        which, chosen = f" (repair {index + 1})" * bool(index), list(repair.get("members", []))
        st.multiselect(
            f"Members to repair or replace{which}",
            sorted({*labels, *chosen}),
            format_func=lambda number: f"{number} {labels.get(number, '')}".strip(),
            **bound(index, "members", chosen),
        )
        if chosen:
            st.number_input(
                f"In year{which}",
                0.001,
                step=1.0,
                format="%g",
                help="Since opening; or a calendar year, once the year of opening is set.",
                **bound(index, "year", float(repair["year"] + opened)),
            )
            st.selectbox(
                f"How{which}",
                ("repair", "replace"),
                format_func=str.capitalize,
                help="A repair restores the member's own first strength; a replacement is a new member. Both restart "
                "the decay.",
                **bound(index, "kind", repair.get("kind", "repair")),
            )
