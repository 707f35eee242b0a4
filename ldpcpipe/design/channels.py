"""Channels as density evolution sees them. Each has one parameter that grows with the noise."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ldpcpipe.design.densities import entropy
from ldpcpipe.ensemble import Ensemble

Magnitudes = tuple[np.ndarray, np.ndarray]  # values of |LLR|, and their probabilities

_Z = np.linspace(-12, 12, 6001)


class Channel(NamedTuple):
    magnitudes: Callable[[float], Magnitudes]
    with_bhattacharyya: Callable[[float], float]  # the parameter at which B has a given value
    most: float

    def capacity(self, noise: float) -> float:
        """In bits a use, with binary input."""
        llrs, masses = self.magnitudes(noise)
        return float(1 - masses @ entropy(llrs))

    def shannon_limit(self, rate: float) -> float:
        """The noise at which the capacity is `rate`.

        >>> round(CHANNELS["awgn"].shannon_limit(0.5), 4)
        0.9787
        """
        return optimize.brentq(lambda noise: self.capacity(noise) - rate, 1e-12, self.most)

    def stability_bound(self, ensemble: Ensemble) -> float:
        """The noise above which errors cannot die out, where λ₂ ρ′(1) B = 1; else infinity."""
        if 1 in ensemble.lam:
            return 0.0
        growth = ensemble.lam.get(2, 0) * sum((d - 1) * share for d, share in ensemble.rho.items())
        return float(self.with_bhattacharyya(1 / growth)) if growth > 1 else np.inf


def _awgn(sigma: float) -> Magnitudes:
    weights = np.exp(-(_Z**2) / 2)
    return np.abs(2 * (1 + sigma * _Z) / sigma**2), weights / weights.sum()


def _bsc(crossover: float) -> Magnitudes:
    return np.abs(special.logit([crossover])), np.ones(1)


def _bec(erasure: float) -> Magnitudes:
    return np.array([0, np.inf]), np.array([erasure, 1 - erasure])


CHANNELS = {
    "awgn": Channel(_awgn, lambda b: (-2 * np.log(b)) ** -0.5, most=1e5),
    "bsc": Channel(_bsc, lambda b: (1 - np.sqrt(1 - b * b)) / 2, most=0.5),
    "bec": Channel(_bec, lambda b: b, most=1),
}
