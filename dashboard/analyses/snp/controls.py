"""The controls for the two corrections, which go with a curve to the fatigue life."""

from spanlife.core.fatigue.case import Corrections
from spanlife.dashboard.ui.form import Form


def correction_controls(form: Form, prefix: str, pivot: str) -> None:
    for name in Corrections.model_fields:
        form.number(prefix + name)
    form.number(pivot)
