"""Loggers' files, on invented values."""

import numpy as np
import pytest
import rainflow as peer
from support.data import table, to_csv
from support.fatigue import assessed, life_of, measured, topics

from spanlife.core.fatigue.counting import RunningCount, rainflow
from spanlife.core.reading.fatigue import units
from spanlife.core.reading.fatigue.record import RecordOptions, read_record

EVERY_TWO_MINUTES = life_of([63], [720])


def record(header, peak, step=60):
    return "\n".join([header, *(f"{n * step},{n % 2 * peak}" for n in range(9))])


def stamped(stamp, minutes):
    return "time,stress (MPa)\n" + "".join(f"{stamp(minute)},{minute % 2 * 63}\n" for minute in minutes)


LOGGERS = [
    record("Zeit [s],DMS1 [mm/m]", 0.3),
    record("Time (s),G1 (m/m)", 0.0003),
    record("Time (s),Strain (%)", 0.03),
    record("Time [µs],G1 (um/m)", 300, 60_000_000),
    record("Tempo,Ext\nms,µm/m", 300, 60_000),
    record("t (min),Stress (0.1 MPa)", 630, 1),
    record("Channels,1\nSamples,9\nY_Unit_Label,MPa\nX0,0\nTime (s),Gauge", 63),
    "Sample rate: 0.0166666667 Hz\nStress\n" + "0\n63\n" * 4 + "0\n",
    stamped(
        lambda minute: f"03/{1 + minute // 1440:02}/2025 {minute // 60 % 24:02}:{minute % 60:02}:00", range(1436, 1445)
    ),
    '"TOA5","a","CR6"\n"TIMESTAMP","RECORD","G1","Batt"\n"TS","RN","uE","Volts"\n"","","Smp","Min"\n'
    + "".join(f'"2025-03-01 00:0{n}:00",{n},{n % 2 * 300},12.{n}\n' for n in range(9)),
]
LOGGERS.append(LOGGERS[-1].replace("\n", "\n\n"))


@pytest.mark.parametrize("text", LOGGERS, ids=range(len(LOGGERS)))
def test_one_signal_as_loggers_write_it(text):
    found = measured(text)
    assert (found.result.rainflow.years, len(found.gauges), topics(found)) == (pytest.approx(EVERY_TWO_MINUTES), 1, [])


@pytest.mark.parametrize(
    "text",
    [
        "stress\n1,5\n-2,25\n3\n",
        "1.5\n-2.25\n3\n",
        "0,1.5\n1,-2.25\n2,3\n",
        "gauge 4\n1.5\n-2.25\n3\n",
        "time (s) stress (MPa)\n  0.0   1.5\n  0.1  -2.25\n  0.2   3\n",
        "s,MPa\n0,1.5\n1,-2.25\n2,3\n",
        "No,Time,CH1\n1,0,1.5\n2,1,-2.25\n3,2,3\n",
        "time,stress\n0,1.5\n1,-9999\n2,-2.25\n3,3\n",
        "Time [ms];Strain (µε)\n0;1,5\n500;-2,25\n1000;NaN\n1500;3\n",
    ],
)
def test_bare_histories(text):
    (gauge,) = read_record([table(text)], RecordOptions()).gauges
    assert gauge.opening[1].tolist() == [1.5, -2.25, 3]


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("W1 (10 kg)", 10),
        ("W10 kg", 1),
        ("Axle 1 [100kg]", 100),
        ("load (kg x 10)", 10),
        ("w (0.1 t)", 100),
        ("w (1/10 t)", 100),
    ],
)
def test_a_units_factor_is_read_but_a_columns_number_is_not(header, size):
    assert units.unit_in(header, units.FORCE).size == pytest.approx(size * 9.80665e-3)


def test_a_gap_is_shown_and_is_not_service():
    found = measured(
        stamped(lambda minute: np.datetime64("2025-03-01T00:00:00") + 60 * minute, [*range(5), *range(10_080, 10_085)])
    )
    assert (found.result.rainflow.years, found.result.loading.gaps) == (
        pytest.approx(EVERY_TWO_MINUTES),
        ((240, 604_800),),
    )


