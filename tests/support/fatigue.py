"""Runs a fatigue case on files given as text."""

from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.reading.fatigue.case import assess_files
from spanlife.core.remarks import doubts_in
from support.data import table

CURVE = {"slope": 3, "range_at_two_million": 80}


def assessed(case, **files):
    tables = {
        slot.replace("_", "-"): [table(text) for text in ([texts] if isinstance(texts, str) else texts)]
        for slot, texts in files.items()
    }
    return assess_files(FatigueCase.parse({"curve": CURVE} | case), tables)


def topics(assessment):
    return [doubt.topic for doubt in doubts_in(assessment.warnings)]


def life_of(ranges, counts_a_day):
    return 2e6 * 80**3 / (365 * sum(count * size**3 for size, count in zip(ranges, counts_a_day, strict=True)))


TESTS = [(stress, 2e6 * (80 / stress) ** 3 * scatter) for stress in (200, 160, 125, 100) for scatter in (0.8, 1.25)]


def measured(texts, **history):
    return assessed({"history": {"file": "record"} | history}, history=texts)
