"""How much a reason for removal says about the age at removal (Iizuka's information matrix)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spanlife.assets import ASSETS


@dataclass(frozen=True, eq=False)
class Information:
    matrix: pd.DataFrame
    """Removals, as reasons x age classes."""

    @property
    def bits(self) -> pd.Series:
        """The Kullback-Leibler divergence of each reason's ages from those of all removals."""
        counts = self.matrix.to_numpy(float)
        divergence = special.rel_entr(counts / counts.sum(axis=1, keepdims=True), counts.sum(axis=0) / counts.sum())
        return pd.Series(np.maximum(divergence.sum(axis=1), 0) / np.log(2), self.matrix.index)

    @property
    def contribution(self) -> pd.Series:
        return self.bits / (self.bits.sum() if self.bits.sum() > 1e-12 else np.nan)

    @property
    def mutual_information(self) -> float:
        return float(np.average(self.bits, weights=self.matrix.sum(axis=1)))

    @property
    def warnings(self) -> list[str]:
        totals, classes = self.matrix.sum(axis=1), int((self.matrix.sum() > 0).sum())
        if not (thin := totals.index[totals < 5 * classes].tolist()):
            return []
        # The usual first-order bias of an estimated mutual information.
        by_chance = (len(totals) - 1) * (classes - 1) / (2 * totals.sum() * np.log(2))
        return [
            f"Too few removals for the information to mean much: {', '.join(thin[:6])}. A rare reason scores high by "
            f"chance, and chance alone gives about {by_chance:.2f} bits in all. Use fewer age classes, or more years."
        ]


def paper_information() -> Information:
    """Iizuka's Table 5, for steel bridges. Its classes are named by an age."""
    return Information(pd.read_csv(ASSETS / "tables" / "iizuka-information-matrix.csv", index_col="reason"))
