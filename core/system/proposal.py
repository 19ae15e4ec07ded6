"""The sampling density of the default method.

Brittle members fail in combinatorially many ways: any few of them may be the weak ones. So each member is drawn on
its own from a small mixture (sound, weak, very weak), and the product of those mixtures covers every combination.
There is one such product for each target year. Beside them stand the modes that the search found, and a little of
the true density. Every part has unit variance, which keeps the weights bounded and their scatter estimable.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from spanlife.core.common import Floats, Ints
from spanlife.core.system.modes import Modes

TRUE_SHARE = 0.03
_EM_STEPS = 6


def _log_sum_exp(values: Floats, axis: int) -> Floats:
    """SciPy's version spends most of its time on cases that cannot occur here."""
    top = values.max(axis=axis, keepdims=True)
    return np.asarray(np.log(np.exp(values - top).sum(axis=axis)) + top.squeeze(axis))


@dataclass(frozen=True, eq=False)
class Product:
    weights: Floats
    """states x blocks"""
    means: Floats
    """states x blocks x width"""

    @classmethod
    def starting_from(cls, points: Floats, log_merit: Floats) -> "Product":
        blocks = np.arange(len(points) - 1)
        own, together, share = points[blocks, blocks], points[-1], special.softmax(log_merit)
        alone = np.clip(0.5 * share[:-1], 0.05 / len(blocks), 0.4)
        joint = np.clip(share[-1], 0.1, 0.9)
        weights = np.array([(1 - 2 * alone) * (1 - joint), (1 - 2 * alone) * joint, alone, alone])
        return cls(weights, np.array([0.5 * joint * together, together * (0.5 + joint / 2), (own + together) / 2, own]))

    def _log_terms(self, scores: Floats) -> Floats:
        constant = np.log(self.weights) - 0.5 * (self.means**2).sum(axis=-1)
        return np.asarray(
            constant[:, None]
            + sum(scores[:, :, column] * self.means[:, None, :, column] for column in range(scores.shape[2]))
        )

    def log_ratio(self, scores: Floats) -> Floats:
        """ln(this density / the standard normal one)."""
        return np.asarray(_log_sum_exp(self._log_terms(scores), 0).sum(axis=1))

    def centres(self, count: int, rng: np.random.Generator) -> Floats:
        blocks = self.weights.shape[1]
        states = (rng.random((count, blocks)) > np.cumsum(self.weights, axis=0)[:-1, None]).sum(axis=0)
        return np.asarray(self.means[states, np.arange(blocks)])

    def refitted(self, scores: Floats, weights: Floats, kinds: Ints, active: Floats) -> "Product":
        """Weighted EM, with like blocks pooled. A few pseudo-samples hold a seldom-seen state where it is."""
        weights = weights * weights.sum() / (weights @ weights)
        alike, fitted = (kinds[:, None] == kinds).astype(float), self
        for _ in range(_EM_STEPS):
            terms = fitted._log_terms(scores)
            terms = np.exp(terms - terms.max(axis=0))
            shares = terms * (weights[:, None] / terms.sum(axis=0))
            counts = shares.sum(axis=1) @ alike
            sums = np.stack(
                [(shares * scores[:, :, column]).sum(axis=1) @ alike for column in range(scores.shape[2])], axis=-1
            )
            chances = counts / counts.sum(axis=0) + 0.002 / len(kinds)
            fitted = Product(chances / chances.sum(axis=0), active * (sums + 3 * self.means) / (counts[..., None] + 3))
        return fitted


@dataclass(frozen=True, eq=False)
class Proposal:
    products: tuple[Product, ...]
    modes: Floats
    mode_weights: Floats
    mode_share: float = 0.3

    @classmethod
    def starting_from(cls, found: Modes) -> "Proposal":
        products = tuple(Product.starting_from(*pair) for pair in zip(found.points, found.log_merit, strict=True))
        # The merit is only a rough guide to a mode's probability, so the lesser modes get more than their share.
        weights = (
            0.7 * special.softmax(found.log_merit, axis=1) + 0.3 * special.softmax(found.log_merit / 3, axis=1)
        ).ravel()
        kept = weights > 1e-5
        return cls(
            products, found.points.reshape(-1, *found.points.shape[2:])[kept], weights[kept] / weights[kept].sum()
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        scores = rng.standard_normal((count, *self.modes.shape[1:]))
        adapted = (1 - TRUE_SHARE) * (1 - self.mode_share) / len(self.products)
        sizes = rng.multinomial(
            count, [(1 - TRUE_SHARE) * self.mode_share, *[adapted] * len(self.products), TRUE_SHARE]
        )
        centres = [self.modes[rng.choice(len(self.modes), sizes[0], p=self.mode_weights)]]
        centres += [product.centres(size, rng) for product, size in zip(self.products, sizes[1:], strict=False)]
        scores[: count - sizes[-1]] += np.concatenate(centres)
        return scores

    def log_parts(self, scores: Floats) -> tuple[Floats, Floats]:
        """The log density ratios of the modes and of the products."""
        flat = self.modes.reshape(len(self.modes), -1)
        modes = (
            flat @ scores.reshape(len(scores), -1).T
            + (np.log(self.mode_weights) - 0.5 * (flat**2).sum(axis=1))[:, None]
        )
        products = np.array([product.log_ratio(scores) for product in self.products]) - np.log(len(self.products))
        return _log_sum_exp(modes, 0), _log_sum_exp(products, 0)

    def log_weight(self, parts: tuple[Floats, Floats]) -> Floats:
        """ln(true density / sampling density)."""
        mixed = np.logaddexp(np.log(self.mode_share) + parts[0], np.log1p(-self.mode_share) + parts[1])
        return np.asarray(-np.logaddexp(np.log(TRUE_SHARE), np.log1p(-TRUE_SHARE) + mixed))

    def rebalanced(self, parts: tuple[Floats, Floats], log_failure: Floats) -> "Proposal":
        """The split between modes and products that would have given these samples the least variance."""
        drawn = self.log_weight(parts)[:, None] + log_failure
        scaled = drawn + log_failure - 2 * _log_sum_exp(drawn, 0)
        options = [replace(self, mode_share=share) for share in (0.08, 0.3, 0.6, 0.9)]
        return min(options, key=lambda option: float(_log_sum_exp(scaled + option.log_weight(parts)[:, None], 0).max()))
