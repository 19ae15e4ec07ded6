"""What each status in a ledger means: from the user, from its words, or from the dates beside it."""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from spanlife.core.common import BLANK_LABEL, Bools, Floats, Ints
from spanlife.core.reading.tables import vocabulary as role
from spanlife.core.reading.tables.content import content
from spanlife.core.reading.tables.flags import flag_reader
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.words import fold, is_cell_error, says_none
from spanlife.core.reading.tables.years import years_or_none
from spanlife.core.remarks import Choice, together

# Of many different values.
_FEW_UNDERSTOOD = 0.1
# A code means removed where this share of its rows has a past end, and far more than another's.
_MOSTLY_DATED = 0.6
_FAR_MORE = 0.4


class Status(IntEnum):
    STANDING = 0
    REMOVED = 1
    NEVER_BUILT = 2
    BLANK = 3
    UNCLEAR = 4
    HIDDEN = 5
    """The cell holds an error."""


MEANINGS = {"standing": Status.STANDING, "removed": Status.REMOVED, "never-built": Status.NEVER_BUILT}
MOST_STATUSES = 60
MOST_CODES = 12

_ENDED = re.compile(
    "remov|demoli|retire|decommis|dismantl|scrapp|abandon|dispos|destroy|collaps|shutdown|plugged|stilll?gelegt|abgebaut"
    "|ausserbetrieb|撤去|廃止|廃棄|退役|철거|폐지|폐기|gesloopt|verwijderd|nedlag|cerrad|dismess"
)
_NOT_YET = re.compile("plan(?!t)|tobe|announc|schedul|pending|予定|예정|geplant|^not|^non|^un(?!der|it)|nicht|^未|^미")
_IN_PART = re.compile("partial|partly|temporar|vorlaufig|saisonal|一部")
_NEVER = re.compile(
    "cancel|propos|^plann(?:ed|ing)|announced|permitted|permit$|(?<!re)construction|preconstruction|shelved|postponed"
    "|(?:not|never)(?:built|completed|constructed|commissioned)|unfinished|refused|application|development|geplant"
    "|^i[nm]bau|inplanung|enprojet|計画|建設中|工事中|在建|계획|건설중|공사중"
)
_STANDS = re.compile(
    "^(?!inactiv|inopera[tb])(?:.*(?:standby|reserve|mothball|供用|稼[働動]|運転|运行|운영|가동|ingebruik|idrift)"
    "|(?:in|fully|still|currently)?(?:opera[tb]|service|use|activ|exist|stand|open|betrieb|online|produc|commissioned))"
)
_BESIDE_A_DATE = re.compile(
    r"(?i)in|on|im|en|ca?|年|년|(?:jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov)\w*|dec(?:ember)?"
)


def status_in_words(text: str) -> Status:
    """What the words alone say. "Closed" and "inactive" say nothing: such an asset may well stand."""
    word = fold(text)
    if _ENDED.search(word) and "construction" not in word:
        if _IN_PART.search(word):
            return Status.UNCLEAR
        return Status.STANDING if _NOT_YET.search(word) else Status.REMOVED
    if _NEVER.search(word):
        return Status.NEVER_BUILT
    return Status.STANDING if _STANDS.search(word) else Status.UNCLEAR


def year_in_fate(text: str) -> float:
    """Of a fate that is written with its year, as in "Demolished in 1987"; NaN for any other text.

    One word must lead to the year, or two that end in a verb: more may turn it round, as in "Saved from demolition in
    2016".
    """
    before, *years = re.split(r"(?<!\d)((?:1[7-9]|20)\d\d)(?!\d)", text[:200])
    if len(years) != 2:
        return np.nan
    words = [word for word in re.findall(r"[^\W\d]+", before or years[1]) if not _BESIDE_A_DATE.fullmatch(word)]
    is_plain = len(words) == 1 or (len(words) == 2 and words[1].lower().endswith(("ed", "t")))
    says = {status_in_words(" ".join(words)), status_in_words(words[-1])} if is_plain else set()
    return float(years[0]) if says == {Status.REMOVED} else np.nan


