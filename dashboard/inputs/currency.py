"""The study's currency. It labels sums of money, and converts none."""

import re

from spanlife.core.common import Settings
from spanlife.core.options import option
from spanlife.dashboard.study.workbench import Workbench

SECTION = "money"
USUAL = ("USD", "EUR", "GBP", "CAD", "AUD", "CHF", "JPY", "KRW")
_OF_EXAMPLES = "USD"
_IN_A_HEADER = re.compile(rf"(?<![A-Z])(?:{'|'.join(USUAL)}|SEK|NOK|DKK)(?![A-Z])|[$€£¥₩円원]")


class Money(Settings):
    currency: str | None = option(
        None,
        "Currency",
        flag="--currency NAME",
        unset="That of the file's headers",
        help="It labels every sum of money in the study, and converts none.",
        max_length=12,
    )


def currency_of(bench: Workbench, *headers: str | None, is_example: bool = False) -> str:
    """The user's; or else one that these headers name. Empty where nothing says."""
    if stated := bench.study.options(SECTION, Money).currency:
        return stated
    if is_example:
        return _OF_EXAMPLES
    named = _IN_A_HEADER.search(" ".join(filter(None, headers)).upper())
    return named[0] if named else ""
