"""S-N-P curves from the study's fatigue tests."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import pandas as pd

from spanlife.core.common import InputError, Progress, plural
from spanlife.core.fatigue.case import Corrections, CurveSpec, Positive, Probability, Slope, pivot_option
from spanlife.core.fatigue.sn.analysis import SnpResult, analyse_snp, probability_for
from spanlife.core.fatigue.sn.details import several_details
from spanlife.core.fatigue.sn.lines import LineModel
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.options import option
from spanlife.core.reading.fatigue.specimens import SpecimenUnits, read_specimens, specimens_from, split_details
from spanlife.core.reading.tables.reader import read_table
from spanlife.core.reading.tables.table import Table
from spanlife.core.remarks import Invented
from spanlife.dashboard.study.contents import Study
from spanlife.dashboard.study.ties import About, Sections
from spanlife.dashboard.study.workbench import Workbench, example_table

EXAMPLE = "simulated-weld-tests.csv"
TYPED = "typed-tests"
MODELS = {
    "design": "the design curve",
    "konishi": "Konishi and Takemura's method",
    "censored": "the censored lognormal fit",
}
_FAN = (0.001, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9)


class Options(Corrections):
    slope: Annotated[Slope | None, About("tests")] = option(
        None, "Fix the slope at", step=0.5, unset="Free", flag="--slope SLOPE"
    )
    model: Literal["konishi", "censored", "design"] = option("design", "Curve")
    group: Annotated[str | None, About("tests")] = option(
        None, "A curve for each", flag="--group HEADER", help="The column that tells the details apart."
    )
    detail: Annotated[str | None, About("tests")] = option(
        None, "Detail shown", help="The one that is shown. By default, the weakest."
    )
    probability: float = option(
        0.05, "Failure probability P", unit="%", help="Survival is 100 % − P.", ge=1e-6, le=0.999
    )
    like_details: int | None = option(
        None,
        "Like details in the bridge",
        unset="Set P directly",
        help="With n like details, P = 1 / n gives the average life of the first to crack.",
        ge=1,
        le=1_000_000,
    )
    confidence: Probability = option(
        0.75, "Confidence", unit="%", step=5.0, flag="--confidence SHARE", help="Of the design curve."
    )
    stress: Annotated[Positive | None, About("tests")] = option(
        None, "Read lives at", unit="MPa", step=10.0, unset="Middle of the tests", flag="--stress S"
    )
    pivot: Annotated[Positive | None, About("tests")] = pivot_option()
    overlays: tuple[str, ...] = option((), "Design-code curves")
    typed_slope: Slope = option(3.0, "With the slope")
    typed_range: Positive | None = option(None, "Or a range at 2 million cycles", unit="MPa")


SECTIONS: Sections = {
    "snp": Annotated[Options, About("tests", only=("minimum_stress_difference",))],
    "test-units": Annotated[SpecimenUnits, About("tests")],
}


@dataclass(frozen=True)
class Outcome:
    result: SnpResult
    options: Options
    example: str | None
    details: Mapping[str, "Outcome | str"] = field(default_factory=dict)
    """Each detail's outcome, or why it has none."""
    name: str | None = None
    invented: int = 0
    """How many of the typed tests are still the example's."""

    @property
    def shown(self) -> "Outcome":
        fitted = {name: each for name, each in self.details.items() if isinstance(each, Outcome)}
        if not fitted:
            return self
        weakest = min(fitted.values(), key=lambda each: each.chosen[1].curve(each.chosen[2]).strength())
        return replace(fitted.get(self.options.detail or "", weakest), details=self.details, invented=self.invented)

    @property
    def probability(self) -> float:
        return probability_for(self.options.like_details) if self.options.like_details else self.options.probability

    @property
    def stress(self) -> float:
        """Where lives are read: by default, in the middle of the failures."""
        return self.options.stress or float(f"{10 ** self.result.specimens.failures[0].mean():.2g}")

    @property
    def chosen(self) -> tuple[str, LineModel, float]:
        """The model asked for, or the next that the data carry, with its name and its failure probability."""
        result = self.result
        models = {
            "konishi": result.konishi,
            "censored": result.censored,
            "design": result.design(self.options.confidence),
        }
        for key in (self.options.model, "censored"):
            if model := models[key]:
                return MODELS[key], model, self.probability
        return "least squares", result.least_squares, 0.5

    def curve_section(self) -> dict[str, Any]:
        """The chosen curve as the `[curve]` of a fatigue case."""
        _, model, probability = self.chosen

        def line(chance: float) -> dict[str, Any]:
            curve = model.curve(chance)
            return {
                "probability": chance,
                "slope": curve.slope,
                "range_at_two_million": curve.stress_at(),
                "allowance": curve.allowance,
            }

        fan = [line(chance) for chance in sorted({*_FAN, probability})] if self.result.censored else []
        failed = (10 ** self.result.specimens.failures[0]).round(6)
        corrections = self.options.model_dump(
            include={"minimum_stress_difference", "minimum_stress_coefficient", "corten_dolan"}
        )
        spec = CurveSpec.parse(
            line(probability)
            | corrections
            | {"tested": (failed.min(), failed.max())}
            | {"fan": [each for each in fan if each["slope"] > 0.05], "corten_dolan_pivot": self.options.pivot}
        )
        return spec.model_dump(mode="json", exclude_defaults=True)

    @property
    def warnings(self) -> list[str]:
        tested, notes = self.result.specimens.stress_range, list[str]()
        if self.invented:
            text = f"Still the example's, and simulated: {plural(self.invented, 'typed test')}. Clear or replace them."
            notes.append(Invented(text, "example-tests"))
        if not tested.min() <= self.stress <= tested.max() and self.options.stress:
            notes.append(f"{self.stress:g} MPa is outside the tested stresses, so its lives are extrapolated.")
        if self.chosen[1] is self.result.konishi and self.probability < 0.5 / len(tested):
            notes.append(
                f"{len(tested)} tests say little about so low a probability. The design curve allows for that."
            )
        if self.chosen[1] is self.result.konishi:
            notes.append(
                "Konishi and Takemura's curves meet at 1 MPa, so their scatter shrinks at the low stresses of real "
                "traffic. For "
                "a safety decision, use the design curve."
            )
        if not self.options.group:
            notes += several_details(self.result.specimens)
        notes += [f"{name}: {why}" for name, why in self.details.items() if isinstance(why, str)]
        return [*notes, *self.result.warnings]


