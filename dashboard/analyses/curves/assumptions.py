"""What the choice of a curve rests on, in words."""

from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    bands = outcome.options.bands

    def band(first: int | None, last: int | None) -> str:
        return f"from {first or 'the first'} to {last or 'the last'}"

    return those_that_apply(
        outcome.fit.account.history
        and f"Vintages {band(bands.first_vintage, bands.last_vintage)} count, in the years "
        f"{band(bands.first_year, bands.last_year)}.",
        bands.cut_age and f"The fit stops at the age of {bands.cut_age:g}.",
        bands.cut_exposure
        and f"The fit stops where exposures fall under {100 * bands.cut_exposure:g} % of the largest.",
        f"Curves are ranked by {'the area between them and the data' if bands.rank == 'area' else 'least squares'}.",
    )
