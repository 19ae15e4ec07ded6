"""How system reliability words a probability, an index and a year."""

from spanlife.core.system.case import SystemCase
from spanlife.core.system.curve import reliability_index
from spanlife.core.system.time_grid import NEGLIGIBLE
from spanlife.dashboard.findings.phrases import number, percent


def chance(probability: float) -> str:
    if probability <= NEGLIGIBLE:
        return "negligible"
    if probability > 0.999:
        return "over 99.9 %"
    return percent(probability, 3) if probability >= 1e-3 else number(probability, 2)


def index_text(probability: float) -> str:
    return f"{reliability_index(probability):.2f}" if NEGLIGIBLE < probability < 0.9999 else "–"


def year_text(case: SystemCase, year: float) -> str:
    return f"year {year:g}" + (f" ({int(case.opened + year)})" if case.opened else "")
