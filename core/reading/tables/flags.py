"""Reads columns that say whether an asset or specimen has reached the end of its life."""

import math
import re
from collections.abc import Callable, Iterable

from spanlife.core.common import Floats
from spanlife.core.reading.tables.numbers import read_number
from spanlife.core.reading.tables.table import Table, label_key
from spanlife.core.reading.tables.words import TICKS, fold, narrow, says_none

_ENDED = re.compile(
    r"removed|demolished|retired|replaced|decommissioned|disposed|scrapped|abandoned|dismantled|collapsed|destroyed"
    r"|fail(?:ed|ure)?|fractured?|broken?|dead|event|(?:撤去|廃止|除却|解体|廃棄|架替え?)(?:済み?)?|破断|破壊|故障"
    r"|(?:철거|폐기|폐지|멸실)(?:됨|완료)?|파단|고장|abgerissen|abgebrochen|r(?:u|ue)ckgebaut|stillgelegt|ersetzt|abbruch|bruch"
    r"|ausgefallen|ausfall|demolie?|deposee?|remplacee?|retiree?|detruite?|rupture|rompue?"
)
_GOES_ON = re.compile(
    r"standing|active|existing|extant|in(?:service|use|operation)|open(?:totraffic)?|operational|operating|alive|running"
    r"|(?:right)?censored|right|suspen(?:ded|sion)|surviv(?:ed|ing|or)|runouts?|ro|unbroken|not(?:removed|demolished|failed)"
    r"|nofailure|現存|供用中?|使用中|存置|未撤去|未破断|非破壊|打ち?切り|(?:사용|공용|운영)중?|현존|미파단|inbetrieb|bestehend|bestand"
    r"|aktiv|zensiert|durchlaufer|enservice|existante?|acti(?:f|ve)|ouverte?|nonrompue?|censuree?"
)
_YES = re.compile(r"yes|y|true|x|ja|wahr|oui|vrai|はい|有り?|あり|예|유")
_NO = re.compile(r"no|n|false|nein|falsch|non|faux|いいえ|無し?|なし|아니[오요]|무")


_CODES = {"f": 1.0, "s": 0.0, "c": 0.0, "r": 0.0}  # failed; suspended, censored, run-out


def names_a_reason(cell: str) -> bool:
    return not (says_none(cell) or cell == "0" or _GOES_ON.fullmatch(fold(cell)))


def says_runout(cell: str) -> bool:
    """Anywhere in a remark."""
    said = "runout|ranout|nofailure|notfailed|unbroken|nocrack|未破断|破断せず|非破壊|미파단|durchlaufer|nonrompu"
    return bool(re.search(said, fold(cell)))


_MEANS_ENDED = {"removed": 1.0, "failed": 1.0, "standing": 0.0, "run-out": 0.0}


def read_ended(table: Table, header: str, yes_means_ended: bool | None, blank: float = math.nan) -> Floats:
    """1 where the life has ended, 0 where it goes on, NaN where the cell does not say.

    The user's meanings come first. Words such as "failed" speak for themselves. What yes and 1 mean depends on the
    column; with None, nothing.
    """
    stated = table.meanings(header, _MEANS_ENDED)
    read = flag_reader(table.distinct(header)[0], yes_means_ended, blank)
    return table.map(header, lambda cell: _MEANS_ENDED.get(stated.get(label_key(cell), ""), read(cell)))


def flag_reader(texts: Iterable[str], yes_means_ended: bool | None, blank: float = math.nan) -> Callable[[str], float]:
    """Reads one cell of a column that holds these texts."""
    # What a letter means depends on its company: F is "failed" beside S, and "false" beside T.
    letters = {cell.lower() for cell in texts} - {""}
    coded = _CODES if yes_means_ended is not None and letters & set("scr") and letters <= set(_CODES) else {}
    ticks = {"t": 1, "f": 0} if letters == {"t", "f"} else dict.fromkeys(TICKS, 1) | {"×": 0}

    def read(cell: str) -> float:
        word = fold(cell)
        if word in coded:
            return coded[word]
        if _ENDED.fullmatch(word) or _GOES_ON.fullmatch(word):
            return float(bool(_ENDED.fullmatch(word)))
        if narrow(cell) in ("", "-"):
            return blank
        number = ticks.get(cell.lower(), read_number(cell.replace(",", ".")))
        answer = bool(_YES.fullmatch(word)) if _YES.fullmatch(word) or _NO.fullmatch(word) else number
        return float(answer == yes_means_ended) if answer in (0, 1) and yes_means_ended is not None else math.nan

    return read
