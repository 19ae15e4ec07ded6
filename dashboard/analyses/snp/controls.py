"""The controls for the two corrections, which go with a curve to the fatigue life."""

from spanlife.core.fatigue.sn.curve import FISHER_COEFFICIENT
from spanlife.dashboard.ui.form import Form


def correction_controls(form: Form, prefix: str, pivot: str) -> None:
    higher = "By how much dead load and residual stress in the bridge exceed the tests' minimum stress."
    form.number(
        f"{prefix}minimum_stress_difference",
        "Minimum stress above the tests' (MPa)",
        0.0,
        step=10.0,
        min_value=-5000.0,
        max_value=5000.0,
        help=higher,
    )
    form.number(
        f"{prefix}minimum_stress_coefficient",
        "Fall in log₁₀ of the life, for each ksi of it",
        FISHER_COEFFICIENT,
        min_value=0.0,
        max_value=0.1,
        step=0.0001,
    )
    flatter = "Small cycles do more harm after large ones. Konishi and Takemura multiply the slope by 0.8 to 0.92."
    form.number(
        f"{prefix}corten_dolan",
        "Corten-Dolan factor",
        min_value=0.3,
        max_value=1.0,
        step=0.01,
        placeholder="None",
        help=flatter,
    )
    form.number(pivot, "Corten-Dolan pivot (MPa)", min_value=0.1, max_value=1e6, step=10.0, placeholder="Largest range")