def share_of_dated_fates(table: Table, header: str) -> float:
    """Of the column's different texts."""
    texts = list(content(table, header).cells)
    return float(np.isfinite([year_in_fate(text) for text in texts[:: len(texts) // 50 + 1]] or [np.nan]).mean())


def given_meanings(table: Table, header: str) -> dict[str, Status]:
    """The user's, by `label_key`."""
    return {key: MEANINGS[meaning] for key, meaning in table.meanings(header, MEANINGS).items()}


def fate_choices(table: Table, values: Sequence[str], *meanings: str) -> list[Choice]:
    labels = {"standing": "They still stood", "removed": "They were removed", "never-built": "They never stood"}
    return [table.meaning_choice(labels[meaning], values, meaning) for meaning in meanings]


def meanings_of(table: Table, header: str, texts: list[str]) -> Ints:
    """Under a header such as "Removed" or "Active", yes and no have a meaning too."""
    given, named = given_meanings(table, header), status_in_words(header)
    ended = bool(role.REMOVED.match(header)) or named == Status.REMOVED
    flag = flag_reader(texts, ended if ended or named == Status.STANDING else None)

    def meaning(text: str) -> Status:
        if label_key(text) in given:
            return given[label_key(text)]
        if is_cell_error(text):
            return Status.HIDDEN
        if not np.isnan(answer := flag(text)):
            return Status(int(answer))
        return Status.BLANK if says_none(text) else status_in_words(text)

    return np.array([meaning(text) for text in texts], np.int8)


def understood(table: Table, header: str) -> dict[Status, float]:
    """The share of a column's rows that has each meaning by its words. Empty for a column of free text."""
    cells = content(table, header).cells
    if len(cells) > MOST_STATUSES:
        return {}
    shares = np.bincount(meanings_of(table, header, list(cells)), list(cells.values())) / cells.total()
    return {status: float(shares[status]) for status in MEANINGS.values() if status < len(shares) and shares[status]}


class Statuses(NamedTuple):
    of_row: Ints
    is_learnt: Bools
    """Where the words say nothing, but the years of removal beside them do."""


def read_statuses(table: Table, header: str | None, built: Floats, removed: Floats, now: int) -> Statuses:
    """`built` and `removed` hold each row's years, past or planned."""
    if header is None:
        return Statuses(np.full(len(table), Status.BLANK), np.zeros(len(table), bool))
    labels = table.labels(header)
    texts, codes = ["" if text == BLANK_LABEL else text for text in labels.categories], labels.codes.astype(int)
    meanings, rows = meanings_of(table, header, texts), np.bincount(codes)
    past, planned = (np.bincount(codes, dated) for dated in (removed <= now, removed > now))
    unclear = meanings == Status.UNCLEAR
    if unclear.sum() > MOST_CODES and np.isin(meanings, list(MEANINGS.values())).mean() < _FEW_UNDERSTOOD:
        # Some of so many, such as regions, would fit by chance.
        return Statuses(meanings[codes], np.zeros(len(table), bool))
    # Only a status that sets its rows apart from the others says anything of removal.
    share = past / rows
    is_set_apart = (share > share.min() + _FAR_MORE) | (len(texts) == 1)
    meanings[unclear & (share >= _MOSTLY_DATED) & is_set_apart] = Status.REMOVED
    confirmed = (meanings[codes] == Status.REMOVED) & (removed <= now)
    latest = removed[confirmed].max(initial=0)
    if 2 * confirmed.sum() > (removed <= latest).sum():
        # Then some status is that of the standing: the commonest of the rest, and any with plans to go.
        # One whose assets mostly start after the last removal is of plans to build.
        usual = np.arange(len(texts)) == np.argmax(rows * np.isin(meanings, (Status.UNCLEAR, Status.STANDING)))
        unborn = np.bincount(codes, built > latest) > 0.5 * np.bincount(codes, np.isfinite(built))
        meanings[(meanings == Status.UNCLEAR) & unborn & ~usual] = Status.NEVER_BUILT
        meanings[(meanings == Status.UNCLEAR) & (usual | (planned > 0))] = Status.STANDING
    return Statuses(meanings[codes], (unclear & (meanings != Status.UNCLEAR))[codes])


def code_choices(table: Table, status: str, built: str, header: str) -> list[Choice]:
    """For a column that dates every status. The codes that come longest after building are likeliest to end a life."""
    sample = table.thinned()
    if understood(table, status) or not 1 < content(table, status).distinct <= MOST_CODES:
        return []
    ages = pd.Series(years_or_none(sample, header) - years_or_none(sample, built))
    by_code = ages.groupby(np.asarray(sample.labels(status))).sum().drop(BLANK_LABEL, errors="ignore")
    choices = []
    for code in by_code.nlargest(2).index:
        label, rest = f"{code!r} means removed, in {header!r}", [other for other in by_code.index if other != code]
        meanings = fate_choices(table, [code], "removed") + fate_choices(table, rest, "standing")
        choices.append(together(label, [table.column_choice(label, removed=header), *meanings]))
    return choices
