"""What the schedule rests on, in words."""

from spanlife.dashboard.analyses.depreciation.analysis import Outcome
from spanlife.dashboard.findings.phrases import those_that_apply


def assumptions(outcome: Outcome) -> list[str]:
    options = outcome.options
    unbooked = [name for name, terms in outcome.terms.items() if terms.book_reserve is None]
    fitted = [name for name, terms in outcome.terms.items() if not terms.curve]

    def of(names: list[str]) -> str:
        return f" for {', '.join(names)}" * (len(names) < len(outcome.terms))

    return those_that_apply(
        f"Plant is taken at the end of {outcome.year}, under the {options.procedure} procedure.",
        f"The least remaining life is {options.least_life:g} year{'s' * (options.least_life != 1)}.",
        unbooked and f"No book reserve was given{of(unbooked)}, so the theoretical one stands in.",
        fitted and f"No curve was given{of(fitted)}, so the closest Iowa curve stands in.",
    )
