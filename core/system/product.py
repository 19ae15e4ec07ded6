"""A density in which each block is drawn on its own from a small mixture: sound, weak, very weak, decayed.

Brittle members fail in combinatorially many ways, since any few of them may be the weak ones. The product of those
mixtures covers every combination. Its parts have unit variance, which keeps the weights' scatter estimable. Only a
block that a measurement pins down may be narrower.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spanlife.core.common import Floats, Ints
from spanlife.core.system.modes import Modes

_EM_STEPS, _PSEUDO_SAMPLES = 5, 3
_WIDENING = 1.4


def log_sum_exp(values: Floats, axis: int) -> Floats:
    """SciPy's version spends most of its time on cases that cannot occur here."""
    top = values.max(axis=axis, keepdims=True)
    return np.asarray(np.log(np.exp(values - top).sum(axis=axis)) + top.squeeze(axis))


def _root(covariance: Floats) -> Floats:
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.clip(_WIDENING * values, 1e-5, 1))[..., None, :])


@dataclass(frozen=True, eq=False)
class Product:
    weights: Floats
    """states x blocks"""
    means: Floats
    """states x blocks x width"""
    pinned: Ints
    roots: Floats
    """states x pinned blocks x width x width: the roots of their covariances"""

    @classmethod
    def around(cls, means: Floats, weights: Floats, pinned: Ints) -> "Product":
        width = means.shape[2]
        return cls(
            weights / weights.sum(axis=0), means, pinned, np.tile(np.eye(width), (len(means), len(pinned), 1, 1))
        )

    @classmethod
    def starting_from(cls, modes: Modes, centre: Floats, pinned: Ints) -> "Product":
        """Each block starts with a state for each cause, alone and together with the others."""
        blocks, share = np.arange(len(centre)), special.softmax(modes.log_merit)
        sizes = modes.through.sum(axis=1)
        means, weights = [], []
        for cause in np.unique(modes.by_decay):
            own = modes.by_decay == cause
            together = np.argmax(np.where(own & (sizes == sizes.max()), modes.log_merit, -np.inf))
            few = (own & (sizes == sizes.min()))[:, None] * modes.through
            alone = modes.points[np.argmax(np.where(few, modes.log_merit[:, None], -np.inf), axis=0), blocks]
            chance = np.clip(0.5 * share @ few, 0.05 / len(blocks), 0.4)
            level = np.clip(share[own & (sizes == sizes.max())].sum(), 0.05, 0.9)
            means += [
                (centre + modes.points[together]) / 2 + level * (modes.points[together] - centre) / 2,
                (alone + modes.points[together]) / 2,
                alone,
            ]
            weights += [(1 - 2 * chance) * level, chance, chance]
        usual = centre + 0.5 * np.tensordot(share * (sizes == sizes.max()), modes.points - centre, 1)
        rest = np.maximum(1 - np.sum(weights, axis=0), 0.1)
        return cls.around(np.array([usual, *means]), np.array([rest, *weights]), pinned)

    def _log_terms(self, scores: Floats) -> Floats:
        """States x samples x blocks."""
        constant = np.log(self.weights) - 0.5 * (self.means**2).sum(axis=-1)
        terms = constant[:, None] + scores[:, :, 0] * self.means[:, None, :, 0]
        for column in range(1, scores.shape[2]):
            terms += scores[:, :, column] * self.means[:, None, :, column]
        for number, block in enumerate(self.pinned):
            roots, own = self.roots[:, number], scores[:, block]
            whitened = (own - self.means[:, None, block]) @ np.linalg.inv(roots).swapaxes(1, 2)
            scale = np.log(self.weights[:, block]) - np.linalg.slogdet(roots)[1]
            terms[:, :, block] = scale[:, None] + 0.5 * ((own**2).sum(axis=1) - (whitened**2).sum(axis=2))
        return np.asarray(terms)

    def log_ratio(self, scores: Floats) -> Floats:
        """ln(this density / the standard normal one)."""
        return np.asarray(log_sum_exp(self._log_terms(scores), 0).sum(axis=1))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        blocks = self.weights.shape[1]
        states = (rng.random((count, blocks)) > np.cumsum(self.weights, axis=0)[:-1, None]).sum(axis=0)
        noise = rng.standard_normal((count, *self.means.shape[1:]))
        for number, block in enumerate(self.pinned):
            noise[:, block] = np.einsum("nij,nj->ni", self.roots[states[:, block], number], noise[:, block])
        return np.asarray(self.means[states, np.arange(blocks)] + noise)

    def refitted(self, scores: Floats, weights: Floats, kinds: Ints, active: Floats) -> "Product":
        """Weighted EM, with like blocks pooled. A few pseudo-samples hold a seldom-seen state where it is."""
        weights = weights * weights.sum() / (weights @ weights)
        alike, fitted = (kinds[:, None] == kinds).astype(float), self
        earlier = self.roots @ self.roots.swapaxes(2, 3)
        for _ in range(_EM_STEPS):
            terms = fitted._log_terms(scores)
            terms = np.exp(terms - terms.max(axis=0))
            shares = terms * (weights[:, None] / terms.sum(axis=0))
            counts = shares.sum(axis=1) @ alike
            sums = np.stack(
                [(shares * scores[:, :, column]).sum(axis=1) @ alike for column in range(scores.shape[2])], axis=-1
            )
            chances = counts / counts.sum(axis=0) + 0.002 / len(kinds)
            means = active * (sums + _PSEUDO_SAMPLES * self.means) / (counts[..., None] + _PSEUDO_SAMPLES)
            roots = self.roots.copy()
            for number, block in enumerate(self.pinned):
                away = scores[:, block] - means[:, None, block]
                scatter = (away * shares[:, :, block, None]).swapaxes(1, 2) @ away + _PSEUDO_SAMPLES * earlier[
                    :, number
                ]
                roots[:, number] = _root(scatter / (counts[:, block, None, None] + _PSEUDO_SAMPLES))
            fitted = Product(chances / chances.sum(axis=0), means, self.pinned, roots)
        return fitted
