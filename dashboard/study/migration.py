"""Brings an older study's settings up to the present format, with the defaults that it was saved under."""

from typing import Any

from spanlife.core.cases import FROM_EXAMPLE
from spanlife.dashboard.study.contents import OPENED, RAN
from spanlife.dashboard.study.origins import example_case

Sections = dict[str, dict[str, Any]]


def migrated(settings: Sections, saved_as: int) -> Sections:
    if saved_as < 2:
        _from_format_1(settings)
    if saved_as < 3:
        _from_format_2(settings)
    return settings


def _from_format_2(settings: Sections) -> None:
    settings.setdefault("condition", {})["saved_as_plain"] = True
    # What had been run on the user's own data was in the report, unless they had taken it out.
    for name in [name for name, was_own in settings.get(RAN, {}).items() if was_own]:
        settings.setdefault("report", {}).setdefault(name, True)
    # A case that was not opened from a file had grown from an example, and did not say which values were still its.
    of_system = "five-girders" if settings.get("system", {}).get("example") == "five-girders" else "three-members"
    for section, name in (("fatigue-case", "girder-fatigue"), ("system-case", of_system)):
        if section in settings and section not in settings.get(OPENED, {}):
            settings[section][FROM_EXAMPLE] = example_case(name)[FROM_EXAMPLE]


def _from_format_1(settings: Sections) -> None:
    _move_depreciation(settings)
    settings.setdefault("report", {}).setdefault("full", True)
    settings.setdefault("snp", {}).setdefault("model", "konishi")
    # The page kept the keys of controls that it was hiding. They had no effect, and would now be doubts.
    case = settings.get("fatigue-case", {})
    put_by = {}
    if case.get("history") and "influence_line" in case:
        put_by["influence_line"] = case.pop("influence_line")
        settings.setdefault("fatigue-case-put-by", {}).setdefault("traffic", {}).update(put_by)
    if isinstance(traffic := case.get("traffic"), dict) and traffic.get("one_at_a_time") and "speed" in traffic:
        settings.setdefault("fatigue-case-put-by", {})["alone False"] = {"traffic.speed": traffic.pop("speed")}


def _curve_text(curve: dict[str, Any]) -> str | None:
    if curve.get("kind") == "weibull":
        return f"weibull:{curve.get('shape', 2.1)},{curve.get('scale', 39.5)}"
    return (
        f"{curve.get('iowa', 'R3')}-{curve.get('average_life', 50):.12f}".rstrip("0").rstrip(".")
        if curve.get("kind") == "iowa"
        else None
    )


def _move_depreciation(settings: Sections) -> None:
    """It was a tab of the curves page, which kept the terms of the account in hand, and put the others' by."""
    curves, accounts = settings.get("curves", {}), {}
    terms, fitted = curves.pop("terms", {}), curves.pop("fitted", None)
    in_hand = {f"terms.{key}": value for key, value in terms.items()} | {"curve": curves.get("curve")}
    for name, kept in (settings.get("curves-put-by", {}) | {curves.get("account") or "": in_hand}).items():
        own = {key: kept.pop(f"terms.{key}", None) for key in ("net_salvage", "book_reserve")}
        own["curve"] = _curve_text(kept.get("curve") or {}) or fitted
        accounts[name] = {key: value for key, value in own.items() if value is not None}
    moved = {
        "year": curves.pop("year", None),
        "pooled": curves.pop("pool_accounts", None),
        "account": curves.get("account"),
        "procedure": terms.get("procedure"),
        "accounts": accounts,
    }
    settings["depreciation"] = {key: value for key, value in moved.items() if value is not None}
    for section in (settings.get("ran", {}), settings.get("report", {})):
        if "curves" in section:
            section["depreciation"] = section["curves"]
