"""Rainflow counting, and trucks over a 30 m span."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pybtls
from benchmarks.measure import compare, growth, timed
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from spanlife.core.fatigue.case import LineSpec, SimulationSpec, Traffic
from spanlife.core.fatigue.counting import rainflow
from spanlife.core.fatigue.loading.fleet import described_fleet
from spanlife.core.fatigue.loading.influence import beam_line
from spanlife.core.fatigue.loading.simulation import simulate

POINTS = 5_000_000
AXLES, GAPS = [70.0, 150.0, 90.0, 90.0, 90.0], [3.2, 5.2, 1.3, 1.3]
AN_HOUR, DAYS = 100, 100


def noise(size):
    return np.random.default_rng(0).normal(size=size)


def spiral(size):
    """Inwards and then out: nothing closes until half the signal is on the stack."""
    return np.abs(np.arange(size) - size / 2 + 0.25) * (-1.0) ** np.arange(size)


def with_pylife(signal):
    recorder = FourPointDetector(recorder=LoopValueRecorder()).process(signal).recorder
    return np.abs(np.asarray(recorder.values_from) - np.asarray(recorder.values_to))


def our_trucks(vehicles):
    """The mean cubed moment range per truck."""
    traffic = Traffic.parse(
        {
            "vehicles_per_day": 24 * AN_HOUR,
            "one_at_a_time": True,
            "classes": [{"share": 1, "axles": AXLES, "gaps": GAPS}],
        }
    )
    line = beam_line(LineSpec(spans=(30,), section=15, section_modulus=1e-3))
    spectrum = simulate(line, described_fleet(traffic), traffic, SimulationSpec(vehicles=vehicles)).rainflow.spectrum
    return spectrum.counts @ spectrum.ranges**3


def their_trucks(days=DAYS, time_step=0.1):
    line, bridge, truck = pybtls.InfluenceLine("built-in"), pybtls.Bridge(30.0, 1), pybtls.Vehicle(len(AXLES))
    line.set_IL(id=1, length=30.0)
    bridge.add_load_effect(line)
    truck.set_axle_weights(AXLES)
    truck.set_axle_spacings([*GAPS, 0.0])
    truck.set_axle_widths([2.0] * len(AXLES))
    lane, traffic, output = pybtls.LaneFlowComposition(1, 1), pybtls.TrafficGenerator(1), pybtls.OutputConfig()
    hourly = {
        "truck_flow": AN_HOUR,
        "car_flow": 0,
        "speed_mean": 250,
        "speed_std": 0.01,
        "truck_composition": [0, 0, 0, 100],
    }
    lane.assign_lane_data(**{f"hourly_{name}": [value] * 24 for name, value in hourly.items()})
    traffic.add_lane(pybtls.VehicleGenNominal(truck, [0.0, 0.0]), pybtls.HeadwayGenFreeflow(), lane)
    output.set_fatigue_output(write_rainflow_output=True)
    with tempfile.TemporaryDirectory() as folder:
        simulation = pybtls.Simulation(Path(folder))
        simulation.add_sim(bridge, traffic, days, output, time_step, tag="run")
        simulation.run(no_core=1)
        (cycles,) = simulation.get_output()["run"].read_data("fatigue_rainflow").values()
    ranges, counts = cycles.to_numpy().T
    return counts @ ranges**3 / counts[ranges > ranges.max() / 2].sum()  # each truck gives one large cycle


def run():
    for name, make in (("noise", noise), ("worst case", spiral)):
        signal = make(POINTS)
        (seconds, ours), (theirs, ranges) = timed(partial(rainflow, signal)), timed(partial(with_pylife, signal))
        assert np.allclose(np.sort(ours.ranges[ours.counts == 1]), np.sort(ranges))
        compare(f"Rainflow of 5 million points, {name}", seconds, {"pyLife": theirs}, 2 if name == "noise" else 1)
        growth(f"Rainflow, {name}", lambda size, make=make: partial(rainflow, make(size)), POINTS)
    trucks = 24 * AN_HOUR * DAYS
    (seconds, ours), (theirs, _) = timed(partial(our_trucks, trucks)), timed(their_trucks, 2)
    # pybtls is timed at its default step of 0.1 s, which clips each peak. The answers are compared at a fine one.
    their_damage = their_trucks(days=20, time_step=0.002)
    assert abs(ours / their_damage - 1) < 0.02, (ours, their_damage)
    compare(
        f"{trucks:,} five-axle trucks (damage {ours / their_damage:.3f} of theirs)", seconds, {"pybtls": theirs}, 30
    )
    growth("Trucks", lambda size: partial(our_trucks, size), 1_000_000)
