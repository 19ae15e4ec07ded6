"""What a fatigue life says of itself: keys with no effect, results unlike any real bridge, and standing caveats."""

from dataclasses import replace

import numpy as np

from spanlife.core.fatigue.case import SECTION, FatigueCase, change_key
from spanlife.core.fatigue.counting import Spectrum
from spanlife.core.fatigue.damage import FatigueResult, Life
from spanlife.core.fatigue.design_codes import code_curve
from spanlife.core.fatigue.verdict import support_doubts
from spanlife.core.remarks import Choice, Doubt, Guess, Note

LONGEST_LIFE = 1000
"""In years. No curve or traffic is known well enough to tell longer lives apart."""
# On a slope of 3, this is a tenth of the lowest tested stress. Design curves are commonly used down to a fifth.
_FAR_BELOW = 1000
_FAR_ABOVE = 2
# As multiples of today's traffic.
_MOST_GROWTH, _ABSURD_GROWTH = 10, 100


def idle_keys(case: FatigueCase, result: FatigueResult) -> list[str]:
    """A key that the user wrote, and that changes nothing, probably does not say what they meant."""
    curve, traffic, service = case.curve, case.traffic, case.service
    why = {
        "curve.second_slope": "a category has its own slopes"
        if curve.category
        else not curve.knee_cycles and "there is no knee",
        "curve.corten_dolan_pivot": not curve.corten_dolan and "there is no Corten-Dolan factor",
        "curve.minimum_stress_coefficient": not curve.minimum_stress_difference
        and "the minimum stress does not differ",
        "curve.allowance": curve.category and "a category is a curve of its own",
        "traffic.speed": traffic and traffic.one_at_a_time and "vehicles cross one at a time",
        "traffic.least_weight": traffic and not traffic.records and "there are no truck records",
        "traffic.recorded_directions": traffic and not traffic.records and "there are no truck records",
        "influence_line": case.history and "the stress is measured",
        "influence_line.section": case.traffic
        and case.influence_line
        and case.influence_line.file
        and "the line is uploaded",
        "influence_line.near_support": case.influence_line and case.influence_line.spans and "the spans tell that",
        "simulation.vehicles": case.history and "the stress is measured",
        "history.elastic_modulus": not result.loading.is_strain and "the record is of stress",
        "service.past_growth": not service.years_served and "no year has been served",
        "service.ceiling": service.growth <= 0 and "the traffic does not grow",
    }
    return [
        Doubt(f"{path} has no effect, since {cause}.", f"idle-{path}", change_key("Remove it", path, None))
        for path, cause in why.items()
        if cause and _is_written(case, path)
    ]


def _is_written(case: FatigueCase, path: str) -> bool:
    table, _, key = path.partition(".")
    part = getattr(case, table)
    if part is None or not key:
        return part is not None
    return bool(getattr(part, key) != type(part).model_fields[key].default)


def check_plausibility(case: FatigueCase, result: FatigueResult) -> list[str]:
    life, loading = result.rainflow, result.loading
    largest, strength = life.spectrum.exceeded_by(1e-6), life.curve.stress_at()
    check = "Check the record's unit." if case.history else "Check the units of the loads and the section modulus."
    remarks: list[str] = []
    # A gauge whose unit is stated may truly be that quiet.
    quiet = 0.01 if loading.unit_is_named else np.inf if case.history and not loading.is_strain else 0.15
    if life.years > 1e4 and largest < quiet * strength:
        years = "unlimited" if life.years > 1e6 else f"over {LONGEST_LIFE:,} years"
        text = f"The life is {years}, since the largest stress range is only {largest:.2g} MPa. {check}"
        remarks.append(Doubt(text, "too-quiet", *_other_moduli(case), *_other_units(case, result)))
    elif life.spectrum.equivalent_range(life.curve.slope) > 500 or life.years < 0.02:
        text = (
            f"The largest stress range is {largest:,.3g} MPa and the life {life.years:.2g} years, unlike any bridge "
            f"that stands. {check}"
        )
        remarks.append(Doubt(text, "too-loud"))
    elif LONGEST_LIFE < life.years < np.inf:
        remarks.append(
            f"A life of over {LONGEST_LIFE:,} years says only that these stresses do little harm: the largest range is "
            f"{largest:.2g} MPa. If you expected more, check the units, and that this is the most stressed place."
        )
    remarks += _outside_the_tests(result)
    if case.history and 0 < life.spectrum.total < 2:
        text = (
            f"The record has only {life.spectrum.total:.2g} cycles a day. Check its times, and the hours that it "
            "stands for."
        )
        remarks.append(Doubt(text, "few-cycles", slot="history", asks=f"{SECTION}.history.hours"))
    return remarks


def rests_on_absurd_growth(life: Life) -> bool:
    """Whether the life ends only as the traffic grows a hundredfold, and is too long to give with tenfold."""
    service = life.service
    if not np.isfinite(life.years) or (service.ceiling or np.inf) < _ABSURD_GROWTH:
        return False
    capped = replace(life, service=service.model_copy(update={"ceiling": _MOST_GROWTH}))
    return bool(np.log1p(service.growth) * life.years_left > np.log(_ABSURD_GROWTH) and capped.years > LONGEST_LIFE)


