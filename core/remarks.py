"""What an answer says of itself, at three levels, and how a guess is weighed.

A remark is a sentence. A plain `str` is a warning: a limit of these data that stays. A `Doubt` could overturn the
answer, and the user can settle it. A `Note` says how something was read.
"""

import copy
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Self, TypeVar

from spanlife.core.common import InputError, Settings
from spanlife.core.options import declaration

MATERIAL = 0.05
"""Another reading matters if it moves the answer by more than this share."""
_MOST_TRIALS = 16

Model = TypeVar("Model", bound=Settings)


class Change(NamedTuple):
    """One setting: the section of a study that holds it, its path there, and its new value."""

    section: str
    path: tuple[str, ...]
    value: Any


class Choice(NamedTuple):
    """One way to settle a doubt."""

    label: str
    changes: tuple[Change, ...]
    option: str = ""
    """The same, as it is written on the command line or in a case file."""


def setting(label: str, section: str, path: str, value: Any, option: str = "") -> Choice:
    return Choice(label, (Change(section, tuple(path.split(".")), value),), option)


def together(label: str, choices: Sequence[Choice]) -> Choice:
    """Several changes at one press."""
    changes = tuple(change for choice in choices for change in choice.changes)
    return Choice(label, changes, " ".join(choice.option for choice in choices))


class Remark(str):
    share: float | None = None
    """How much of the data it speaks of, where that is known. It decides how prominently it is shown."""

    def reworded(self, text: str) -> Self:
        other = str.__new__(type(self), text)
        vars(other).update(vars(self))
        return other

    def concerning(self, share: float) -> Self:
        other = self.reworded(self)
        other.share = share
        return other


class Note(Remark):
    pass


class Doubt(Remark):
    """`topic` names the doubt, so that it stays settled. `slot` is the upload that it speaks of, if any.

    `asks` names an option whose value would settle it, by its section and path, as in `depreciation.year`.
    """

    topic: str
    choices: tuple[Choice, ...]
    slot: str
    asks: str

    def __new__(cls, text: str, topic: str = "", *choices: Choice, slot: str = "", asks: str = "") -> Self:
        doubt = str.__new__(cls, text)
        doubt.topic, doubt.choices, doubt.slot, doubt.asks = topic, choices, slot, asks
        return doubt


class Invented(Doubt):
    """An example's value still stands in for the user's. They must replace it, or claim it as their own."""


class Guess(Doubt):
    """Its choices are the other readings. `weigh` makes it a note if none of them matters."""


class Answer(NamedTuple):
    """The number that an analysis is judged by, in words too. Answers of different kinds always differ."""

    value: float
    words: str
    kind: str = ""
    also: tuple[float, ...] = ()
    """Further numbers that must agree."""

    def differs_from(self, other: "Answer") -> bool:
        pairs = zip((self.value, *self.also), (other.value, *other.also), strict=True)
        return self.kind != other.kind or not all(
            math.isclose(*pair, rel_tol=MATERIAL / (1 + MATERIAL)) for pair in pairs
        )


def weigh(remarks: Iterable[str], answer: Callable[[Sequence[Change]], Answer]) -> tuple[str, ...]:
    """Try each guess's other readings. `answer` works out the answer under some changes; with none, as read."""
    remarks = _once_for_each_cause(remarks)
    if not any(isinstance(remark, Guess) for remark in remarks):
        return remarks
    own, trials = answer(()), 0

    def weighed(guess: Guess) -> str:
        nonlocal trials
        if trials >= _MOST_TRIALS:
            return Doubt(guess, guess.topic, *guess.choices, slot=guess.slot)
        trials += len(guess.choices)
        others = [(choice, other) for choice in guess.choices if (other := _attempt(answer, choice))]
        if not (moved := [(choice, other) for choice, other in others if other.differs_from(own)]):
            return Note(f"{guess} The other reading gives much the same answer." if others else guess)
        told = "".join(f" {choice.label}: {other.words}." for choice, other in moved)
        choices = (choice for choice, _ in others)
        return Doubt(f"{guess} As read: {own.words}.{told}", guess.topic, *choices, slot=guess.slot)

    return tuple(weighed(remark) if isinstance(remark, Guess) else remark for remark in remarks)


def _once_for_each_cause(remarks: Iterable[str]) -> tuple[str, ...]:
    """Doubts that several files raise on one topic, with the same choices, become one whose choices settle them all."""
    merged: dict[object, str] = {}
    for remark in remarks:
        if not (isinstance(remark, Doubt) and remark.choices):
            merged[object()] = remark
            continue
        cause = remark.topic, *(choice.label for choice in remark.choices)
        if isinstance(first := merged.setdefault(cause, remark), Doubt) and first is not remark:
            pairs = zip(first.choices, remark.choices, strict=True)
            choices = (own._replace(changes=own.changes + other.changes) for own, other in pairs)
            merged[cause] = type(first)(first, first.topic, *choices, slot=first.slot)
    return tuple(merged.values())


def _attempt(answer: Callable[[Sequence[Change]], Answer], choice: Choice) -> Answer | None:
    try:
        return answer(choice.changes)
    except InputError:  # a reading that gives no answer is no rival
        return None


def apply_change(values: dict[str, Any], change: Change) -> None:
    """A value of None clears the setting."""
    for step in change.path[:-1]:
        values = values.setdefault(step, {})
    if change.value is None:
        values.pop(change.path[-1], None)
    else:
        values[change.path[-1]] = copy.deepcopy(change.value)


def changed(settings: Model, section: str, changes: Sequence[Change]) -> Model:
    """These settings, with the changes that are meant for their section."""
    if not (own := [change for change in changes if change.section == section]):
        return settings
    values = settings.model_dump(mode="json", exclude_unset=True)
    for change in own:
        apply_change(values, change)
    return settings.parse(values)


def prefixed(prefix: str, remarks: Iterable[str]) -> list[str]:
    """Each remark with this before it. A doubt stays a doubt, and a note a note."""
    return [
        remark.reworded(f"{prefix}: {remark}") if isinstance(remark, Remark) else f"{prefix}: {remark}"
        for remark in remarks
    ]


def no_effect(settings: Settings, cause: str, *names: str) -> list[Note]:
    """A note for each of these options that the user has set. `cause` ends the sentence "It has no effect, since"."""
    notes: dict[str, Note] = {}
    for name in names:
        declared = declaration(type(settings), (name,))
        assert declared is not None, f"{name} is no option"
        if getattr(settings, name) != declared.field.get_default(call_default_factory=True):
            label, flag = declared.option.label, declared.option.flag.partition(" ")[0]
            called = f"“{label}” ({flag})" if flag else f"“{label}”"
            # The two ends of a span of years share a flag, and get one note.
            notes.setdefault(flag or label, Note(f"The option {called} has no effect, since {cause}."))
    return list(notes.values())


def doubts_in(remarks: Iterable[str]) -> list[Doubt]:
    return [remark for remark in remarks if isinstance(remark, Doubt)]


class Skipped(NamedTuple):
    """A row that was set aside, numbered as in the user's spreadsheet."""

    row: int
    cause: str
    value: str = ""
    place: str = ""
    """The sheet or file, where the table was joined from several."""

    @property
    def reason(self) -> str:
        return ": ".join(filter(None, (self.place, self.cause, self.value)))
