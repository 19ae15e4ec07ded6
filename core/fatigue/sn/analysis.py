"""The S-N-P analysis: every model that the tests can carry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from spanlife.core.common import Progress, no_progress, plural
from spanlife.core.fatigue.sn.konishi import KonishiFit, fit_konishi
from spanlife.core.fatigue.sn.lines import (
    DesignLine,
    LognormalLine,
    UnsupportedModelError,
    fit_censored,
    fit_least_squares,
)
from spanlife.core.fatigue.sn.random_limit import RandomLimit, fit_random_limit
from spanlife.core.fatigue.sn.specimens import Specimens
from spanlife.core.remarks import Note

PROBABILITIES = (0.01, 0.05, 0.1, 0.5, 0.9)
# With fewer failures, a likeliest line's life at P = 5 % is on average over 5 % too long. With very few, all is unsure.
_FEW, _VERY_FEW = 20, 10
Model = TypeVar("Model")


@dataclass(frozen=True, eq=False)
class SnpResult:
    specimens: Specimens
    fixed_slope: bool
    least_squares: LognormalLine
    konishi: KonishiFit | None
    censored: LognormalLine | None
    random_limit: RandomLimit | None
    warnings: tuple[str, ...]

    def design(self, confidence: float) -> DesignLine | None:
        return DesignLine.of(self.specimens, self.censored, self.fixed_slope, confidence) if self.censored else None


def probability_for(like_details: int) -> float:
    """The paper's rule: with n like details in the bridge, P = 1 / n gives the average life of the first to crack."""
    return min(1 / like_details, 0.5)


def analyse_snp(specimens: Specimens, slope: float | None = None, progress: Progress = no_progress) -> SnpResult:
    """`slope` fixes the slope of the straight-line models."""
    warnings: list[str] = []

    def attempt(fit: Callable[[], Model]) -> Model | None:
        try:
            return fit()
        except UnsupportedModelError as error:
            warnings.append(Note(str(error)))
            return None

    line, fixed = fit_least_squares(specimens, slope), slope is not None
    if (failures := int((~specimens.runout).sum())) < _VERY_FEW:
        warnings.append(
            f"The curves rest on only {plural(failures, 'failure')}. Go by the design curve, which allows for that."
        )
    if runouts := int(specimens.runout.sum()):
        warnings.append(
            Note(
                f"Least squares and Konishi and Takemura's method cannot use run-outs, and leave out {runouts}. The "
                "other "
                "models use them."
            )
        )
    konishi = attempt(lambda: fit_konishi(specimens, line))
    censored = attempt(lambda: fit_censored(specimens, line, fixed))
    if censored and _VERY_FEW <= failures < _FEW:
        warnings.append(
            f"With {failures} failures the censored fit understates the scatter, so its lives at a low P tend to be "
            "too long. The design curve allows for that."
        )
    limit = None
    if censored and fixed:
        warnings.append(Note("The random fatigue-limit model has no slope to fix, and is left out."))
    elif censored:
        limit = attempt(lambda: fit_random_limit(specimens, censored, progress))
    return SnpResult(specimens, fixed, line, konishi, censored, limit, (*warnings, *specimens.warnings))
