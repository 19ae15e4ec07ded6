"""The default method's sampling density: a product for each target, the modes, and a little of the true density."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from spanlife.core.common import Floats
from spanlife.core.system.modes import Modes
from spanlife.core.system.product import Product, log_sum_exp

TRUE_SHARE = 0.03
_DRAWS_A_MODE = 40


@dataclass(frozen=True, eq=False)
class Proposal:
    products: tuple[Product, ...]
    product_weights: Floats
    modes: Floats
    mode_weights: Floats
    rarest: float
    """Of the causes that may hold a thousandth of some answer, the least share of the modes' draws."""
    mode_share: float = 0.3

    @classmethod
    def starting_from(cls, products: list[Product], found: list[Modes]) -> "Proposal":
        # The merit is only a rough guide to a mode's probability, so the lesser modes get more than their share.
        weights = [0.6 * special.softmax(each.log_merit) + 0.4 * special.softmax(each.log_merit / 4) for each in found]
        rarest = min(
            weight[own].sum() / len(found)
            for each, weight in zip(found, weights, strict=True)
            for own in (each.by_decay, ~each.by_decay)
            if special.softmax(each.log_merit)[own].sum() > 1e-3
        )
        points, weight = np.concatenate([each.points for each in found]), np.concatenate(weights)
        kept = weight > 0.002 / len(weight)
        equal = np.full(len(products), 1 / len(products))
        return cls(tuple(products), equal, points[kept], weight[kept] / weight[kept].sum(), rarest)

    @property
    def fewest_samples(self) -> int:
        """An error is not believed until every cause has been drawn from."""
        return int(_DRAWS_A_MODE / (self.rarest * self.mode_share))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        shares = (1 - TRUE_SHARE) * np.append(self.mode_share, (1 - self.mode_share) * self.product_weights)
        true, at_modes, *sizes = rng.multinomial(count, [TRUE_SHARE, *shares])
        plain = rng.standard_normal((true + at_modes, *self.modes.shape[1:]))
        plain[true:] += self.modes[rng.choice(len(self.modes), at_modes, p=self.mode_weights)]
        return np.concatenate([plain, *(each.draw(size, rng) for each, size in zip(self.products, sizes, strict=True))])

    def log_parts(self, scores: Floats) -> tuple[Floats, Floats]:
        """The log density ratios of the modes together, and of each product."""
        flat = self.modes.reshape(len(self.modes), -1)
        constant = np.log(self.mode_weights) - 0.5 * (flat**2).sum(axis=1)
        modes = flat @ scores.reshape(len(scores), -1).T + constant[:, None]
        return log_sum_exp(modes, 0), np.array([product.log_ratio(scores) for product in self.products])

    def log_weight(self, parts: tuple[Floats, Floats]) -> Floats:
        """ln(true density / sampling density)."""
        products = log_sum_exp(parts[1] + np.log(self.product_weights)[:, None], 0)
        mixed = np.logaddexp(np.log(self.mode_share) + parts[0], np.log1p(-self.mode_share) + products)
        return np.asarray(-np.logaddexp(np.log(TRUE_SHARE), np.log1p(-TRUE_SHARE) + mixed))

    def rebalanced(self, parts: tuple[Floats, Floats], log_targets: Floats) -> "Proposal":
        """The split between modes and products that would have given these samples the least variance."""
        drawn = self.log_weight(parts)[:, None] + log_targets
        scaled = drawn + log_targets - 2 * log_sum_exp(drawn, 0)
        options = [replace(self, mode_share=share) for share in (0.12, 0.3, 0.6, 0.9)]
        return min(options, key=lambda option: float(log_sum_exp(scaled + option.log_weight(parts)[:, None], 0).max()))