def specimens(bench: Workbench) -> Specimens:
    study = bench.study
    if "tests" not in study.uploads and TYPED in study.settings:
        typed = pd.DataFrame(study.settings[TYPED].get("rows", []), columns=["stress", "cycles", "runout"])
        tables: tuple[Table, ...] = (bench.call("typed tests", read_table, typed.to_csv(index=False).encode()),)
    else:
        tables = bench.tables_or_example("tests", EXAMPLE)
    found = bench.call("specimens", specimens_from, tables, study.options("test-units", SpecimenUnits))
    bench.note_doubts(found.warnings)
    return found


def _each_detail(tests: Specimens, group: str, slope: float | None, progress: Progress) -> dict[str, SnpResult | str]:
    results: dict[str, SnpResult | str] = {}
    for name, own in split_details(tests, group).items():
        try:
            results[name] = analyse_snp(own, slope, progress)
        except InputError as error:
            results[name] = str(error)
    return results


def example_rows() -> list[dict[str, Any]]:
    """What the table of typed tests starts with."""
    tests = read_specimens(example_table(EXAMPLE))
    pairs = zip(tests.stress_range.tolist(), tests.cycles.tolist(), strict=True)
    return [{"stress": stress, "cycles": cycles, "runout": False} for stress, cycles in pairs]


def _left_of_the_example(study: Study) -> int:
    if "tests" in study.uploads or TYPED not in study.settings:
        return 0
    invented = {(row["stress"], row["cycles"]) for row in example_rows()}
    return sum((row.get("stress"), row.get("cycles")) in invented for row in study.settings[TYPED].get("rows", []))


def run(bench: Workbench) -> Outcome:
    """Of all tests together; its `shown` is the detail that the page is about."""
    options, tests = bench.study.options("snp", Options), specimens(bench)
    own = "tests" in bench.study.uploads or TYPED in bench.study.settings
    example = None if own else "Simulated tests of a welded detail. No figure in them is real."
    each = (
        bench.call("details", _each_detail, tests, options.group, options.slope, label="Fitting each detail")
        if options.group
        else {}
    )
    details = {
        name: found if isinstance(found, str) else Outcome(found, options, example, name=name)
        for name, found in each.items()
    }
    try:
        result = bench.call("snp", analyse_snp, tests, options.slope, label="Fitting the models")
    except InputError:  # details far apart may fit no common line
        if not (fitted := [found for found in each.values() if not isinstance(found, str)]):
            raise
        result = fitted[0]
    return Outcome(result, options, example, details, invented=_left_of_the_example(bench.study))


def settings(bench: Workbench) -> dict[str, Any]:
    typed = bench.study.settings.get(TYPED, {}) if "tests" not in bench.study.uploads else {}
    return (
        bench.study.options("snp", Options).model_dump(mode="json")
        | {"units": bench.study.settings.get("test-units"), "typed": typed}
        | bench.reading("tests")
    )
