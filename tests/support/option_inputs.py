"""Small invented inputs of every kind, each with something for every option to act on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

GRADES = np.array(["good", "satisfactory", "fair", "poor"])


@dataclass(frozen=True, eq=False)
class Input:
    files: tuple[Any, ...]
    values: Mapping[str, Any] = field(default_factory=dict)
    """The trial values that suit this input alone, by keyword."""
    given: Mapping[str, Any] = field(default_factory=dict)
    """The options without which it has no answer."""


def _assets(size: int = 160) -> pd.DataFrame:
    rng = np.random.default_rng(3)
    built, steel, zone = rng.integers(1940, 2005, size), rng.random(size) < 0.5, rng.integers(1, 4, size)
    gone = built + np.ceil(np.where(steel, 45, 65) * rng.weibull(3, size))
    frame = pd.DataFrame({"id": [f"B{number}" for number in range(size)], "built": built})
    return frame.assign(
        removed=np.where(gone <= 2020, gone, np.nan),
        material=np.where(steel, "steel", "concrete"),
        zone=zone,
        span=np.where(np.arange(size) == 7, 99_999, 10 + np.arange(size) % 31),
        area=rng.integers(50, 500, size) + 0.5,
        reason=np.where(gone <= 2020, rng.choice(["old age", "flood"], size), ""),
        remark=np.where(gone <= 2020, rng.choice(["corrosion", "narrow width"], size), ""),
    )


def _untidy_ledger() -> pd.DataFrame:
    """With full dates, a duplicate, a removal with no year, a year of two digits, and an asset in two periods."""
    frame = _assets()
    frame["status"] = np.where(frame["removed"].notna(), "removed", "in service")
    frame["built"] = [f"{year}-{1 + row % 12:02}-15" for row, year in enumerate(frame["built"])]
    frame["removed"] = [f"{year:.0f}-{1 + row % 7:02}-20" if year > 0 else "" for row, year in frame["removed"].items()]
    odd = [
        ("D", "1961-03-01", "", "in service", ""),
        ("D", "1971-03-01", "", "in service", ""),
        ("U", "1955-03-01", "", "removed", "flood"),
        ("T", "1955-03-01", "98", "removed", "flood"),
        ("P", "1950-03-01", "1999-05-01", "removed", "flood"),
        ("P", "1999-05-01", "", "in service", ""),
    ]
    rows = pd.DataFrame(odd, columns=["id", "built", "removed", "status", "reason"])
    return pd.concat([frame, rows.assign(material="steel", zone=1, area=90.5, remark="")])


def _edition(year: int) -> pd.DataFrame:
    """It marks the removals of its last five years. Earlier ones have vanished."""
    frame = _assets()
    frame = frame[~(frame["removed"] <= year - 5)]
    frame.loc[frame["removed"] > year, ["removed", "reason", "remark"]] = np.nan
    return pd.concat([frame, frame[-1:].assign(built=1931)])


def _age_table() -> pd.DataFrame:
    age = np.arange(60)
    remaining = np.round(400 * np.exp(-((age / 45) ** 3)))
    return pd.DataFrame({"age": age, "remaining": remaining, "demolished": np.round(remaining * age**2 / 30_000)})


def _lifetimes() -> pd.DataFrame:
    frame = _assets()
    time = frame["removed"].fillna(2020) - frame["built"] + 0.25
    return frame.assign(time=time, event=frame["removed"].notna() * 1).drop(columns=["built", "removed"])


def _inspections() -> pd.DataFrame:
    """Five rounds, of which the first twenty assets miss the last three."""
    rng, assets = np.random.default_rng(4), _assets(120)[["id", "built", "material", "area"]]
    state, rounds = np.minimum(rng.poisson((2005 - assets["built"]) / 30), 3), []
    for year in range(2004, 2021, 4):
        rounds.append(assets.assign(inspected=year, grade=GRADES[state])[20 * (year > 2008) :])
        state = np.where((state == 3) & (rng.random(120) < 0.4), 0, np.minimum(state + (rng.random(120) < 0.3), 3))
    return pd.concat(rounds)


def _books() -> pd.DataFrame:
    rng, rows = np.random.default_rng(5), []
    for account, life in (("Mains", 30), ("Meters", 18)):
        for vintage in range(1970, 2020, 4):
            rows.append((account, vintage, vintage, "addition", 20_000))
            years = vintage + np.ceil(life * rng.weibull(2.5, 20)).astype(int)
            rows += [(account, vintage, year, "retirement", 1000) for year in years if year <= 2020]
    return pd.DataFrame(rows, columns=["account", "vintage", "year", "transaction", "amount"])


def _tests() -> pd.DataFrame:
    stress = np.repeat([240.5, 200.5, 160.5, 120.5], 4)
    cycles = np.round(2e6 * (90 / stress) ** 3 * np.random.default_rng(6).lognormal(0, 0.3, 16))
    return pd.DataFrame({"stress": stress, "cycles": cycles, "batch": ["A", "B"] * 8})


def _record() -> pd.DataFrame:
    stress = np.random.default_rng(7).normal(0, 20, 200).round(1)
    return pd.DataFrame({"time (s)": np.arange(200) / 2, "stress (MPa)": stress})


def traffic_case() -> dict[str, Any]:
    return {
        "influence_line": {"spans": [30.0], "section": 15.0, "section_modulus": 0.03},
        "traffic": {
            "vehicles_per_day": 2500,
            "speed": 60.0,
            "weight": {"distribution": "lognormal", "mean": 200.0, "cov": 0.4},
        },
        "curve": {"slope": 3, "range_at_two_million": 80},
        "simulation": {"vehicles": 1000},
    }


def system_case() -> dict[str, Any]:
    member = {"resistance": {"distribution": "lognormal", "mean": 260.0, "cov": 0.12}, "post_failure": 0.5}
    return {
        "system": "fail-safe",
        "years": [20, 40],
        "live_load": {"distribution": "normal", "mean": 200.0, "cov": 0.19, "rate": 1.0},
        "members": [member | {"k1": 0.008}, member],
    }


def write_inputs(folder: Path) -> dict[str, Input]:
    def saved(name: str, frame: pd.DataFrame) -> Path:
        frame.to_csv(path := folder / f"{name}.csv", index=False, float_format="%.12g")
        return path

    log, percent = _inspections(), np.arange(0, 251, 10)
    surviving = 100 * np.exp(-((percent / 112.7) ** 2.5)) * (percent < 250)
    own_curve = {"curve": "R3", "percent of average life": percent, "percent surviving": surviving}
    files = {
        "curve_table": saved("curves", pd.DataFrame(own_curve)),
        "terms": saved("terms", pd.DataFrame({"account": ["Mains", "Meters"], "curve": ["R3-40", "R3-22"]})),
        "balances": saved("balances", pd.DataFrame({"vintage": [1990, 2005], "original cost": [5000, 9000]})),
    }
    steel = files | {"where": "material=steel"}
    of_index = {"cuts": "80,50", "good_end": "low", "ungraded": "75.5"}
    graded = [(year, log[log["inspected"] == year].drop(columns="inspected")) for year in (2012, 2016, 2020)]
    index = log.assign(grade=log["grade"].map(dict(zip(GRADES, (91.5, 75.5, 62.5, 40.5), strict=True))))
    works = pd.DataFrame(
        {"treatment": ["seal", "replace"], "from": ["fair", "poor"], "to": "good", "unit cost": [100, 600]}
    )
    of_works = {"horizon": 8, "model": "plain", "treatments": saved("works", works)}
    dearer = {"treatments": saved("dearer", works.assign(**{"unit cost": [200, 900]}))}
    record = saved("record", _record())
    return {
        "ledger": Input((saved("ledger", _assets()),), steel),
        "untidy ledger": Input((saved("untidy", _untidy_ledger()),), steel),
        "editions": Input(
            (), steel, {"edition": {year: saved(f"ledger{year}", _edition(year)) for year in (2005, 2020)}}
        ),
        "age table": Input((saved("ages", _age_table()),), files),
        "lifetimes": Input((saved("lifetimes", _lifetimes()),), steel | {"kind": "age table"}),
        "inspections": Input((saved("log", log),), steel, {"horizon": 5}),
        "works": Input((saved("log", log),), steel | dearer, of_works),
        "an index": Input((saved("index", index),), steel | of_index, {"cuts": "70"}),
        "one inspection": Input((saved("once", log[log["inspected"] == 2008]),), steel | {"as_of": 2007}),
        "graded editions": Input(
            (), steel, {"horizon": 5, "edition": {year: saved(f"grades{year}", frame) for year, frame in graded}}
        ),
        "books": Input((saved("books", _books()),), files | {"where": "account=Mains", "column": "vintage=year"}),
        "tests": Input((saved("tests", _tests()),), {"where": "batch=A", "group": "batch"}),
        "record": Input((record,)),
        "traffic": Input((traffic_case(),)),
        "measured": Input(({"history": {"file": str(record)}, "curve": traffic_case()["curve"]},)),
        "system": Input((system_case(),), {"cov": 0.03, "budget": 1000}, {"cov": 0.2}),
    }
