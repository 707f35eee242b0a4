"""The distribution of a frame's surprisal, on which the converse and achievability bounds rest.

With BPSK on AWGN, the LLR L of a transmitted 0 is Gaussian, with mean μ = 2/σ² and variance 2μ. The
*surprisal* of a frame of n bits is

    D = Σ ln(1 + exp(−s Lᵢ)).

With the *LLR scale* s = 1, D is n ln 2 less the information density. A frame is likely to fail if
its surprisal exceeds about (n − k) ln 2, which is far out in the tail when the FER is low.

So the distribution is *tilted*: its density is multiplied by exp(λD) and normalised, which moves
its bulk to the values that matter. The tilted characteristic function of D is the n-th power of one
bit's, and an FFT inverts it. A saddlepoint approximation would take the tilted density to be
Gaussian. That fails at high code rates, where only a few bits of a frame add to the sum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, special

# A Gaussian density, or its transform, has fallen to 3e-18 at this many standard deviations.
_DEVIATIONS = 9
# A characteristic function is cut off where it has fallen to this. A heuristic choice.
NEGLIGIBLE = 1e-7
# Terms this small are left out of a sum. It is so far below `NEGLIGIBLE` because there are many.
_SMALLEST_TERM = 1e-10
# The step of the grid of surprisals is at most this, in units of `Surprisal.resolution`. Sums over
# the grid then err by about step²/12, which is 2e-4.
_GRID_STEP = 0.05
# A filter spreads a sharp peak over this, divided by its highest frequency. Measured for order 8.
_FILTER_REACH = 100


@dataclass(frozen=True)
class Surprisal:
    """The surprisal of a frame of `n` bits, under the distribution that is tilted by `tilt`."""

    n: int
    mean_llr: float
    llr_scale: float
    tilt: float

    @property
    def llr_deviation(self) -> float:
        """The standard deviation of one bit's LLR, before tilting."""
        return math.sqrt(2 * self.mean_llr)

    @property
    def resolution(self) -> float:
        """The scale of the details that matter: 1, or less if the whole frame's SNR is lower."""
        return min(1, self.llr_scale * self.llr_deviation * math.sqrt(self.n) / 2)

    def quadrature(self, frequency: float = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a grid of one bit's LLRs, their surprisals and their log-probabilities.

        The log-probabilities are tilted, but not normalised. A sum over the grid is the trapezoid
        rule, which is exact to rounding for functions of the LLR up to the angular `frequency`.
        """
        reach = _DEVIATIONS * self.llr_deviation
        # Tilting moves the mean of the negative LLRs down by this much.
        shift = 2 * self.mean_llr * self.tilt * self.llr_scale
        # The two further terms are the bandwidths of the Gaussian and of the surprisal's bend at 0.
        highest = frequency + _DEVIATIONS * (1 / self.llr_deviation + self.llr_scale)
        noise = np.arange(-shift - reach, reach, 2 * math.pi / highest)
        llrs = self.mean_llr + noise
        surprisals = np.logaddexp(0, -self.llr_scale * llrs)
        log_density = -((noise / self.llr_deviation) ** 2) / 2
        return llrs, surprisals, log_density - _log_sum(log_density) + self.tilt * surprisals

    @cached_property
    def log_normaliser(self) -> float:
        """The logarithm of E[exp(λD)], by which the tilted density is divided."""
        return self.n * _log_sum(self.quadrature()[2])

    @cached_property
    def mean(self) -> float:
        """The tilted mean of the frame's surprisal."""
        _, surprisals, log_weights = self.quadrature()
        return self.n * float(special.softmax(log_weights) @ surprisals)

    @cached_property
    def deviation(self) -> float:
        """The tilted standard deviation of the frame's surprisal."""
        _, surprisals, log_weights = self.quadrature()
        variance = special.softmax(log_weights) @ (surprisals - self.mean / self.n) ** 2
        return math.sqrt(self.n * variance)

    def grid(self, highest_frequency: float, filter_order: int) -> "SurprisalGrid":
        """Return a grid that holds the tilted distribution, without its finest details.

        A filter exp(−a tᵖ) of the order p removes those. It falls to `NEGLIGIBLE` at the angular
        frequency t = `highest_frequency` / `resolution`. Order 2 adds a little Gaussian noise to
        the surprisal, and keeps the density positive. A higher order leaves a smooth density as it
        is, but ripples beside a sharp peak.
        """
        highest_frequency /= self.resolution
        margin = _FILTER_REACH / highest_frequency
        reach = _DEVIATIONS * self.deviation + margin
        low = max(self.mean - reach, -margin)
        # Where few bits add to the sum, its upper tail is that of a single bit.
        _, surprisals, log_weights = self.quadrature()
        is_possible = self.n * special.softmax(log_weights) > NEGLIGIBLE
        period = self.mean + reach + surprisals[is_possible].max() - low

        def low_pass(frequencies: np.ndarray) -> np.ndarray:
            return NEGLIGIBLE ** ((frequencies / highest_frequency) ** filter_order)

        cutoff = bandwidth(
            lambda probes: low_pass(probes) * self.characteristic_function(probes),
            highest_frequency,
        )
        frequencies = np.arange(0, cutoff, 2 * math.pi / period)
        size = fft.next_fast_len(math.ceil(period / (_GRID_STEP * self.resolution)), real=True)
        values = np.linspace(low, low + period, size, endpoint=False)
        return SurprisalGrid(values, frequencies, low_pass(frequencies))

    def characteristic_function(self, frequencies: np.ndarray) -> np.ndarray:
        """Return the tilted mean of exp(itD) at each of the rising `frequencies` t."""
        _, surprisals, log_weights = self.quadrature(self.llr_scale * frequencies[-1])
        weights = special.softmax(log_weights)
        # One bit's function is 1 plus a sum, to which large or unlikely LLRs add nothing.
        matters = self.terms_that_matter(weights * surprisals)
        changes = phasors(frequencies, surprisals[matters]) - 1
        return (1 + changes @ weights[matters]) ** self.n

    def terms_that_matter(self, terms: np.ndarray) -> np.ndarray:
        """Return which positive terms of a sum over one bit's LLRs would show in its n-th power."""
        return terms > _SMALLEST_TERM * min(terms.max(), 1 / self.n)


@dataclass(frozen=True)
class SurprisalGrid:
    """Equally spaced surprisals, and the angular frequencies of a Fourier series over them."""

    values: np.ndarray
    frequencies: np.ndarray
    low_pass: np.ndarray  # the filter's gain at each frequency

    def masses(self, transform: np.ndarray) -> np.ndarray:
        """Return the mass at each of `values`, from a characteristic function at `frequencies`."""
        from_first_value = np.exp(-1j * self.frequencies * self.values[0])
        return fft.irfft(np.conj(transform * self.low_pass * from_first_value), len(self.values))


def phasors(frequencies: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return exp(itx), with a row for each of the `frequencies` t and a column for each value x.

    These exponentials would take most of a bound's time. If the frequencies are equally spaced,
    each row is the one before it times a fixed row, which is several times as fast.
    """
    steps = np.diff(frequencies)
    if not (len(steps) and np.allclose(steps, steps[0], rtol=1e-9, atol=0)):
        return np.exp(1j * np.outer(frequencies, values))
    factors = np.empty((len(frequencies), len(values)), complex)
    factors[0] = np.exp(1j * frequencies[0] * values)
    factors[1:] = np.exp(1j * steps.mean() * values)
    return np.cumprod(factors, axis=0, out=factors)


def bandwidth(transform: Callable[[np.ndarray], np.ndarray], highest_frequency: float) -> float:
    """Return a frequency beyond which a transform is negligible, or else `highest_frequency`.

    `transform` is evaluated on rising frequencies, from far below any bandwidth that occurs.
    """
    probes = highest_frequency * 2.0 ** np.linspace(-20, 0, 61)
    magnitudes = np.abs(transform(probes))
    last = np.flatnonzero(magnitudes >= NEGLIGIBLE * magnitudes[0])[-1]
    return float(probes[min(last + 1, len(probes) - 1)])


def _log_sum(logarithms: np.ndarray) -> float:
    """Return the logarithm of the sum of the exponentials, faster than SciPy's `logsumexp`."""
    largest = logarithms.max()
    return float(largest + np.log(np.exp(logarithms - largest).sum()))
