"""What an answer from a ledger rests on, in words."""

from spanlife.core.common import plural
from spanlife.core.life.distributions import SurvivalCurve
from spanlife.core.life.family_fits import FAMILIES
from spanlife.core.reading.ledgers.records import Records
from spanlife.dashboard.findings.phrases import those_that_apply


def of_records(records: Records) -> list[str]:
    chosen = records.settings
    return those_that_apply(
        records.window and records.lifetimes.removed and f"Every removal in {records.window} is recorded.",
        records.kind == "age table" and f"The table holds the demolitions of {plural(chosen.years_covered, 'year')}.",
        chosen.as_of and f"The register is from {chosen.as_of}, and later dates are plans.",
        chosen.undated_in_window and "Removals with no year fell within the window.",
        chosen.exact_dates and "Lives are counted to the day.",
        chosen.join_periods and "A row that starts as one with its id ends is the same asset.",
        chosen.vanished_are_transfers and "An id that vanishes between editions was transferred, and not removed.",
        chosen.exclude_duplicates and "Repeated ids are left out.",
        chosen.exclude_built and f"Assets built in {', '.join(map(str, chosen.exclude_built))} are left out.",
    )


def of_curve(records: Records, assumed: SurvivalCurve | None) -> list[str]:
    if assumed:
        return [f"Lives follow {assumed.name}, which is not fitted to these removals."]
    family = FAMILIES[records.settings.family or "weibull"]
    return those_that_apply(records.lifetimes.removed and f"Lives follow the fitted {family}, now and in future.")
