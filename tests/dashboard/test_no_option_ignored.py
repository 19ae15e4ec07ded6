"""No option is ignored: it changes the result, or it is refused, or a remark says that it has no effect.

The options are taken from the commands. A new one fails here until it has a trial value in `VALUES`; a switch or a
choice gets one from its declaration.
"""

from fnmatch import fnmatchcase
from itertools import permutations

import pytest
from support.case_keys import CASE_KEYS, with_key
from support.option_inputs import write_inputs
from support.option_trials import Trials, compare, run, trial_value

from spanlife.core.fatigue.case import FatigueCase
from spanlife.core.options import declared_in
from spanlife.core.system.case import SystemCase
from spanlife.dashboard.cli.arguments import COMMANDS
from spanlife.dashboard.commands.files import READING

LIFE_DATA = ("ledger", "editions", "age table", "lifetimes")
INPUTS = {
    "survival": LIFE_DATA,
    "reasons": ("untidy ledger", "lifetimes"),
    "risk": LIFE_DATA,
    "renewal": LIFE_DATA,
    "condition": ("inspections", "graded editions", "one inspection", "an index"),
    "programme": ("works",),
    "curves": ("books", "untidy ledger"),
    "depreciation": ("books", "ledger"),
    "snp": ("tests",),
    "fatigue": ("traffic", "measured"),
    "cycles": ("record",),
    "system": ("system",),
}
"""Options are tried alone on each input, and in pairs on the first."""

VALUES = {
    "*": {
        # How a file is read. Most are wrong for the file, which a reader that obeys them must notice.
        "encoding": "utf-16", "header_row": 3, "decimal": ",", "column": "built=area", "sheet": "Other",
        "separator": ";", "where": "age=5", "means": "in service=removed", "two_digit_from": 1930, "unit": "time=ms",
        "mapping": "no-such-mapping.json", "edition": "2020=no-such-edition.csv",
        # A ledger.
        "observed": "2008-2016", "exclude_built": [1961, 1975, 1976], "as_of": 2014, "family": "lognormal",
        "group": "material", "factor": "material", "levels": "zone", "reason": "flood", "reasons_in": "remark",
        "start_age": 30, "past_age": 25,
        "curve": "R3-50", "year": 2024, "horizon": 7, "failure_cost": 8, "discount_rate": 0.07,
        "far_unknown": "span", "unit_cost": 300, "size": "area",
        # Plant.
        "bands": 25, "placement": "1974-2000", "experience": "1995-2012", "cut_age": 24, "cut_exposure": 0.5,
        "net_salvage": -0.2, "book_reserve": 10, "final_year": 2030, "least_life": 15, "account": "Meters",
        "seed": 5, "currency": "EUR",
    },
    "condition": {
        "grades": "good,fair,satisfactory,poor", "poor": "fair", "cuts": "70,60", "ungraded": "satisfactory",
        "fit_on": "2011-2016", "budget": 2, "target_share": 0.05, "target_year": 2026, "means": "fair=poor",
        "column": "grade=material", "model": "age", "years_in_grade": "9,12,15", "rank_by": "built",
    },
    "programme": {
        "grades": "good,fair,satisfactory,poor", "poor": "fair", "cuts": "70,60", "ungraded": "satisfactory",
        "fit_on": "2011-2016", "target_share": 0.1, "target_year": 2026, "means": "fair=poor", "budget": [30_000],
        "column": "grade=material", "model": "age", "years_in_grade": "9,12,15", "weight": "built", "year": 2021,
        "commit": {"B30": "2022:replace"}, "leave_alone": ["B31"], "currency": "EUR", "as_of": 2017,
    },
    "renewal": {"group": "zone"},
    "snp": {"measure": "amplitude", "slope": 4, "confidence": 0.9, "stress": 150, "ratio": 0.3, "runout_at": 600_000},
    "fatigue": {"design_life": 80},
    "cycles": {"spike_limit": 40},
    "system": {"target": 2.0, "round_size": 200, "adaptations": 2, "start_means": [200, 200]},
}  # fmt: skip