def test_the_shortest_life_leads_and_a_gauge_can_be_chosen():
    text = to_csv(
        [
            ("Time (s)", "A (MPa)", "B (MPa)", "Air (°C)"),
            *((60 * n, n % 2 * 30, n % 2 * 63, 99 * n % 7) for n in range(9)),
        ]
    )
    lives = {name: result.rainflow.years for name, result in measured(text).gauges.items()}
    assert list(lives.items()) == [
        ("B (MPa)", pytest.approx(EVERY_TWO_MINUTES)),
        ("A (MPa)", pytest.approx(life_of([30], [720]))),
    ]
    assert list(measured(text, column="2").gauges) == ["A (MPa)"]


def test_a_gauge_with_no_unit_is_a_doubt_with_both_lives():
    (doubt,) = (text for text in measured(record("Time (s),G1", 300)).warnings if getattr(text, "topic", "") == "unit")
    assert f"It is in microstrain: a life of {EVERY_TWO_MINUTES:.3g} years" in doubt
    assert "too-quiet" in topics(measured(record("Time (s),Stress", 0.3)))


@pytest.mark.parametrize("seed", range(10))
def test_a_count_in_pieces_is_the_count_of_the_whole_and_a_repeat_closes_its_residue(seed):
    rng = np.random.default_rng(seed)
    signal, count = rng.integers(0, 50, 400).astype(float), RunningCount(10_000)
    for piece in np.split(signal, np.sort(rng.integers(1, 399, 5))):
        count.add(piece)
    assert list(zip(count.once().ranges, count.once().counts, strict=True)) == [
        each for each in peer.count_cycles(signal) if each[0]
    ]
    five, six = (rainflow(np.tile(signal, passes)) for passes in (5, 6))
    assert count.repeating().counts @ count.repeating().ranges ** 3 == pytest.approx(
        six.counts @ six.ranges**3 - five.counts @ five.ranges**3
    )


def test_several_files_are_one_record_and_merged_ranges_keep_the_damage():
    signal = np.random.default_rng(0).normal(0, 20, 9000).round(4)
    texts = [to_csv([("Time (s)", "Stress"), *enumerate(part)]) for part in (signal, *np.split(signal, 3))]
    assert measured(texts[1:]).result.rainflow.years == pytest.approx(measured(texts[0]).result.rainflow.years)
    exact, merged = (
        read_record([table(texts[0])], RecordOptions(most_ranges=most)).gauges[0].closed for most in (10**6, 10)
    )
    assert len(merged.ranges) < len(exact.ranges)
    assert merged.equivalent_range(5) == pytest.approx(exact.equivalent_range(5), rel=1e-5)


def test_spikes_drift_and_stretches_can_be_seen_and_cut_out():
    seconds = np.arange(20_000)
    clean = 30 * np.sin(seconds * np.pi / 10)

    def run(signal, **history):
        return measured(to_csv([("Time (s)", "Stress"), *zip(seconds, signal.round(4), strict=True)]), **history)

    spiked, drifting = np.where(seconds == 7777, 900, clean), clean + seconds / 50
    assert (topics(run(spiked)), np.nanmax(run(spiked).result.loading.whole_record.stress)) == (["spikes"], 900)
    right = pytest.approx(run(clean).result.rainflow.years, rel=0.01)
    assert run(spiked, spike_limit=100).result.rainflow.years == right
    assert run(spiked, cut=[[7000, 9000]]).result.rainflow.years == right
    assert run(drifting).result.rainflow.years != right
    assert run(drifting, drift_readings=200).result.rainflow.years == right


def test_gauges_under_one_header_stay_apart():
    text = "Time (s),Stress (MPa),Stress (MPa)\n" + "".join(f"{60 * n},{n % 2 * 63},{500 + n % 2}\n" for n in range(9))
    found = measured(text)
    assert (found.result.rainflow.years, len(found.gauges)) == (pytest.approx(EVERY_TWO_MINUTES), 2)


def test_a_spare_column_that_swings_most_is_a_doubt():
    def with_spare(size):
        rows = [(60 * n, n % 2 * 300, n % 2 * size) for n in range(9)]
        return topics(measured(to_csv([("Time (s)", "Strain web (µε)", "Flange"), *rows])))

    assert (with_spare(400), with_spare(200)) == (["spare-gauge"], [])


def test_minutes_and_seconds_run_on_past_the_hour():
    found = measured(stamped(lambda minute: f"{minute % 60:02}:00.0", range(56, 65)))
    assert found.result.rainflow.years == pytest.approx(EVERY_TWO_MINUTES)


