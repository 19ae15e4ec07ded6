"""Whatever a file's headers and codes are, its stated mapping gives the answer that the plain file gives."""

import io
import tomllib

import numpy as np
import pandas as pd
import pytest
import tomli_w
from support.data import EXAMPLES

from spanlife.core import api
from spanlife.core.reading.tables.kinds import KINDS

TEMPLATES = EXAMPLES.parent / "templates"
PLANT, BRIDGES = str(EXAMPLES / "simulated-plant.csv"), EXAMPLES / "simulated-bridges.csv"
INSPECTIONS = EXAMPLES / "simulated-inspections.csv"
CURVE = {"curve": {"category": "EN1993-71"}}
TRAFFIC = {"vehicles_per_day": 500, "one_at_a_time": True}


def ledger(rng):
    frame = pd.read_csv(BRIDGES, dtype=str).iloc[::3][["id", "built", "removed"]]
    return frame.assign(status=np.where(frame["removed"].isna(), "in service", "demolished"))


def register():
    return pd.DataFrame({"id": [f"P{n}" for n in range(300)], "built": 1940 + np.arange(300) % 55})


def breaks(rng):
    ids = [f"P{n}" for n in rng.integers(0, 150, 200)]
    return pd.DataFrame({"id": ids, "break date": [f"{year}-03-04" for year in rng.integers(2005, 2025, 200)]})


def lifetimes(rng):
    life, end = 50 * rng.weibull(2, 200), rng.uniform(20, 80, 200)
    return pd.DataFrame({"time": np.minimum(life, end).round(2), "event": np.where(life < end, "F", "S")})


def yearly_totals(rng):
    additions = rng.integers(500, 1500, 30)
    retired = np.cumsum(additions) // 60
    years = {"year": np.arange(1990, 2020), "additions": additions, "retirements": retired}
    return pd.DataFrame(years | {"balance": np.cumsum(additions - retired)})


def record(rng):
    return pd.DataFrame({"time (s)": np.arange(600) / 10, "stress (ksi)": rng.normal(0, 4, 600).round(3)})


def fatigue(case):
    return lambda path, **options: api.analyse("fatigue", CURVE | case(path), **options)["life_years"]["rainflow"]


def answer(name, key, *files, as_option=None, **own):
    def run(path, **options):
        given = (files, {as_option: path}) if as_option else ((*files, path), {})
        return api.analyse(name, *given[0], **given[1], **own, **options)[key]

    return run


def from_file(path):
    return lambda rng: pd.read_csv(path, dtype=str)


def terms(rng):
    return pd.DataFrame({"account": ["Mains"], "curve": ["R3-50"], "net salvage (%)": [-20], "book reserve": [25000]})


LINE = {"spans": [30], "section": 15, "section_modulus": 0.02}
CASES = {
    "ledger": (ledger, answer("survival", "weibull", observed=(2005, 2024))),
    "inspections": (from_file(INSPECTIONS), answer("condition", "forecast", model="plain")),
    "events": (breaks, answer("survival", "weibull", register())),
    "age table": (from_file(EXAMPLES / "niigata-steel.csv"), answer("survival", "weibull")),
    "lifetimes": (lifetimes, answer("survival", "weibull")),
    "plant ledger": (from_file(PLANT), answer("depreciation", "accrual", curve="R3-50")),
    "life table": (from_file(TEMPLATES / "life-table.csv"), answer("curves", "accounts")),
    "balances": (from_file(TEMPLATES / "balances.csv"), answer("depreciation", "accrual", curve="R3-50", year=2024)),
    "yearly totals": (yearly_totals, answer("depreciation", "theoretical_reserve", curve="R3-50")),
    "assets": (ledger, answer("depreciation", "accrual", curve="R3-50")),
    "terms": (terms, answer("depreciation", "accrual", PLANT, as_option="terms", account="Mains")),
    "curve table": (
        from_file(TEMPLATES / "curve-table.csv"),
        answer("depreciation", "accrual", PLANT, as_option="curve_table", curve="My curve-50"),
    ),
    "treatments": (
        from_file(TEMPLATES / "treatments.csv"),
        answer("programme", "least_budget", INSPECTIONS, as_option="treatments", model="plain", horizon=10),
    ),
    "tests": (from_file(EXAMPLES / "simulated-weld-tests.csv"), answer("snp", "censored", stress=150)),
    "record": (record, fatigue(lambda path: {"history": {"file": path}})),
    "histogram": (
        from_file(TEMPLATES / "range-histogram.csv"),
        fatigue(lambda path: {"history": {"file": path, "hours": 24}}),
    ),
    "trucks": (
        from_file(TEMPLATES / "truck-records.csv"),
        fatigue(lambda path: {"influence_line": LINE, "traffic": TRAFFIC | {"records": path}}),
    ),
    "influence line": (
        from_file(TEMPLATES / "influence-line.csv"),
        fatigue(
            lambda path: {
                "influence_line": {"file": path, "section_modulus": 0.02},
                "traffic": TRAFFIC | {"model": "FLM3"},
            }
        ),
    ),
}


