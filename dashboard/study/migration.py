"""Brings an older study's settings up to the present format, with the defaults that it was saved under."""

from typing import Any

Sections = dict[str, dict[str, Any]]


def migrated(settings: Sections, saved_as: int) -> Sections:
    if saved_as < 2:
        _from_format_1(settings)
    return settings


def _from_format_1(settings: Sections) -> None:
    settings.setdefault("snp", {}).setdefault("model", "konishi")
    # The page kept the keys of controls that it was hiding. They had no effect, and would now be doubts.
    case = settings.get("fatigue-case", {})
    put_by = {}
    if case.get("history") and "influence_line" in case:
        put_by["influence_line"] = case.pop("influence_line")
        settings.setdefault("fatigue-case-put-by", {}).setdefault("traffic", {}).update(put_by)
    if isinstance(traffic := case.get("traffic"), dict) and traffic.get("one_at_a_time") and "speed" in traffic:
        settings.setdefault("fatigue-case-put-by", {})["alone False"] = {"traffic.speed": traffic.pop("speed")}