def _outside_the_tests(result: FatigueResult) -> list[Doubt]:
    """Judged at the range that halves the damage."""
    life, tested = result.rainflow, result.spec.tested
    if not (tested and life.yearly_damage):
        return []
    typical = Spectrum(life.spectrum.ranges, life.damage_by_range).exceeded_by(0.5)
    low, high = sorted(tested)
    if life.curve.slope * np.log(low / typical) < np.log(_FAR_BELOW) and typical < _FAR_ABOVE * high:
        return []
    text = (
        f"The curve comes from tests at {low:.3g} to {high:.3g} MPa, but the damage comes from ranges near "
        f"{typical:.2g} MPa. So far outside its tests, it says nothing of the life. Check the units, or use a design "
        "code's category."
    )
    return [Doubt(text, "outside-tests")]


def _other_units(case: FatigueCase, result: FatigueResult) -> list[Choice]:
    is_open = case.history and not (result.loading.unit_is_named or result.loading.is_strain)
    return [change_key(f"It is in {name}", "history.unit", name) for name in ("MPa", "ksi", "kgf/mm2") if is_open]


def _other_moduli(case: FatigueCase) -> list[Choice]:
    modulus = case.influence_line.section_modulus if case.traffic and case.influence_line else None
    sizes = {"cm³": 1e-6, "mm³": 1e-9, "in³": 0.0254**3} if modulus and modulus > 10 else {}
    return [
        change_key(f"The modulus is in {name}", "influence_line.section_modulus", float(f"{size * (modulus or 0):.6g}"))
        for name, size in sizes.items()
    ]


def caveats(case: FatigueCase, result: FatigueResult, has_code_check: bool) -> list[str]:
    life, spec, service, notes = result.rainflow, case.curve, case.service, list[str]()
    largest = life.spectrum.exceeded_by(0)
    if not np.isfinite(life.years):
        why = f"no stress range reaches its cut-off, the largest being {largest:.3g} MPa"
        why = "the traffic dies away first" if life.yearly_damage else why
        notes.append(f"The life is unlimited on this curve: {why if largest else 'the signal has no cycles'}.")
    if life.error and life.error > 0.02:
        notes.append(f"The sampling error is {100 * life.error:.0f} % of the damage. Simulate more vehicles.")
    if spec.knee_cycles and "second_slope" not in spec.model_fields_set:
        notes.append(
            f"The curve gives no slope past its knee (second_slope), so that was taken as {spec.second_slope:g}."
        )
    if life.pivot:
        unbounded = "the range that one cycle in 10,000 exceeds, since the spectrum has no largest"
        which = (
            "as you set it"
            if spec.corten_dolan_pivot
            else unbounded
            if result.loading.is_unbounded
            else "the largest range"
        )
        notes.append(Note(f"Corten-Dolan pivots at {life.pivot:.3g} MPa: {which}. Above it the curve stays as it was."))
    if spec.minimum_stress_difference:
        notes.append(
            Note(
                f"The minimum-stress coefficient, {spec.minimum_stress_coefficient:g}, is taken per ksi, as in "
                "Fisher's tests; Konishi and Takemura give no unit."
            )
        )
    if service.growth and result.loading.is_unbounded:
        notes.append(Note("Growth scales today's damage. It does not make vehicles heavier, or meet more often."))
    if (
        np.isfinite(life.years)
        and np.log1p(service.growth) * life.years_left > np.log(_MOST_GROWTH)
        and (service.ceiling or np.inf) > _MOST_GROWTH
    ):
        text = "The traffic would grow over tenfold within this life, which no road carries."
        notes.append(Guess(text, "growth", change_key("It doubles at most", "service.ceiling", 2.0)))
    if case.uncertainty and case.uncertainty.log10_cycles and spec.probability is None:
        text = (
            "The curve states no failure probability, so it was taken as the median. That overstates the chance of "
            "failure on a design curve."
        )
        notes.append(
            Doubt(
                text,
                "curve-probability",
                *(
                    change_key(f"It is the {100 * chance:g} % curve", "curve.probability", chance)
                    for chance in (0.05, 0.025, 0.5)
                ),
            )
        )
    if case.uncertainty and spec.partial_factor != 1:
        notes.append(Note("The chance of failure leaves out the partial factor, whose place the scatter takes."))
    if case.uncertainty and case.traffic and case.traffic.load_factor != 1:
        notes.append(f"The chance of failure takes the loads times {case.traffic.load_factor:g} as the real ones.")
    if has_code_check and case.influence_line and result.loading.line:
        notes += support_doubts(case.influence_line, result.loading.line)
    if spec.category:
        code = code_curve(spec.category)
        notes.append(Note(code.caution))
        if code.threshold and not has_code_check:
            notes.append(
                Note(
                    "This is AASHTO's finite-life line under your own loads. Its own two checks need the AASHTO "
                    "truck as the load model."
                )
            )
    return notes