def scrambled(frame, mapping, units, rng):
    """The file and its mapping, with meaningless headers and codes, in another order and with idle columns."""

    def nonsense():
        return "q" + "".join(rng.choice(list("bcdfghjkvwxz"), 6))

    reading, frame = mapping["reading"], frame.copy()
    names = {header: nonsense() for header in frame}
    meanings = {}
    for header, by_value in reading.get("column_means", {}).items():
        codes = {value: nonsense() for value in by_value}
        frame[header] = frame[header].astype("string").replace(codes)
        meanings[names[header]] = {codes[value]: meaning for value, meaning in by_value.items()}
    idle = {
        nonsense(): rng.integers(1950, 2020, len(frame)),
        nonsense(): rng.normal(50, 10, len(frame)).round(2),
        nonsense(): rng.choice(["good", "poor", "removed"], len(frame)),
    }
    frame = frame.rename(columns=names).assign(**idle)
    reading |= {
        "columns": {
            role: "+".join(names.get(each, "") for each in taken.split("+"))
            for role, taken in reading["columns"].items()
        },
        "means": {names[header]: meaning for header, meaning in reading.get("means", {}).items()},
        "column_means": meanings,
        "units": units,
    }
    return frame[rng.permutation(list(frame))], mapping | {"headers": list(frame)}


# What only the plain headers say.
UNITS = {"record": {"time": "s", "stress": "ksi"}, "terms": {"net_salvage": "%"}, "trucks": {"axles": "kN"}}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_a_meaningless_file_gives_the_same_answer_from_its_mapping(kind, seed, tmp_path):
    rng, (make, run) = np.random.default_rng(seed), CASES[kind]
    frame, path, saved = make(rng), tmp_path / "file.csv", tmp_path / "mapping.toml"
    frame.to_csv(path, index=False)
    plain = run(str(path))
    api.analyse("describe", path, kind=kind, save_mapping=str(saved))
    assert run(str(path), mapping=str(saved)) == plain

    frame, mapping = scrambled(frame, tomllib.loads(saved.read_text())["mapping"][0], UNITS.get(kind, {}), rng)
    frame.to_csv(path, index=False)
    saved.write_text(tomli_w.dumps({"mapping": [mapping]}))
    assert run(str(path), mapping=str(saved)) == plain


def log_with_row_numbers():
    rows = [(f"A{n}", year, "poor" if n < 5 and year == 2020 else "good") for n in range(40) for year in (2016, 2020)]
    frame = pd.DataFrame(rows, columns=["tunnus", "pvm", "grade"])
    return frame.assign(id=range(1, len(frame) + 1))


def test_naming_the_date_column_does_not_make_the_row_number_the_id():
    found = api.analyse("describe", log_with_row_numbers(), column={"inspected": "pvm"})
    assert (found["kind"], found["rows"], found["assets"]) == ("inspections", 80, 40)
    assert sum(each["rows"] for each in found["row_counts"]) == 80
    grade = next(each for each in found["columns"] if each["role"] == "grade")
    assert [(each["value"], each["count"]) for each in grade["values"]] == [("good", 75), ("poor", 5)]


def test_a_header_that_no_file_has_is_refused_and_a_value_that_none_holds_is_a_warning():
    with pytest.raises(api.InputError, match="'nowhere'"):
        api.analyse("condition", log_with_row_numbers(), column={"grade": "nowhere"})
    found = api.analyse("condition", log_with_row_numbers(), means={"rotten": "poor"})
    assert any("rotten" in text for text in found.warnings)


def test_events_are_joined_to_their_register_by_the_first_of_each():
    events = breaks(np.random.default_rng(0))
    first = events.assign(removed=events["break date"].str[:4].astype(int)).groupby("id")["removed"].min()
    joined = api.analyse("survival", register(), events, observed=(2005, 2024))
    by_hand = api.analyse("survival", register().join(first, on="id"), observed=(2005, 2024))
    assert (joined["removed"], joined["weibull"]) == (len(first), by_hand["weibull"])
    assert any("first" in text for text in joined.warnings)


def test_years_with_a_thousands_mark_are_no_header(tmp_path):
    text = io.StringIO()
    frame = log_with_row_numbers().drop(columns="id").assign(built="1,970")[["tunnus", "built", "pvm", "grade"]]
    frame.assign(pvm=frame["pvm"].map("{:,}".format)).to_csv(text, index=False)
    assert api.read_table(text.getvalue().encode()).headers[0] == "tunnus"
