"""How much traffic has crossed by each year, counted in years of today's traffic."""

import numpy as np
from numpy.typing import ArrayLike

from spanlife.core.common import Floats
from spanlife.core.fatigue.case import Service


def _grown(rate: float, years: Floats | float) -> Floats:
    """The integral of exp(rate x t) from 0."""
    return np.asarray(np.expm1(np.minimum(rate * years, 600)) / rate if rate else years, float)


def _years_to(rate: float, exposure: float) -> float:
    if rate * exposure <= -1:
        return np.inf
    return float(np.log1p(rate * exposure) / rate) if rate else exposure


def _rates(service: Service) -> tuple[float, float, float]:
    """Past and future rates of growth, and the years from today until the ceiling."""
    past, future = np.log1p([service.growth if service.past_growth is None else service.past_growth, service.growth])
    return (
        float(past),
        float(future),
        float(np.log(service.ceiling) / future) if service.ceiling and future > 0 else np.inf,
    )


def exposure_by(service: Service, years: ArrayLike) -> Floats:
    """`years` count from opening."""
    (past, future, rising), ahead = _rates(service), np.asarray(years, float) - service.years_served
    before = _grown(past, np.minimum(ahead, 0)) - _grown(past, -service.years_served)
    level = (service.ceiling or 0) * np.maximum(ahead - min(rising, 1e12), 0)
    return np.asarray(before + _grown(future, np.clip(ahead, 0, rising)) + level)


def year_of(service: Service, exposure: float) -> float:
    """The inverse of `exposure_by`; infinite where the traffic dies away first."""
    (past, future, rising), served = _rates(service), service.years_served
    if (ahead := exposure - float(exposure_by(service, served))) <= 0:
        return _years_to(past, exposure * float(np.exp(past * served)))
    if service.ceiling and np.isfinite(rising) and ahead > (at_ceiling := float(_grown(future, rising))):
        return served + rising + (ahead - at_ceiling) / service.ceiling
    return served + _years_to(future, ahead)
