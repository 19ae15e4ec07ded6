"""The form that leads from a girder bridge's drawings and load rating to a case."""

from collections.abc import Sequence

import streamlit as st

from spanlife.core.cases import FROM_EXAMPLE
from spanlife.core.system.case import SystemCase
from spanlife.core.system.girder_bridge import BARS, RATING, GirderBridge
from spanlife.core.system.girders import source_of
from spanlife.dashboard.analyses.system.inputs import HISTORY
from spanlife.dashboard.findings import escape
from spanlife.dashboard.study.cases import start_case
from spanlife.dashboard.study.contents import OPENED
from spanlife.dashboard.study.origins import for_saving
from spanlife.dashboard.ui import state
from spanlife.dashboard.ui.dialogs import dialog_button
from spanlife.dashboard.ui.form import Form

_FORM = Form("girder-bridge", GirderBridge)
_CHOICES = ("material", "known_by", "faces", "category")
_IN_THE_UNIT = ("nominal", "rated_live", "dead", "characteristic")
_ADDED_LATER = ("proof_load", "measured", "repair")
"""What the form does not ask for, and a case that it made may have gained since."""
_FIELD_WIDTH = 232


def _fields(names: Sequence[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            if name in _CHOICES:
                _FORM.select(name, width=_FIELD_WIDTH)
            elif name == "unit":
                bound = _FORM.bind(name, _FORM.get(name))
                st.text_input(max_chars=20, width=_FIELD_WIDTH, **bound, **_FORM.described(name))
            else:
                label = _FORM.described(name)["label"]
                if name in _IN_THE_UNIT and _FORM.get("unit"):
                    label += f" ({escape.markdown(_FORM.get('unit'))})"
                _FORM.number(name, label=label, width=_FIELD_WIDTH)


def is_from_the_form(case: Form) -> bool:
    is_opened = case.section in state.study().settings.get(OPENED, {})
    return _FORM.section in state.study().settings and not is_opened and FROM_EXAMPLE not in for_saving(case.values)


def _start(case: Form, values: dict[str, object]) -> None:
    start_case(state.study(), case.section, values)
    state.take("taken for")
    state.renew_widgets()
    st.rerun()


def _form(case: Form) -> None:
    is_steel = _FORM.get("material") == "steel"
    _fields(["material", "unit", "opened", "last_year", "count"])
    if _FORM.get("count") > 1:
        _fields(["adjacent", "correlation"])
    if _FORM.get("opened") or _FORM.get("has_stood"):
        _FORM.check("has_stood")
    st.markdown("**Strength**")
    _fields(["yield_strength", "known_by", *(RATING if _FORM.get("known_by") == "rating" else ["nominal"])])
    st.markdown("**Loads**")
    _fields(["dead", "dead_cov", "characteristic", "return_period", "live_cov"])
    st.markdown("**Corrosion**")
    _fields(["thickness", "faces", "category", "coating_life"] if is_steel else [*BARS, "cover_cov", "current_cov"])
    of_decay = f"The loss over time follows {source_of('plate_loss')}."
    if not is_steel:
        of_decay = f"Critical chlorides are 0.6 ± 0.15 % of cement: {source_of('critical_chlorides')}."
    st.caption(
        f"The variation of strength and the model factors are those of the {source_of('steel')}. {of_decay} The "
        "calculation sheet shows every derived variable."
    )
    with st.container(horizontal=True):
        if st.button("Assess this bridge", type="primary"):
            values = GirderBridge.parse(_FORM.values).case()
            if is_from_the_form(case):
                values |= {key: case.values[key] for key in _ADDED_LATER if key in case.values}
            SystemCase.parse(values)
            _start(case, values)
        if FROM_EXAMPLE in for_saving(case.values) and st.button(
            "Or edit the example's members and loads", type="tertiary"
        ):
            _start(case, {key: value for key, value in case.values.items() if key not in HISTORY})


def girder_button(case: Form, key: str | None = None) -> None:
    label = "Edit the girder bridge" if is_from_the_form(case) else "Start my own"
    dialog_button(label, lambda: _form(case), "A steel or concrete girder bridge", closing=None, key=key)
