"""Settings that speak of a file say so where they are defined, and go with it.

group: Annotated[str | None, About("ledger")] = None
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

from spanlife.dashboard.study.contents import Study

Sections = Mapping[str, Any]
"""The type of each section's settings. One that is annotated as a whole goes as a whole."""


class About:
    """The slots of the files that a setting speaks of. `when` can narrow that, by what else the study says.

    On a whole section, `only` names the settings that it holds for, as where they are inherited.
    """

    def __init__(
        self, *slots: str, when: Callable[[Study, str], bool] = lambda study, slot: True, only: tuple[str, ...] = ()
    ) -> None:
        self.slots, self.when, self.only = slots, when, only


def forget_about(study: Study, slot: str, sections: Sections) -> None:
    def is_tied(marks: Iterable[object]) -> bool:
        return any(isinstance(mark, About) and slot in mark.slots and mark.when(study, slot) for mark in marks)

    # All is judged before anything goes, since `when` reads the study.
    whole, fields = [], []
    for name, annotation in sections.items():
        model, *marks = get_args(annotation) or (annotation,)
        if is_tied(marks) and marks[0].only:
            fields += [(name, key) for key in marks[0].only]
        elif is_tied(marks):
            whole.append(name)
        fields += [(name, key) for key, field in getattr(model, "model_fields", {}).items() if is_tied(field.metadata)]
    for name, key in fields:
        study.settings.get(name, {}).pop(key, None)
    for name in whole:
        study.settings.pop(name, None)
        if name.startswith("file:"):
            study.put(name.removeprefix("file:"), None)
