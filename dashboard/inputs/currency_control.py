"""The control for the study's currency."""

from spanlife.dashboard.inputs.currency import SECTION, USUAL, Money
from spanlife.dashboard.ui.form import Form


def currency_control() -> None:
    choices = {None: "Choose or type one"} | {name: name for name in USUAL}
    Form(SECTION, Money).select("currency", choices, accept_new_options=True)
