"""The Iowa survivor curves, and the user's own table of curves.

The coefficients and the half-curve rule were written from a language model's memory of Winfrey's Bulletin 125, which
could not be opened, and then tested. Each curve therefore carries its standing.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from spanlife.assets import ASSETS
from spanlife.core.common import Floats, InputError
from spanlife.core.life.composite import StandardCurve

CurveSet = Mapping[str, StandardCurve]
MISSING = ("L4", "O2", "O3", "O4")
CHECKED = "matches published figures"
EXACT = "exact by definition"
UPLOADED = "from your own table"
_UNCHECKED = "unverified: area and mean are 100 within 0.01, but there is no published check"
_OPEN_SIGN = "unverified: the sign of one coefficient is open, worth up to 3 points"
_STANDINGS = {
    "R3": CHECKED,
    "S3": CHECKED,
    "L5": _OPEN_SIGN,
    "R5": _OPEN_SIGN,
    "R1": "unverified: an exponent was repaired, and the area is 100.03",
}
_HALVES = {
    "L0.5": ("L0", "L1"), "L1.5": ("L1", "L2"), "S-0.5": ("O1", "S0"), "S0.5": ("S0", "S1"), "S1.5": ("S1", "S2"),
    "R0.5": ("O1", "R1"), "R1.5": ("R1", "R2"), "R2.5": ("R2", "R3"), "S2.5": ("S2", "S3"), "L2.5": ("L2", "L3"),
}  # fmt: skip
_STEP = 0.1
_AGES = np.arange(4501) * _STEP


@cache
def frequencies() -> dict[str, Floats]:
    """Percent retired in each step of 0.1 % of average life, as the coefficients give it."""
    x = (_AGES[:-1] + _STEP / 2 - 100) / 10
    curves: dict[str, Floats] = {}
    for term in pd.read_csv(ASSETS / "tables" / "iowa-coefficients.csv").itertuples():
        left, right = 1 + (x - term.c) / term.a1, 1 - (x - term.c) / term.a2
        inside = (left > 0) & (right > 0) & (x >= term.x_from) & ~(x >= term.x_to)
        height = np.zeros(len(x))
        height[inside] = term.y0 * left[inside] ** term.m1 * right[inside] ** term.m2
        curves[term.curve] = curves.get(term.curve, 0) + height * _STEP / 10
    return curves


def _order(label: str) -> tuple[str, float, str]:
    parts = re.fullmatch(r"([A-Z])(-?\d(?:\.\d)?)", label)
    return (parts[1], float(parts[2]), "") if parts else ("~", 0, label)


def _with_halves(curves: dict[str, StandardCurve]) -> dict[str, StandardCurve]:
    for label, pair in _HALVES.items():
        if label not in curves:
            surviving = np.mean([curves[neighbour].survival(_AGES) for neighbour in pair], axis=0)
            standing = f"unverified: the mean of {pair[0]} and {pair[1]}, with no published check"
            curves[label] = StandardCurve(label, _AGES, np.append(surviving[:-1], 0), standing)
    return {label: curves[label] for label in sorted(curves, key=_order)}


@cache
def iowa_curves() -> CurveSet:
    """The 29 curves that ship, each with an average life of 100."""
    curves = {"SQ": StandardCurve("SQ", np.array([0, 100 - 1e-9, 100]), np.array([1.0, 1, 0]), EXACT)}
    for label, retired in frequencies().items():
        left = np.append(np.cumsum(retired[::-1])[::-1], 0)
        curves[label] = StandardCurve(label, _AGES, left / left[0], _STANDINGS.get(label, _UNCHECKED))
    return _with_halves(curves)


def usual_label(label: str) -> str:
    """`r2.50` is R2.5 and `S-.5` is S-0.5; a name of the user's own stays as it is."""
    parts = re.fullmatch(r"(?i)([LSRO]) ?(-?\d*\.?\d+)", label.strip())
    return (
        f"{parts[1].upper()}{float(parts[2]):g}"
        if parts
        else "SQ"
        if label.strip().upper() in ("SQ", "SQUARE")
        else label.strip()
    )


def find_curve(curves: CurveSet, label: str) -> StandardCurve:
    if (name := usual_label(label)) in curves:
        return curves[name]
    if name in MISSING:
        raise InputError(
            f"{name} does not ship with Spanlife, since its coefficients could not be checked. Supply it in a curve "
            "table."
        )
    raise InputError(f"There is no Iowa curve {label}. The curves: {', '.join(curves)}.")


def with_own_curves(own: Sequence[StandardCurve]) -> CurveSet:
    """The half curves follow their new neighbours."""
    whole = {label: curve for label, curve in iowa_curves().items() if label not in _HALVES}
    return _with_halves(whole | {curve.label: curve for curve in own})


def own_curve(label: str, ages: Floats, surviving: Floats, warnings: list[str]) -> StandardCurve:
    order = np.argsort(ages)
    ages, surviving = ages[order], surviving[order] / (100 if surviving.max() > 1 else 1)
    if ages[0] > 0:
        ages, surviving = np.append(0, ages), np.append(1, surviving)
    for faulty, fault in (
        (len(ages) < 3 or (np.diff(ages) == 0).any(), "needs three or more different ages, each given once"),
        (abs(surviving[0] - 1) > 1e-6, "must start at 100 % surviving"),
        ((np.diff(surviving) > 0).any(), "rises with age"),
        (not 0 <= surviving[-1] <= 0.02, "must run down to 2 % surviving or less"),
    ):
        if faulty:
            raise InputError(f"The curve {label!r} {fault}.")
    if abs((mean := np.trapezoid(surviving, ages)) - 100) > 1:
        warnings.append(f"The curve {label!r} has an average life of {mean:.4g} %, and was stretched to 100 %.")
    return StandardCurve.with_mean_100(label, ages, surviving, UPLOADED)
