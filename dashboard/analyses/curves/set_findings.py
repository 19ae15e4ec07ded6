"""The findings on whole sets of curves: Weibull against Iowa over all accounts, a set of one's own, the gallery."""

import numpy as np
import pandas as pd

from spanlife.core.life.iowa import MISSING
from spanlife.core.plant import across_accounts
from spanlife.core.plant.own_set import COMPLETE_BELOW
from spanlife.core.plant.paper_curves import paper_curves
from spanlife.dashboard.analyses.curves import figures as draw
from spanlife.dashboard.analyses.curves.analysis import Outcome
from spanlife.dashboard.findings.blocks import Block, Chart, Sheet
from spanlife.dashboard.inputs.curve.source import curve_set


def _verdict(areas: pd.DataFrame, tests: list[across_accounts.PairedTest]) -> str:
    wins = areas["winner"].value_counts()
    counted = (
        f"Iowa is closer in {wins.get('Iowa', 0)} and the standard Weibull curves in {wins.get('Weibull', 0)} of "
        f"{len(areas)} accounts."
    )
    if not tests:
        return f"{counted} The tests need two or more accounts."
    favoured = [
        f"{side} ({', '.join(names)})"
        for side, names in (
            ("Iowa", [test.name for test in tests if test.p_iowa_closer < 0.05]),
            ("Weibull", [test.name for test in tests if test.p_weibull_closer < 0.05]),
        )
        if names
    ]
    if not favoured:
        return f"{counted} No test finds either set closer at the one-sided 5 % level, which does not prove them equal."
    return f"{counted} At the one-sided 5 % level, the tests favour {' and '.join(favoured)}."


def across(outcome: Outcome) -> list[Block]:
    paper = outcome.options.paper_accounts
    areas = across_accounts.paper_area_table() if paper else across_accounts.area_table(outcome.all_fits())
    if areas.empty:
        return ["No account has retirements to fit."]
    tests = across_accounts.paired_tests((areas["weibull_area"] - areas["iowa_area"]).to_numpy())
    source = (
        "These are the 25 accounts of Oh, Rhee and Kim's Table 2. They concluded that there is no difference. "
        if paper
        else ""
    )
    headers = ["Account", "Weibull curve", "Weibull area", "Iowa curve", "Iowa area", "Closer"]
    blocks: list[Block] = [
        source + _verdict(areas, tests),
        Sheet(
            "Best of each set, by account",
            areas.set_axis(headers, axis=1),
            "Areas are in percent surviving × percent of average life. Oh's curves are repaired ones, except "
            "in Oh's own table.",
        ),
    ]
    if tests:
        frame = pd.DataFrame(tests, columns=["Test", "Z or t", "p, Iowa closer", "p, Weibull closer"])
        blocks.append(
            Sheet(
                "Tests",
                frame,
                "p-values are exact and one-sided.",
                {"Z or t": "%.2f", "p, Iowa closer": "%.3f", "p, Weibull closer": "%.3f"},
            )
        )
    return [*blocks, Sheet("Winners by modal family", across_accounts.tally(areas))]


def own_set(outcome: Outcome) -> list[Block]:
    own = outcome.own_set()
    if not own:
        return [
            f"A set needs two or more accounts whose observed curve falls below {100 * COMPLETE_BELOW:.0f} % surviving."
        ]
    curves = {entry.curve.label: entry.curve for entry in own}
    members = pd.DataFrame(
        [(entry.curve.label, ", ".join(entry.accounts), entry.formula) for entry in own],
        columns=["Curve", "Accounts", "Formula, in percent of average life"],
    )
    ages = np.arange(0, 401, 2)
    table = pd.DataFrame(
        {"percent of average life": ages}
        | {label: 100 * curve.survival(ages) * (ages < 400) for label, curve in curves.items()}
    )
    return [
        Chart(
            "Your standard curves",
            draw.gallery(list(curves.values())),
            "Accounts of like shape are averaged, and a spliced Weibull is fitted to each average.",
        ),
        Sheet("Clusters", members),
        Sheet(
            "Your curve table", table, "Percent surviving. Upload it as a curve table to use these curves everywhere."
        ),
    ]


def gallery(outcome: Outcome) -> list[Block]:
    iowa, family = curve_set(outcome.bench)[0], outcome.options.gallery
    shown = [
        curve for label, curve in iowa.items() if (label[0] if label[0] in "LSR" and label != "SQ" else "O") == family
    ]
    curves = shown or list(paper_curves().values())
    missing = [(label, "missing: supply it in a curve table") for label in MISSING if label not in iowa]
    standings = pd.DataFrame(
        [*((label, curve.standing) for label, curve in iowa.items()), *missing], columns=["Curve", "Standing"]
    )
    return [
        Chart("Survivor curves of the family", draw.gallery(curves), "" if shown else f"All are {curves[0].standing}."),
        Chart("Frequency curves of the family", draw.gallery(curves, frequency=True)),
        Sheet(
            "Standing of the Iowa curves",
            standings,
            "Winfrey's Bulletin 125 could not be opened. The coefficients were written from a language model's "
            "memory, then tested.",
        ),
    ]
