"""An example's value never passes for the user's."""

import copy

import pytest

from spanlife.core.cases import FROM_EXAMPLE, Case
from spanlife.core.common import InputError, Settings
from spanlife.core.options import option
from spanlife.core.reading.case_files import write_case
from spanlife.core.variables import Variable
from spanlife.dashboard.study.cases import open_case
from spanlife.dashboard.study.contents import Study, Upload
from spanlife.dashboard.study.doubts import settle
from spanlife.dashboard.study.origins import Label, Origins, as_example, for_saving


class Girder(Settings):
    strength: Variable
    spans: tuple[float, ...] = ()


class Bridge(Case):
    girders: tuple[Girder, ...]
    growth: float = option(0.0, "Growth", unit="% a year")
    factor: float = option(1.15, "Partial factor", flag="--factor X")


STRENGTH = {"distribution": "lognormal", "mean": 900.0, "cov": 0.1}
EXAMPLE = as_example({"girders": [{"strength": 500.0}, {"strength": STRENGTH, "spans": [30.0]}], "growth": 0.01})
LABELS = {"girders": Label("Girder"), "girders.strength": Label(unit="kNm"), "factor": Label(source="A code")}


def origins(values, unused=()):
    return Origins("bridge", values, Bridge.parse(values), LABELS, unused)


def edited():
    values = copy.deepcopy(EXAMPLE)
    del values["girders"][0]
    values["girders"][0]["strength"]["mean"] = 1200.0
    return values


def test_each_input_has_its_unit_and_origin_even_after_a_row_has_gone():
    assert origins(edited()).sheet().frame.to_numpy().tolist() == [
        [
            "Girder: strength",
            "mean 1,200 kNm, lognormal, coefficient of variation 0.1",
            "Given, with the example's coefficient of variation and distribution",
        ],
        ["Girder: spans", "30", "Example"],
        ["Growth", "1 % a year", "Example"],
        ["Partial factor", "1.15", "Default: A code"],
    ]


def test_the_doubt_names_what_is_left_and_survives_saving():
    study = Study()
    open_case(study, "bridge", Bridge, Upload("mine.toml", write_case(for_saving(edited()))))
    assert origins(study.settings["bridge"]).doubts() == [
        "These are still the example's values: girder: strength (coefficient of variation and distribution),"
        " spans; growth."
    ]


def test_a_case_of_the_users_own_raises_no_doubt_though_its_values_match():
    assert not origins({key: value for key, value in EXAMPLE.items() if key != FROM_EXAMPLE}).doubts()


def test_claiming_the_values_claims_only_those_that_were_named():
    study = Study(settings={"bridge": edited()})
    (doubt,) = origins(study.settings["bridge"], ["growth"]).doubts()
    settle(study, doubt, doubt.choices[0])
    assert not origins(study.settings["bridge"], ["growth"]).doubts()
    assert origins(study.settings["bridge"]).doubts()[0].endswith("values: growth.")


def test_faulty_marks_are_refused():
    with pytest.raises(InputError, match="should be a table with a list"):
        Bridge.parse({"girders": [], FROM_EXAMPLE: {"growth": 0.01}})
