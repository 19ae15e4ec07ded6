"""The sentences that say where a life estimate is weak."""

from spanlife.core.common import plural
from spanlife.core.life.family_fits import Fitted
from spanlife.core.life.lifetimes import Lifetimes
from spanlife.core.life.observed import ObservedCurve
from spanlife.core.remarks import Note

FEW_REMOVALS = 10
FEW_AT_RISK = 10

NO_REMOVALS = (
    "No removals are recorded, so no life can be estimated: the assets that stand say nothing of when they will go. "
    "Add an older edition of the inventory, or assume a curve. With inspection grades, go to Condition."
)


def fit_cautions(lifetimes: Lifetimes, fit: Fitted | None) -> list[str]:
    if not lifetimes.removed:
        return [NO_REMOVALS]
    if fit is None:
        return [
            "No finite Weibull fits these data: the removals are too few, all at one age, or only among the very "
            "oldest or youngest assets. Add more years of removals, or assume a curve.",
        ]
    cautions = []
    if lifetimes.removed < FEW_REMOVALS:
        cautions.append(
            f"The fit rests on only {plural(lifetimes.removed, 'removal')}. Go by the interval, not the estimate."
        )
    if fit.curve.median() > lifetimes.oldest:
        share = 1 - float(fit.curve.survival(lifetimes.oldest))
        cautions.append(
            f"The life is an extrapolation: the oldest asset is aged {lifetimes.oldest:,.6g}, by when the curve has "
            f"removed only {100 * share:.2g} %. Trust it up to that age, not beyond."
        )
    elif fit.curve.mean() > 2 * lifetimes.oldest:
        cautions.append(
            f"The mean life rests on the curve far beyond the oldest asset, aged {lifetimes.oldest:,.6g}. Go by the "
            "age by which half are gone."
        )
    youngest = float(lifetimes.entry.min())
    if (unseen := 1 - float(fit.curve.survival(youngest))) > 0.1:
        cautions.append(
            f"No asset was watched below age {youngest:,.6g}. The fit extrapolates that {100 * unseen:.0f} % go before "
            "then, while the observed curve starts there at 100 %."
        )
    return cautions


def brief_caution(lifetimes: Lifetimes, fit: Fitted | None) -> str:
    """The gist of `fit_cautions`, for a table's cell."""
    if fit is None:
        return "no finite fit" if lifetimes.removed else "no removals"
    faults = {
        "few removals": lifetimes.removed < FEW_REMOVALS,
        "no survivors": lifetimes.removed == lifetimes.assets,
        "extrapolated": fit.curve.median() > lifetimes.oldest or fit.curve.survival(lifetimes.entry.min()) < 0.9,
    }
    return ", ".join(fault for fault, applies in faults.items() if applies)


def curve_cautions(observed: ObservedCurve, with_iizukas: bool = True) -> list[str]:
    cautions = []
    if len(observed.age):
        peak = int(observed.at_risk.argmax())
        risk = observed.at_risk[:peak]
        thin = (observed.demolished[:peak] > 0) & (risk < FEW_AT_RISK) & (2 * risk <= observed.at_risk[peak])
        if thin.any():
            worst = int((observed.removal_chance[:peak] * thin).argmax())
            cautions.append(
                f"At age {observed.age[worst]:,.6g} the risk set is only {plural(risk[worst], 'asset')}, so one "
                "removal pulls the whole observed curve down. Start the curve at a later age, such as "
                f"{observed.age[thin.nonzero()[0][-1] + 1]:,.6g}."
            )
    if with_iizukas and (lost := observed.demolished[observed.remaining == 0].sum()) > 0.5:
        cautions.append(
            Note(
                f"Iizuka's curve skips {lost:,.0f} of {plural(observed.demolished.sum(), 'removal')}, at ages where no "
                "asset remains. Kaplan-Meier and the maximum-likelihood fit count them all."
            )
        )
    return cautions
