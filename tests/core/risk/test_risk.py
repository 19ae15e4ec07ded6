import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize
from support.data import records, table

from spanlife.core.common import InputError
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.stock import standing_stock
from spanlife.core.reading.ledgers.editions import read_editions
from spanlife.core.reading.ledgers.factors import read_factors
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.reading.ledgers.renewal import plan_renewal
from spanlife.core.remarks import doubts_in
from spanlife.core.renewal.back_test import back_test
from spanlife.core.renewal.plan import Basis
from spanlife.core.risk.analysis import analyse_risk
from spanlife.core.risk.back_test import back_test_risk
from spanlife.core.risk.replacement import best_replacement


def simulated(seed=0, size=3000):
    """Timber has three times the hazard, and each km inland takes 4 % off it."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"id": [f"A{n}" for n in range(size)], "built": rng.integers(1940, 2025, size)})
    frame["kind"], frame["km"] = rng.choice(["stone", "timber"], size, p=[0.7, 0.3]), rng.uniform(0, 30, size).round(1)
    risk = np.where(frame["kind"] == "timber", 3, 1) * 0.96 ** frame["km"]
    frame["removed"] = np.floor(frame["built"] + 0.5 + 70 * (rng.exponential(size=size) / risk) ** (1 / 3))
    return frame[frame["removed"] >= 2005].assign(
        removed=lambda rows: rows["removed"].where(rows["removed"] <= 2024).astype("Int64")
    )


def risks_of(frame, *factors):
    return risks_in(records(frame.to_csv(index=False), first_year=2005, last_year=2024), factors)


def risks_in(found, factors, derived=None):
    return analyse_risk(found, read_factors(found, derived, factors))


@pytest.mark.parametrize("exact", [False, True])
def test_the_fit_is_the_peak_of_the_likelihood_written_out(exact):
    frame = simulated()
    risks = risks_of(frame, "kind", "km")
    if exact:
        data = risks.data.lifetimes
        ages = frame[["kind", "km"]].assign(time=data.lower + 0.3, event=data.is_removed.astype(int), entry=data.entry)
        risks = risks_in(records(ages.to_csv(index=False)), ["kind", "km"])
    data = risks.data.lifetimes

    def loss(x):
        def spent(age):
            return (age / np.exp(x[1])) ** x[0] * np.exp(
                x[2] * (frame["kind"] == "timber") + x[3] * frame["km"] / 10
            ).to_numpy()

        gone = (
            x[0] / data.lower * spent(data.lower)
            if exact
            else -np.expm1(spent(data.lower) - spent(np.minimum(data.upper, 999)))
        )
        return (spent(data.lower) - spent(data.entry) - np.log(np.where(data.is_removed, gone, 1))).sum()

    peak = optimize.minimize(loss, [3, 4.2, 1, -0.4])
    timber, inland = (effect.hazard_ratio.value for effect in risks.model.effects())
    assert risks.model.log_likelihood == pytest.approx(-peak.fun, abs=1e-3)
    assert (risks.model.shape, np.log(timber), 10 * np.log(inland)) == pytest.approx(peak.x[[0, 2, 3]], rel=1e-3)


def test_the_intervals_cover_about_95_percent():
    held = []
    for seed in range(100):
        timber, inland = risks_of(simulated(seed, 1200), "kind", "km").model.effects()
        pairs = (timber.hazard_ratio, 3), (timber.life_ratio, 3 ** (-1 / 3)), (inland.hazard_ratio, 0.96)
        held.append([low <= true <= high for (_, low, high), true in pairs])
    assert np.mean(held, axis=0) == pytest.approx(0.95, abs=0.05)


def test_the_ranking_its_back_test_and_the_plan_agree():
    risks = risks_of(simulated(size=8000), "kind", "km")
    assert not doubts_in(risks.remarks)
    tenths = back_test_risk(risks).tenths
    assert tenths["observed"][0] > tenths["by_age"][0]
    assert tenths["expected"].sum() == pytest.approx(tenths["observed"].sum(), rel=0.1)
    outlook = risks.outlook(standing_stock(risks.data, 2024), 1)
    assert outlook["drivers"].iloc[0].startswith("age")
    assert plan_renewal(risks.data, 2024, 1, risks=risks).counts.total.value == pytest.approx(
        outlook["chance"].sum(), rel=0.02
    )


@pytest.mark.parametrize(
    ("change", "topic"),
    [
        (lambda rows: rows["kind"].where(rows["removed"].isna()), "tells-all"),
        (lambda rows: rows["km"].where(rows["removed"].isna(), 0), "tells-all"),
        (
            lambda rows: np.where(rows["built"] % 2, "odd", np.where(rows["built"] == 2024, "new", "even")),
            "no-removals",
        ),
        (lambda rows: rows["kind"].mask(rows["removed"].notna() & (rows["built"] % 6 == 0), "sold"), "tells-all"),
        (lambda rows: rows["removed"].fillna(2024) - rows["built"], "tells-all"),
        (lambda rows: rows["removed"].fillna(2024) - rows["built"] % 3, "tells-all"),
        (lambda rows: (rows["built"] == 2024).astype(int), "no-removals"),
        (lambda rows: rows["km"] / 1.609, "alike"),
        (lambda rows: "r" + (rows["built"] % 39).astype(str), "too-many"),
    ],
)
def test_a_bad_factor_is_a_doubt_that_names_it_and_can_be_left_out(change, topic):
    doubts = {
        each.topic: each
        for each in doubts_in(risks_of(simulated(size=1500).assign(extra=change), "km", "extra").remarks)
    }
    assert "'extra'" in doubts[f"{topic}-extra"]
    assert doubts[f"{topic}-extra"].choices[0].changes[0].value == ["km"]


def test_a_level_that_always_goes_with_another_factors_is_a_doubt():
    frame = simulated().assign(kind=lambda rows: rows["kind"].mask(rows["built"] % 4 == 0, "iron"))
    frame["form"] = np.where(frame["kind"] == "timber", "trestle", np.where(frame["km"] > 15, "arch", "beam"))
    (doubt,) = doubts_in(risks_of(frame, "kind", "form").remarks)
    assert doubt.startswith("'kind=timber' and 'form=trestle' always go together")


def test_a_row_of_nines_is_no_quantity():
    frame = simulated()
    unknown = frame["built"] % 40 == 0
    blank, nines = (risks_of(frame.assign(km=frame["km"].mask(unknown, value)), "km") for value in (np.nan, 9999))
    assert nines.model.parameters == pytest.approx(blank.model.parameters)
    assert "9999 lies far from every other value" in nines.remarks[0]


def test_blanks_lose_no_asset_and_an_id_is_no_factor():
    frame = simulated().assign(km=lambda rows: rows["km"].mask(rows["built"] % 9 == 0))
    risks = risks_of(frame, "km")
    assert f"no number for {frame['km'].isna().sum()} assets" in risks.remarks[0]
    assert len(risks.model.factors[0].first) == len(frame)
    with pytest.raises(InputError, match="may have 40"):
        risks_of(frame, "id")


def test_editions_fit_on_the_earliest_value_forecast_from_the_latest_and_are_back_tested():
    frame = simulated(size=6000)

    def edition(year):
        return frame[(frame["built"] <= year) & ~(frame["removed"].fillna(9999) <= year)].drop(columns="removed")

    newer = edition(2024).assign(kind="timber")
    derived, found = read_editions(
        {2010: table(edition(2010).to_csv(index=False)), 2024: table(newer.to_csv(index=False))}, RecordSettings()
    )
    risks = risks_in(found, ["kind"], derived)
    assert 2.3 < risks.model.effects()[0].hazard_ratio.value < 3.6
    assert np.ptp(risks.log_risk(standing_stock(found, 2024))) == 0
    assert back_test_risk(risks).removed == pytest.approx(found.lifetimes.removed)
    test = back_test(found, Basis())
    assert test.forecast.total.value == pytest.approx(test.actual.sum(), rel=0.15)


def test_the_best_age_against_quadrature_and_none_without_wear():
    curve = Weibull(3, 50)

    def cost(age):
        failures, held = (
            integrate.quad(lambda t, f=f: 1.03**-t * f(t), 0, age)[0] for f in (curve.density, curve.survival)
        )
        return (4 * failures + 1.03**-age * curve.survival(age)) / held

    best, found = optimize.minimize_scalar(cost, bounds=(5, 90)), best_replacement(curve, 4, 0.03)
    assert (found.best_age, found.saving) == pytest.approx((best.x, 1 - best.fun / cost(300)), rel=1e-3)
    assert best_replacement(Weibull(1, 50), 4, 0.03).best_age == np.inf
