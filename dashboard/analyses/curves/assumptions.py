"""What the choice of a curve rests on, in words."""

from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings.phrases import band, those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    bands = outcome.options.bands

    return those_that_apply(
        outcome.fit.account.history
        and f"The table is of {band('vintages', bands.first_vintage, bands.last_vintage)}, "
        f"in {band('years', bands.first_year, bands.last_year)}.",
        bands.cut_age and f"The fit stops at the age of {bands.cut_age:g}.",
        bands.cut_exposure
        and f"The fit stops where exposures fall under {100 * bands.cut_exposure:g} % of the largest.",
        f"Curves are ranked by {'the area between them and the data' if bands.rank == 'area' else 'least squares'}.",
    )
