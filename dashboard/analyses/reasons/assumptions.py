"""What the analysis of reasons rests on, in words."""

from spanlife.dashboard.analyses.reasons.analysis import Outcome
from spanlife.dashboard.inputs.ledger.assumptions import of_records


def assumptions(outcome: Outcome) -> list[str]:
    return [*of_records(outcome.records), "Each reason acts apart from the others."]
