"""Makes the simulated examples in this folder. Every figure in them is invented by these seeded rules."""

import numpy as np
import pandas as pd
from scipy import linalg

from spanlife.assets import ASSETS
from spanlife.core.life.iowa import iowa_curves

_ACCOUNTS = {
    "Mains": ("R3", 48), "Meters": ("L1", 19), "Pumps": ("S1", 27),
    "Services": ("R1.5", 38), "Tanks": ("R2", 85), "Vehicles": ("L2", 11),
}  # fmt: skip
_REASONS = {
    # reason: (Weibull shape, scale in years for steel); concrete lasts a quarter longer against old age.
    "old age": (4.5, 72),
    "road improvement": (1.6, 150),
    "river improvement": (1.4, 330),
    "narrow width": (3.0, 105),
    "increase of traffic": (2.5, 160),
    "flood": (1.0, 900),
}


def bridge_ledger() -> pd.DataFrame:
    """Each bridge goes for whichever reason comes first. Removals are on record from 2005 to 2024."""
    rng = np.random.default_rng(1987)
    size = 2400
    built = np.floor(rng.triangular(1925, 1974, 2025, size)) + 0.5
    steel = rng.random(size) < 0.45
    lives = np.column_stack([scale * rng.weibull(shape, size) for shape, scale in _REASONS.values()])
    lives[~steel, 0] *= 1.25
    removed = np.floor(built + lives.min(axis=1))
    near = lives <= lives.min(axis=1, keepdims=True) * 1.15
    area = np.round(rng.lognormal(5.2, 0.6, size))
    ledger = pd.DataFrame(
        {
            "built": built.astype(int),
            "removed": pd.Series(removed).where(removed <= 2024).astype("Int64"),
            "material": np.where(steel, "steel", "concrete"),
            "reason": np.where(removed <= 2024, ["; ".join(np.array(list(_REASONS))[row]) for row in near], ""),
            "deck area (m2)": area.astype(int),
            "cost": (area * 4000).astype(int),
        }
    )[removed >= 2005]
    ledger.insert(0, "id", [f"SIM-{number:04}" for number in range(1, len(ledger) + 1)])
    return ledger


def plant_ledger() -> pd.DataFrame:
    """Units with lives drawn from Iowa curves. Transactions are on record from 1995, after opening balances."""
    rng, curves, rows = np.random.default_rng(2007), iowa_curves(), []
    for account, (curve, life) in _ACCOUNTS.items():
        for vintage in range(1950, 2025):
            units, price = rng.integers(25, 60), round(900 * 1.03 ** (vintage - 1950))
            ends = np.floor(vintage + 0.5 + curves[curve].at_life(life).quantile(rng.random(units))).astype(int)
            if vintage >= 1995:
                rows.append((account, vintage, vintage, "addition", units * price))
            elif (ends >= 1995).any():
                rows.append((account, vintage, 1994, "balance", (ends >= 1995).sum() * price))
            years, counts = np.unique(ends[(ends >= 1995) & (ends <= 2024)], return_counts=True)
            rows += [
                (account, vintage, year, "retirement", count * price) for year, count in zip(years, counts, strict=True)
            ]
    return pd.DataFrame(rows, columns=["account", "vintage", "year", "transaction", "amount"])


def inspections() -> pd.DataFrame:
    """Bridges drop from good to fair to poor, steel ones faster, and some are repaired. Each is seen every five
    years."""
    rng, rows = np.random.default_rng(2014), []
    for number in range(1, 701):
        built, material, area = (
            rng.integers(1950, 2004),
            rng.choice(["concrete", "steel"]),
            round(rng.lognormal(5.2, 0.6)),
        )
        drop = 1.3 if material == "steel" else 0.8
        rates = np.array([[0, drop / 18, 0], [0.006, 0, drop / 35], [0.05, 0.01, 0]])
        step, state, first = linalg.expm(rates - np.diag(rates.sum(axis=1))), 0, rng.integers(2005, 2010)
        for year in range(built, 2025):
            if year >= first and (year - first) % 5 == 0:
                rows.append((f"SIM-{number:03}", built, material, area, year, ("good", "fair", "poor")[state]))
            state = rng.choice(3, p=step[state])
    return pd.DataFrame(rows, columns=["id", "built", "material", "deck area (m2)", "inspected", "grade"])


if __name__ == "__main__":
    inspections().to_csv(ASSETS / "examples" / "simulated-inspections.csv", index=False)
    bridge_ledger().to_csv(ASSETS / "examples" / "simulated-bridges.csv", index=False)
    plant_ledger().to_csv(ASSETS / "examples" / "simulated-plant.csv", index=False)