EXCEPTIONS = {
    "*: decimal": "It is obeyed, but no number that is used here has a decimal mark.",
    "*, [!u]*: two_digit_from": "It is obeyed, but only the untidy ledger has a year of two digits.",
    "*, books: cut_age beside cut_exposure": "Both are obeyed: the fit stops at the earlier of the two.",
    "depreciation, ledger: terms": "They name other accounts, and a doubt says so.",
    "depreciation, ledger: curve_table": "Its curve competes with the others, and does not fit best.",
    "system, system: yearly beside target": "The JSON has both years. It chooses the one in the headline.",
    "system, system: opened": "It only names years, which the JSON does for a target alone.",
    "fatigue, *: curve.probability": "It only says which probability the curve stands for.",
    "survival, *: mixture*": "Where the data hold no mixture, a warning says why none is fitted.",
    "renewal, ledger: group beside levels": "Beside factors a group is one more, and this column is one already.",
    "programme, works: model beside years_in_grade": "The input names a model too, so both runs have the note.",
    "fatigue, *: curve.tested": "It only decides a doubt.",
    "cycles, record: unit": "The unit of time is obeyed, but cycles are counted whatever their pace.",
}
"""By `command, input: option`, and `beside option` for a pair. Each says why nothing changes and nothing is said."""

OF_READING = {flag.keyword for flag in READING}
"""They act on the file, before an analysis sees any other option. So they are tried alone, on the first input."""
OF_ROWS = {"exclude_duplicates", "exclude_built", "undated_in_window", "exact_dates", "join_periods"}
"""One reader applies these to a ledger's rows for every command. The tidy ledger gives them nothing to act on."""


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return write_inputs(tmp_path_factory.mktemp("options"))


def trials_of(command, source):
    values = VALUES["*"] | VALUES.get(command, {}) | source.values
    return Trials(command, source, {flag.keyword: trial_value(flag, values) for flag in COMMANDS[command].load().FLAGS})


def unexcused(ignored):
    return [case for case in ignored if not any(fnmatchcase(case, pattern) for pattern in EXCEPTIONS)]


def test_every_command_has_inputs():
    """`describe` reports how a file is read, and so its result is an echo of its options."""
    assert set(INPUTS) == set(COMMANDS) - {"describe"}


@pytest.mark.parametrize(("command", "name"), [(command, name) for command in INPUTS for name in INPUTS[command]])
def test_no_option_is_ignored(inputs, command, name):
    trials, is_first = trials_of(command, inputs[name]), name == INPUTS[command][0]
    assert [keyword for keyword, value in trials.values.items() if value is None] == [], "These need a trial value."
    assert trials.run().result, "The input must have an answer."
    untried = (set() if is_first else OF_READING) | (OF_ROWS if name == "ledger" else set())
    alone = {keyword: trials.verdict(keyword) for keyword in trials.values if keyword not in untried}
    ignored = [f"{command}, {name}: {keyword}" for keyword, verdict in alone.items() if verdict == "ignored"]
    # One that is refused or idle alone may need the other, as --size needs --unit-cost.
    paired = [keyword for keyword in alone if is_first and keyword not in OF_READING]
    ignored += [
        f"{command}, {name}: {keyword} beside {other}"
        for keyword, other in permutations(paired, 2)
        if alone[other] == "changed" and alone[keyword] != "ignored"
        if trials.verdict(keyword, other) == "ignored"
    ]
    assert not (faults := unexcused(ignored)), f"Ignored: {'; '.join(faults)}"


def test_the_guard_catches_an_option_that_is_dropped(inputs, monkeypatch):
    monkeypatch.setattr("spanlife.dashboard.commands.run.put_options", lambda *_: None)
    assert trials_of("snp", inputs["tests"]).verdict("confidence") == "ignored"


@pytest.mark.parametrize(("command", "name"), CASE_KEYS)
def test_no_key_of_a_case_is_ignored(inputs, command, name):
    (case,), given = inputs[name].files, inputs[name].given
    before = run(command, case, **given)
    assert before.result, "The case must have an answer."
    ignored = [
        f"{command}, {name}: {path}"
        for path, value in CASE_KEYS[command, name].items()
        if compare(before, run(command, with_key(case, path, value), **given)) == "ignored"
    ]
    assert not (faults := unexcused(ignored)), f"Ignored: {'; '.join(faults)}"


@pytest.mark.parametrize(("command", "model"), [("fatigue", FatigueCase), ("system", SystemCase)])
def test_every_declared_key_of_a_case_has_a_trial_value(command, model):
    tried = {path for (own, _), values in CASE_KEYS.items() if own == command for path in values}
    declared = {".".join(each.path) for each in declared_in(model)}
    assert {path for path in declared - tried if ".".join(path.split(".")[:-1]) not in tried} == set()