@pytest.mark.parametrize("header", ["Stress (kips/in2)", "StressKsi"])
def test_ksi_as_it_is_written(header):
    found = measured(record(f"Time (s),{header}", 63 / units.KSI))
    assert found.result.rainflow.years == pytest.approx(EVERY_TWO_MINUTES)


def test_an_unlimited_life_doubts_a_unit_that_nobody_named():
    def doubts(header):
        case = {"history": {"file": "record"}, "curve": {"category": "EN1993-71"}}
        return topics(assessed(case, history=record(header, 20)))

    assert (doubts("Time (s),Stress"), doubts("Time (s),Stress (MPa)")) == (["too-quiet"], [])


@pytest.mark.parametrize(("peak", "is_warned"), [(2, True), (20, False)])
def test_a_life_of_ages_in_a_named_unit_is_a_warning(peak, is_warned):
    found = measured(record("Time (s),Stress (MPa)", peak))
    assert found.result.rainflow.years == pytest.approx(life_of([peak], [720]))
    assert (topics(found), any("over 1,000 years" in text for text in found.warnings)) == ([], is_warned)


def test_hours_of_one_value_are_a_doubt_with_their_cut():
    text = to_csv([("Time (s)", "Stress (MPa)"), *((60 * n, 0 if 50 <= n <= 250 else n % 2 * 63) for n in range(301))])
    assert topics(measured(text)) == ["dead"]
    assert measured(text, cut=[(3000, 15_000)]).result.rainflow.years == pytest.approx(EVERY_TWO_MINUTES, rel=0.03)


def test_labviews_preambles_are_no_readings():
    names = ("Channels", "Samples", "Date", "Time", "X0", "Delta_X")
    numbers = "".join(
        f"{name}\t{value}\t{value}\t\n" for name, value in zip(names, (2, 8000, 1, 2, 0, 60), strict=True)
    )
    head = f"{numbers}Y_Unit_Label\tMPa\tMPa\t\n***End_of_Header***\t\t\t\nX_Value\tA\tB\tComment\n"
    segment = head + "".join(f"\t{n % 2 * 63}\t{n % 2 * 20}\n" for n in range(2001))
    found = measured(f"LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\n{segment}{segment}")
    assert (list(found.gauges), found.result.rainflow.years) == (["A", "B"], pytest.approx(EVERY_TWO_MINUTES, rel=0.01))


def test_a_channel_that_does_not_move_with_the_gauges_is_no_doubt():
    wind = np.random.default_rng(1).uniform(0, 360, 200).round()
    rows = [(60 * n, n % 2 * 63, each) for n, each in enumerate(wind)]
    assert topics(measured(to_csv([("Time (s)", "Stress (MPa)", "Wind direction"), *rows]))) == []


def test_two_fields_past_24_could_be_hours_or_minutes():
    assert topics(measured(stamped(lambda minute: f"{minute // 60}:{minute % 60:02}", range(1800)))) == ["time-unit"]


@pytest.mark.parametrize("lost", [range(500, 1001), range(500), range(200, 700)])
@pytest.mark.parametrize("is_timed", [True, False])
def test_stated_hours_are_scaled_by_the_share_that_a_gauge_covers(lost, is_timed):
    rows = [("Time (s)", "A (MPa)", "B (MPa)")]
    rows += [(60 * n, n % 2 * 60, "" if n in lost else n % 2 * 63) for n in range(1001)]
    found = measured(to_csv([row[not is_timed :] for row in rows]), hours=24)
    lives = {name[0]: each.rainflow.years for name, each in found.gauges.items()}
    assert lives == pytest.approx({"B": life_of([63], [500]), "A": life_of([60], [500])}, rel=0.01)
    assert any("covers only 50 %" in remark for remark in found.warnings)


def test_a_gauge_that_is_read_less_often_still_covers_the_record():
    rows = [(6 * n, n % 2, "" if n % 10 else n // 10 % 2 * 63) for n in range(1001)]
    found = measured(to_csv([("Time (s)", "A (MPa)", "B (MPa)"), *rows]), hours=24)
    assert found.result.rainflow.years == pytest.approx(life_of([63], [50]))


def test_percent_cells_are_not_read_in_the_headers_unit():
    text = "Time (s),Strain (m/m)\n" + "".join(f"{60 * n},{n % 2 * 0.03}%\n" for n in range(9))
    assert measured(text).result.rainflow.years == pytest.approx(EVERY_TWO_MINUTES)
