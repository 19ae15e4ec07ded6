from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize
from support.data import records, table

from spanlife.core import api
from spanlife.core.common import InputError
from spanlife.core.life.distributions import Weibull
from spanlife.core.life.fitting import fit_weibull
from spanlife.core.life.stock import standing_stock
from spanlife.core.life_model import Basis, fit_life
from spanlife.core.reading.ledgers.editions import read_editions
from spanlife.core.reading.ledgers.factors import read_factors
from spanlife.core.reading.ledgers.records import RecordSettings
from spanlife.core.remarks import doubts_in
from spanlife.core.renewal.back_test import back_test
from spanlife.core.renewal.plan import renewal_plan
from spanlife.core.risk.analysis import analyse_risk
from spanlife.core.risk.back_test import back_test_risk
from spanlife.core.risk.factors import FactorOptions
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
    return analyse_risk(read_factors(found, derived, FactorOptions(factors=factors)), found.family)


@pytest.mark.parametrize("exact", [False, True])
def test_the_fit_is_the_peak_of_the_likelihood_written_out(exact):
    frame = simulated()
    risks = risks_of(frame, "kind", "km")
    if exact:
        data = risks.pieces.data.lifetimes
        ages = frame[["kind", "km"]].assign(time=data.lower + 0.3, event=data.is_removed.astype(int), entry=data.entry)
        risks = risks_in(records(ages.to_csv(index=False)), ["kind", "km"])
    data = risks.pieces.data.lifetimes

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
    assert (risks.model.curve().shape, np.log(timber), 10 * np.log(inland)) == pytest.approx(
        peak.x[[0, 2, 3]], rel=1e-3
    )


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
    data = risks.pieces.data
    model, stock = replace(fit_life(data, Basis()), risks=risks), standing_stock(data, 2024)
    outlook = model.outlook(stock, 1)
    assert outlook["drivers"].iloc[0].startswith("age")
    assert renewal_plan(model, stock, 1).counts.total.value == pytest.approx(outlook["chance"].sum(), rel=0.02)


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


def test_editions_fit_on_the_value_at_the_start_forecast_from_the_latest_and_are_back_tested():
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


def test_another_family_is_the_peak_of_its_likelihood_written_out():
    frame = simulated(size=1500)
    risks = risks_in(records(frame.to_csv(index=False), first_year=2005, family="gompertz"), ["kind"])
    data = risks.pieces.data.lifetimes

    def loss(x):
        def spent(age):
            return np.exp(x[0] + x[2] * (frame["kind"] == "timber").to_numpy()) * np.expm1(age / np.exp(x[1]))

        gone = -np.expm1(spent(data.lower) - spent(np.minimum(data.upper, 200)))
        return (spent(data.lower) - spent(data.entry) - np.log(np.where(data.is_removed, gone, 1))).sum()

    peak, ratio = optimize.minimize(loss, [-3, 3.2, 1]), risks.model.effects()[0].hazard_ratio
    assert risks.model.log_likelihood == pytest.approx(-peak.fun, abs=1e-3)
    assert np.log(ratio.value) == pytest.approx(peak.x[2], rel=1e-3)
    at_the_limit = optimize.minimize(lambda x: loss([*x, np.log(ratio.high)]), peak.x[:2])
    assert at_the_limit.fun - peak.fun == pytest.approx(1.92, rel=0.1)
    curve = risks.model.curve(1.0)
    assert curve.mean() == pytest.approx(integrate.quad(curve.survival, 0, 300)[0], rel=1e-3)


def test_editions_split_a_life_so_that_a_changing_factor_keeps_its_effect():
    rng, size = np.random.default_rng(0), 6000
    frame = pd.DataFrame({"id": [f"A{n}" for n in range(size)], "built": rng.integers(1950, 2000, size)})
    editions = {}
    for year in (2004, 2009, 2014, 2019):
        frame = frame.assign(load=rng.choice(["light", "heavy"], len(frame), p=[0.7, 0.3]))
        editions[year] = table(frame.to_csv(index=False))
        frame = frame[rng.exponential(size=len(frame)) > np.where(frame["load"] == "heavy", 0.2, 0.05)]
    derived, found = read_editions(editions, RecordSettings())
    ratio = risks_in(found, ["load"], derived).model.effects()[0].hazard_ratio
    assert ratio.low < 4 < ratio.high < 5
    assert risks_in(found, [], derived).model.log_likelihood == pytest.approx(
        fit_weibull(found.lifetimes).log_likelihood
    )


def test_a_few_values_in_another_unit_are_a_doubt_whose_choice_restores_the_effect():
    frame = simulated().assign(
        km=lambda rows: rows["km"].mask((rows["built"] % 50 == 0) & (rows["km"] > 5), rows["km"] * 1000)
    )
    assert "--far-unknown km" in api.analyse("risk", frame, factor=["km"], observed=(2005, 2024)).doubts[0]
    effect = api.analyse("risk", frame, far_unknown=["km"], observed=(2005, 2024))["effects"][0]
    assert effect["hazard_ratio_low"] < 0.96 < effect["hazard_ratio_high"] < 0.98


def test_a_single_ledgers_grade_is_a_doubt():
    frame = simulated().assign(state=lambda rows: rows["kind"].map({"stone": "good", "timber": "poor"}))
    assert [doubt.topic for doubt in doubts_in(risks_of(frame, "state").remarks)] == ["last-grade-state"]


def test_assets_that_went_after_the_window_are_not_ranked():
    frame = simulated()
    found = api.analyse("risk", frame, factor=["kind"], observed=(2005, 2018), year=2024)
    assert set(found.tables["ranked"]["id"]) == set(frame["id"][frame["removed"].isna()])


def test_each_level_has_the_best_age_of_its_own_curve():
    found = api.analyse("risk", simulated(), factor=["kind"], observed=(2005, 2024), failure_cost=3, discount_rate=0)
    stone, timber = found["best_ages"]
    assert stone["age"] == pytest.approx(best_replacement(Weibull(found["shape"], found["scale"]), 3, 0).best_age)
    assert timber["age"] / stone["age"] == pytest.approx(found["effects"][0]["life_ratio"], rel=1e-3)


def test_assets_that_go_for_other_reasons_are_renewed_at_the_planned_cost():
    failures, others = Weibull(4, 70), Weibull(2, 40)

    def cost(age):
        def standing(t):
            return failures.survival(t) * others.survival(t)

        extra = 3 * integrate.quad(lambda t: failures.hazard(t) * standing(t), 0, age)[0]
        return (1 + extra) / integrate.quad(standing, 0, age)[0]

    best, found = optimize.minimize_scalar(cost, bounds=(5, 90)), best_replacement(failures, 4, 0, others)
    assert (found.best_age, found.saving) == pytest.approx((best.x, 1 - best.fun / cost(200)), rel=2e-3)


def test_only_an_assets_last_period_stands():
    rng = np.random.default_rng(0)
    life, seen = 50 * rng.weibull(2, 300), rng.uniform(20, 60, 300)
    whole = pd.DataFrame({"id": [f"P{n}" for n in range(300)], "entry": 0.0, "time": np.minimum(life, seen)})
    whole["event"] = (life < seen).astype(int)
    periods = pd.concat([whole.assign(time=whole["time"] / 2, event=0), whole.assign(entry=whole["time"] / 2)])
    for name, key in (("risk", "expected"), ("survival", "assets")):
        assert api.analyse(name, periods)[key] == pytest.approx(api.analyse(name, whole)[key], rel=1e-4)
