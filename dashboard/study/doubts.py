"""Settling doubts, and the study's record of how each was settled."""

from collections.abc import Iterable
from typing import Any

from spanlife.core.remarks import Choice, Doubt, Note, apply_change
from spanlife.dashboard.study.contents import SETTLED, Study

KEPT = "Kept as read"
EVERY_FILE = "*"


def settle(study: Study, doubt: Doubt, choice: Choice | None = None) -> None:
    """With no choice, the user stands by the present reading."""
    for change in choice.changes if choice else ():
        apply_change(study.settings.setdefault(change.section, {}), change)
    changes = [[change.section, list(change.path), change.value] for change in choice.changes] if choice else []
    record = {"doubt": str(doubt), "choice": choice.label if choice else KEPT, "changes": changes}
    study.settings.setdefault(SETTLED, {}).setdefault(doubt.slot, {})[doubt.topic] = record


def accept(study: Study, topics: Iterable[str]) -> None:
    for topic in topics:
        settle(study, Doubt(f"The doubt {topic!r}.", topic, slot=EVERY_FILE))


def _is_kept(study: Study, doubt: Doubt) -> bool:
    settled = study.settings.get(SETTLED, {})
    records = (settled.get(slot, {}).get(doubt.topic) for slot in (doubt.slot, EVERY_FILE))
    return any(record and not record.get("changes") for record in records)


def after_settling(study: Study, remarks: Iterable[str]) -> list[str]:
    """A doubt that the user has stood by becomes a note that says so."""
    return [
        Note(f"{remark} {KEPT}.") if isinstance(remark, Doubt) and _is_kept(study, remark) else remark
        for remark in dict.fromkeys(remarks)
    ]


def settled_doubts(study: Study) -> list[tuple[str, str]]:
    """Each doubt with the user's choice, unless that choice has since been undone."""

    def holds(section: str, path: list[str], value: Any) -> bool:
        node: Any = study.settings.get(section)
        for step in path:
            node = node.get(step) if isinstance(node, dict) else None
        return bool(node == value)

    return [
        (record["doubt"], record["choice"])
        for topics in study.settings.get(SETTLED, {}).values()
        for record in topics.values()
        if all(holds(*change) for change in record["changes"])
    ]


def reopen(study: Study) -> None:
    """Ask again about everything that was kept as read."""
    for topics in study.settings.get(SETTLED, {}).values():
        for topic in [topic for topic, record in topics.items() if not record["changes"]]:
            del topics[topic]
