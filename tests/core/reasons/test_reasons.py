import numpy as np
import pytest
from support.data import records, to_csv

from spanlife.core.reading.ledgers.reasons import reasons_in
from spanlife.core.reasons.analysis import either, information, overlaps
from spanlife.core.reasons.information import paper_information


def counts(reasons):
    return {reason.name: reason.count for reason in reasons}


def test_iizukas_table_5():
    found = paper_information()
    expected = {"natural": 0.560, "old age": 0.273, "administrative": 0.138, "social": 0.029}
    assert found.contribution.to_dict() == pytest.approx(expected, abs=6e-4)
    assert found.mutual_information == pytest.approx(0.450, abs=5e-4)
    assert "Too few removals" in found.warnings[0]


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("time,event,reason\n10,1,flood; old\n20,1,Old\n30,1,old/ship impact\n40,0,censored\n", ()),
        ("time,event,Reason 1,Reason 2\n10,1,flood,old\n20,1,old,\n30,1,ship impact,old\n40,0,,\n", ()),
        (
            "time,event,flood,old,ship impact\n10,1,1,x,\n20,1,0,x,\n30,1,0,x,yes\n40,0,,,\n",
            ("flood", "old", "ship impact"),
        ),
    ],
)
def test_several_reasons_in_a_cell_or_in_columns(text, headers):
    result = reasons_in(records(text), headers)
    assert counts(result.reasons) == {"old": 3, "flood": 1, "ship impact": 1}
    assert counts(result.groups) == {"old age": 3, "natural": 1, "ship impact": 1}
    assert set(overlaps(result.groups).index) == {"old age", "old age + natural", "old age + ship impact"}
    assert information(result.groups, [20]).matrix.loc["old age"].tolist() == [1, 2]
    assert counts(reasons_in(records(text), headers, {"ship impact": "natural"}).groups)["natural"] == 2


def test_competing_reasons_under_delayed_entry_give_back_their_laws():
    rng = np.random.default_rng(0)
    lives, entry = rng.exponential([40, 120], (30_000, 2)), rng.uniform(-30, 50, 30_000).clip(0)
    time = np.minimum(lives.min(axis=1), 90)
    rows = zip(time.round(6), (time < 90) * 1, entry.round(6), np.array(["a", "b"])[lives.argmin(axis=1)], strict=True)
    result = reasons_in(
        records(to_csv([("time", "event", "entry", "reason"), *(row for row in rows if row[0] > row[2])]))
    )
    first, second = result.reasons
    assert first.incidence(result.observed) == pytest.approx(0.75 * -np.expm1(-result.observed.age / 30), abs=0.012)
    assert (first.weibull.curve.scale, second.weibull.curve.scale) == pytest.approx((40, 120), rel=0.04)
    assert either([first, second]).weibull.curve.mean() == pytest.approx(30, rel=0.03)
