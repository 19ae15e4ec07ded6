"""Depreciation of the study's plant accounts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from spanlife.core.common import InputError, Settings
from spanlife.core.life.choice import CurveChoice
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.options import option
from spanlife.core.plant.account import Account
from spanlife.core.plant.account_fit import IOWA, MIXTURE, SPLICED, STANDARD, WEIBULL, AccountFit, Bands
from spanlife.core.plant.accounts import Accounts
from spanlife.core.plant.depreciation import AccountTerms, Depreciation, DepreciationTerms, Procedure, depreciate
from spanlife.core.plant.schedule import plausibility_doubts
from spanlife.core.reading.plant.accounts import ONLY_ACCOUNT, read_accounts
from spanlife.core.reading.plant.terms import matching_names, read_terms
from spanlife.core.reading.tables.row_log import Reading, UsedColumn
from spanlife.core.reading.tables.words import quoted
from spanlife.core.remarks import Doubt, Note, no_effect, prefixed
from spanlife.dashboard.inputs.currency import currency_of
from spanlife.dashboard.inputs.curve.source import curve_set
from spanlife.dashboard.inputs.plant import source as plant
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench

FAMILIES = (IOWA, STANDARD, WEIBULL, MIXTURE, SPLICED)
FIRST = ""
"""Stands for the first account, where its name is not known."""


class Options(Settings):
    year: Annotated[int | None, plant.ACCOUNTS] = option(
        None,
        "Study year",
        help="Plant is taken at the end of it.",
        flag="--year YEAR",
        unset="The ledger's last year",
        ge=1700,
        le=2200,
    )
    procedure: Procedure = option(
        "average-life",
        "Procedure",
        names={"average-life": "Average life", "equal-life-group": "Equal life group"},
        flag="--procedure",
    )
    least_life: float = option(
        1, "Least remaining life", unit="years", step=0.5, flag="--least-life YEARS", gt=0, le=20
    )
    accounts: Annotated[dict[str, AccountTerms], plant.ACCOUNTS, About(plant.TERMS)] = Field(default_factory=dict)
    """What is set here overrules the uploaded terms."""
    only: Annotated[str | None, plant.ACCOUNTS] = option(None, "One account alone", flag="--account NAME")
    pooled: Annotated[bool, plant.ACCOUNTS] = False
    """All accounts as one."""
    account: Annotated[str | None, plant.ACCOUNTS] = option(None, "Account", help="The one that is shown by vintage.")


SECTIONS: Sections = {**plant.SECTIONS, "depreciation": Options}


@dataclass(frozen=True)
class Outcome:
    options: Options
    accounts: Accounts
    year: int
    example: str | None
    currency: str = ""
    fits: Callable[[], Sequence[AccountFit]] = tuple
    terms: dict[str, AccountTerms] = field(default_factory=dict)
    results: dict[str, Depreciation] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    """Why each account that has no result has none."""
    warnings: list[str] = field(default_factory=list)


def _uploaded_terms(bench: Workbench, names: list[str], money: float) -> tuple[dict[str, AccountTerms], list[str]]:
    if plant.TERMS not in bench.study.uploads:
        return {}, []
    given, remarks = bench.call("terms", read_terms, bench.table(plant.TERMS), money)
    bench.note_doubts(remarks)
    listed_as = matching_names(list(given), names)
    found = {name: given[listed] for name, listed in listed_as.items()}
    if names == [ONLY_ACCOUNT] and len(given) == 1:
        return {ONLY_ACCOUNT: next(iter(given.values()))}, list(remarks)
    strangers = [name for name in given if name not in listed_as.values()]
    doubts = [
        Doubt(f"{text}: {quoted(lacking)}.", topic, slot=plant.TERMS)
        for text, topic, lacking in (
            ("The terms name accounts that the ledger does not have", "terms-spare", strangers),
            ("The terms have no row for", "terms-lacking", [name for name in names if name not in found]),
        )
        if lacking
    ]
    return found, [*doubts, *remarks]


def _curve(bench: Workbench, name: str, text: str | None) -> tuple[SurvivalCurve, list[str]]:
    """With the remarks on its fit, if it is a fitted one."""
    if text and text not in FAMILIES:
        named = CurveChoice.from_text(text).build(curve_set(bench)[0])
        assert named is not None
        return named, []
    fit = next((fit for fit in plant.all_fits(bench) if fit.account.name == name), None)
    if not (fit and (curve := fit.best(text or IOWA))):
        where = f" The terms give none for {name!r}." * (plant.TERMS in bench.study.uploads)
        raise InputError(f"Depreciation needs a curve, such as R3-50, since none can be fitted.{where}")
    return curve, fit.warnings


def _balances(accounts: list[Account], curve: SurvivalCurve, year: int) -> pd.Series:
    each = [account.totals.surviving(curve, year) if account.totals else account.balances(year) for account in accounts]
    return pd.concat(each).groupby(level=0).sum()


def _given_balances(bench: Workbench, found: Accounts) -> Accounts | None:
    if found.kind != "life table" or plant.BALANCES not in bench.study.uploads:
        return None
    return bench.call(plant.BALANCES, read_accounts, bench.table(plant.BALANCES), "balances")


def _holdings(bench: Workbench, found: Accounts, options: Options, remarks: list[str]) -> dict[str, list[Account]]:
    """The accounts whose balances make each row of the schedule."""
    rows = {name: [account] for name, account in found.by_name.items()}
    if given := _given_balances(bench, found):
        remarks += prefixed("Balances", given.warnings)
        # One list of balances with no account belongs to the account in hand.
        alone = options.account if options.account in rows else next(iter(rows))
        rows = (
            {alone: [given.pick(None)]}
            if len(given.by_name) == 1 and given.pick(None).name not in rows
            else {name: [each] for name, each in given.by_name.items()}
        )
    if any(not each.books and each.given_balances is None for (each,) in rows.values()):
        raise InputError("Depreciation needs the surviving cost of each vintage. Upload balances by vintage.")
    if options.only:
        return {options.only: rows[found.pick(options.only).name]}
    if options.pooled and len(rows) > 1:
        remarks.append(
            f"All {len(rows)} accounts are depreciated together on one curve. Name an account to take it alone."
        )
        return {ONLY_ACCOUNT: [each for (each,) in rows.values()]}
    return rows


def _idle_options(bench: Workbench, outcome: Outcome) -> list[Note]:
    notes = []
    if all(terms.curve and terms.curve not in FAMILIES for terms in outcome.terms.values()):
        notes += no_effect(plant.options(bench).bands, "every curve is named, and none is fitted", *Bands.model_fields)
    if plant.BALANCES in bench.study.uploads and outcome.accounts.kind != "life table":
        notes.append(Note("The file of balances has no effect, since the plant file gives the balances itself."))
    return notes


def _amount_columns(found: Accounts) -> list[UsedColumn]:
    return [used for remark in found.warnings if isinstance(remark, Reading) for used in remark.columns]


def run(bench: Workbench) -> Outcome:
    options, found, remarks = bench.study.options("depreciation", Options), plant.accounts(bench), list[str]()
    rows, last = _holdings(bench, found, options, remarks), found.last_year
    year = options.year or last
    if not year:
        year = max(
            int(each.given_balances.index.max())
            for row in rows.values()
            for each in row
            if each.given_balances is not None
        )
        remarks.append(
            Doubt(
                f"The balances have no date. They are taken at the end of {year}, their last vintage.",
                "study-year",
                slot=plant.SLOT,
                asks="depreciation.year",
            )
        )
    unit, money = (_given_balances(bench, found) or found).money
    if unit:
        remarks.append(f"The amounts are in {unit}, as their header says. So is every sum here, the book reserve too.")
    uploaded, on_terms = _uploaded_terms(bench, list(found.by_name if options.only else rows), money)
    example, headers = plant.described(bench), [used.column for used in _amount_columns(found)]
    # With a multiple such as thousands, a currency beside each sum would pass it for units.
    currency = "" if unit or found.counts_units else currency_of(bench, *headers, is_example=bool(example))
    outcome = Outcome(options, found, year, example, currency, lambda: plant.all_fits(bench))
    for number, (name, held) in enumerate(rows.items()):
        key = FIRST if number == 0 and name not in options.accounts and FIRST in options.accounts else name
        own = options.accounts.get(key, AccountTerms()).model_dump(exclude_unset=True)
        terms = outcome.terms[name] = uploaded.get(name, AccountTerms()).model_copy(update=own)
        try:
            curve, on_fit = _curve(bench, name, terms.curve)
            whole = DepreciationTerms.parse(
                terms.model_dump(exclude={"curve"}) | {"procedure": options.procedure, "least_life": options.least_life}
            )
            result = outcome.results[name] = depreciate(_balances(held, curve, year), curve, year, whole)
            on_books = [
                remark
                for each in held
                if each.books
                for remark in each.books.warnings
                if not getattr(remark, "choices", ())
            ]
            said = [*plausibility_doubts(result, name, key), *on_fit, *on_books, *result.warnings]
        except InputError as error:
            outcome.faults[name] = str(error)
            said = [Doubt(f"Left out of the totals. {error}", f"left-out-{name}", slot=plant.SLOT)] * (len(rows) > 1)
        outcome.warnings.extend(prefixed(name, dict.fromkeys(said)) if len(rows) > 1 else said)
    if found.counts_units:
        remarks.append("No cost column was recognised, so each asset counts as 1: the sums are assets, not money.")
    if found.kind == "yearly totals":
        remarks.append(
            "The books have no vintages, so each year's additions were aged on the curve and scaled to the balance."
        )
    if last and year != last and (year > last or found.kind == "assets"):
        remarks.append(f"The balances are those at the end of {last}, aged to {year}.")
    if any(terms.book_reserve is None for terms in outcome.terms.values()):
        remarks.append("Where no book reserve is given, the theoretical one stands in. The accrual depends on it.")
    outcome.warnings.extend(
        [*on_terms, *remarks, *found.warnings, *curve_set(bench)[1], *_idle_options(bench, outcome)]
    )
    return outcome


def settings(bench: Workbench) -> dict[str, Any]:
    own = bench.study.options("depreciation", Options).model_dump(mode="json", exclude={"accounts", "account"})
    return (
        own
        | plant.options(bench).model_dump(mode="json")
        | plant.settings(bench)
        | bench.reading(plant.BALANCES, plant.TERMS)
    )
