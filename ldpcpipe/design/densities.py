"""Densities of LLRs on a grid, and what sum-product's two kinds of node do to them.

Sum-product keeps densities symmetric, f(−L) = exp(−L) f(L), so a density is just the mass at each
magnitude 0, Δ, 2Δ, .... A variable's sum then stays on the grid exactly. A check's output does not,
and is shared between its two neighbours so as to keep its entropy. What a node passes on depends
on little but the entropy that it receives, so a coarse grid is enough.
"""

import numpy as np
from scipy import fft, sparse, special

from ldpcpipe.ensemble import Distribution


def entropy(llrs: np.ndarray) -> np.ndarray:
    """The bits of doubt left in a bit of which an LLR is known."""
    return (special.entr(special.expit(llrs)) + special.entr(special.expit(-llrs))) / np.log(2)


class Grid:
    def __init__(self, levels: int, max_llr: float) -> None:
        self.llrs = llrs = np.linspace(0, max_llr, levels + 1)
        self.error = special.expit(-llrs)
        self.entropy = entropy(llrs)
        # f(L) exp(−L/2) is even, and small wherever the transform would wrap around.
        self._tilt = np.where(llrs > 0, 0.5 / np.cosh(llrs / 2), 1)
        self._build_check_table()

    def quantise(self, magnitudes: np.ndarray, masses: np.ndarray) -> np.ndarray:
        below, share = self._neighbours(magnitudes)
        both = np.concatenate([below, below + 1]), np.concatenate([share, 1 - share])
        return np.bincount(both[0], both[1] * np.tile(masses, 2), len(self.llrs)) / masses.sum()

    def through_checks(self, density: np.ndarray, rho: Distribution) -> np.ndarray:
        """ρ(density): the messages that checks send when they receive `density`."""
        certain = np.zeros_like(density)
        certain[-1] = 1
        powers = {0: certain, 1: density}
        spread: dict[int, np.ndarray] = {}

        def power(count: int) -> np.ndarray:
            if count not in powers:
                a = count - 1 if count - 1 in powers or count % 2 else count // 2
                b = count - a
                for factor in {a, b} - spread.keys():
                    spread[factor] = (self._table @ power(factor)).reshape(-1, len(density))
                masses = spread[a] * powers[b] + spread[b] * powers[a]
                powers[count] = np.bincount(self._targets, masses.ravel())
            return powers[count]

        mixture = np.add.reduce([share * power(degree - 1) for degree, share in rho.items()])
        return mixture / mixture.sum()

    def spectrum(self, density: np.ndarray) -> np.ndarray:
        """The transform in which a variable's sum is a product."""
        return fft.dct(density * self._tilt, 1, 2 * len(density) - 1)

    def density(self, spectrum: np.ndarray) -> np.ndarray:
        """The inverse of `spectrum`, along the last axis. Larger LLRs saturate."""
        density = np.maximum(fft.idct(spectrum, 1)[..., : len(self.llrs)] / self._tilt, 0)
        density[..., -1] = np.maximum(1 - density[..., :-1].sum(axis=-1), 0)
        return density

    def through_variables(
        self, density: np.ndarray, lam: Distribution, channel_spectrum: np.ndarray
    ) -> np.ndarray:
        """channel ⊛ λ(density): the messages that variables send when they receive `density`."""
        spectrum = self.spectrum(density)
        mixture, power, exponent = np.zeros_like(spectrum), channel_spectrum, 1
        for degree, share in lam.items():
            for _ in range(degree - exponent):
                power = power * spectrum
            mixture += share * power
            exponent = degree
        return self.density(mixture)

    def _neighbours(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The level below each magnitude, and the share that it gets."""
        magnitudes = np.clip(magnitudes, 0, self.llrs[-1])
        below = np.minimum((magnitudes / self.llrs[1]).astype(int), len(self.llrs) - 2)
        low, high = self.entropy[below], self.entropy[below + 1]
        return below, np.clip((entropy(magnitudes) - high) / (low - high), 0, 1)

    def _build_check_table(self) -> None:
        """Levels i ≤ j give a level at most log 2 below i. A row of the table is (that drop, i)."""
        size = len(self.llrs)
        i, j = np.triu_indices(size)
        a, b = self.llrs[i], self.llrs[j]
        below, share = self._neighbours(a + np.log1p(np.exp(-a - b)) - np.log1p(np.exp(a - b)))
        levels = np.minimum(np.concatenate([below, below + 1]), np.tile(i, 2))
        weights = np.concatenate([share, 1 - share]) * np.tile(np.where(i == j, 0.5, 1), 2)
        drops = np.tile(i, 2) - levels
        shape = (drops.max() + 1) * size, size
        self._table = sparse.csr_array(
            (weights, (drops * size + np.tile(i, 2), np.tile(j, 2))), shape
        )
        self._targets = np.maximum(np.arange(size) - np.arange(drops.max() + 1)[:, None], 0).ravel()
