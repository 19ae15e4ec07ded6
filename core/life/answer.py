"""The one figure by which two readings of life data are compared."""

from spanlife.core.life.data import LifeData
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.remarks import Answer


def life_answer(data: LifeData) -> Answer:
    """The median life; or, where there is none, the age of the stock, on which a plan would rest."""
    lifetimes = data.lifetimes.merged()
    if fit := fit_weibull(lifetimes):
        median = fit.curve.median()
        return Answer(median, f"half are gone by {median:,.{1 if median < 1000 else 0}f} {data.unit}", "life")
    age = float(lifetimes.age @ lifetimes.count / lifetimes.count.sum())
    return Answer(age, f"no life, and a mean age of {age:,.1f} {data.unit}")
