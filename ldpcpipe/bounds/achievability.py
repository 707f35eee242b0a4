"""The random-coding union (RCU) bound: a FER that some code of a given size reaches.

The bound is that of Polyanskiy, Poor & Verdú 2010, here for BPSK on AWGN. It is on the mean FER of
codes whose 2ᵏ words of n bits are drawn at random, under maximum-likelihood decoding. Call a word a
*rival* if it differs from the transmitted word and is at least as likely. With N rivals among all
2ⁿ words, and c = (2ᵏ − 1) / 2ⁿ,

    RCU = E[min(1, c (1 + N))].

The term c is the bound's *floor*: a random code may hold the transmitted word twice.

N depends on all n LLRs, but mostly through the frame's surprisal D (see `surprisal.py`), if the LLR
scale is s = 1/(1 + ρ), with the ρ of Gallager 1965. So the bound is evaluated in two steps:

1. The mean of N at each value of D is computed by Fourier inversion, with no approximation but the
   grids'. Where the minimum does not bite, as far below the critical rate, that is all it takes.
2. The spread of N about that mean is taken to be what it is in long frames: a factor
   √(1 + v) exp(−vZ²/2), with Z standard normal (see `_spread`). This step is an approximation,
   whose accuracy docs/bounds.md gives.
"""

import math

import numpy as np
from scipy import optimize, special

from ldpcpipe.bounds.inversion import FAR_BELOW_LOWEST_FER, ebn0_db_at_fer
from ldpcpipe.bounds.surprisal import NEGLIGIBLE, Surprisal, bandwidth, phasors
from ldpcpipe.simulate.snr import noise_sigma

# The filter of the surprisal's distribution must keep the masses positive, since their ratios are
# taken. The noise that it adds loosens the bound a little. Its highest frequency rises with the
# mean surprisal, because the distribution then gets smoother and its fine details cost less time.
# These are choices between accuracy and time, made with `benchmarks/bounds.py`.
_FILTER_ORDER = 2
_FREQUENCY_PER_NAT = 3
_FREQUENCY_RANGE = 16, 64
# A Gaussian density, or its transform, has fallen to 2e-8 at this many standard deviations.
_DEVIATIONS = 6
# A FER must exceed the floor by this share of itself, or rounding errors would decide its Eb/N0.
_LEAST_SHARE_ABOVE_FLOOR = 1e-6
# If a frame has fewer wrong bits than this on average, nearly all rivals differ in just one bit.
_FEW_WRONG_BITS = 1e-7
# Near 1 the result can be 2e-4 too low, so a FER above this is rounded up to 1.
_HIGHEST_RESOLVED_FER = 0.999
_LARGEST_EXPONENT = 100  # prevents overflow in a number of rivals that is certain to cause failure


def achievability_floor(n: int, k: int) -> float:
    """Return the FER (2ᵏ − 1) / 2ⁿ, above which the bound stays at every Eb/N0."""
    return (1 - 0.5**k) * 0.5 ** (n - k)


def achievability_fer(n: int, k: int, ebn0_db: float) -> float:
    """Return an upper bound on the FER of the best code that sends `k` information bits in `n`.

    A bound below `FAR_BELOW_LOWEST_FER` may be given as Gallager's, which is looser.

    >>> f"{achievability_fer(128, 64, 2.5):.1e}"
    '1.1e-03'
    """
    fer = achievability_floor(n, k) + _fer_above_floor(n, k, ebn0_db)
    return 1.0 if fer > _HIGHEST_RESOLVED_FER else fer


def achievability_ebn0_db(n: int, k: int, fer: float) -> float:
    """Return an Eb/N0, in dB, at which some code of this size reaches the FER `fer`.

    The result is NaN if the bound does not reach `fer`, because of its floor.

    >>> round(achievability_ebn0_db(256, 128, 1e-4), 2), achievability_ebn0_db(32, 26, 1e-4)
    (2.26, nan)
    """
    above_floor = fer - achievability_floor(n, k)
    if above_floor < _LEAST_SHARE_ABOVE_FLOOR * fer:
        return math.nan
    return ebn0_db_at_fer(lambda ebn0_db: _fer_above_floor(n, k, ebn0_db), above_floor)


def _fer_above_floor(n: int, k: int, ebn0_db: float) -> float:
    """Return the bound less its floor c, which is E[min(1 − c, cN)]."""
    floor = achievability_floor(n, k)
    log_floor = (k - n) * math.log(2) + math.log1p(-(0.5**k))  # `floor` may underflow
    sigma = noise_sigma(ebn0_db, k / n)
    wrong_bits = n * float(special.ndtr(-1 / sigma))
    if wrong_bits < _FEW_WRONG_BITS:
        return floor * wrong_bits
    surprisal = _with_gallager_tilt(n, log_floor, mean_llr=2 / sigma**2)
    log_gallager_bound = surprisal.log_normaliser + surprisal.tilt * log_floor
    if log_gallager_bound < math.log(FAR_BELOW_LOWEST_FER):
        return math.exp(log_gallager_bound)

    frequency = float(np.clip(_FREQUENCY_PER_NAT * surprisal.mean, *_FREQUENCY_RANGE))
    grid = surprisal.grid(frequency, _FILTER_ORDER)
    masses = grid.masses(surprisal.characteristic_function(grid.frequencies))
    rival_masses = grid.masses(_rival_transform(surprisal, grid.frequencies))
    is_positive = (masses > 0) & (rival_masses > 0)  # elsewhere both are rounding errors
    values = grid.values[is_positive]
    log_masses = np.log(masses[is_positive])
    log_mean_rivals = np.log(rival_masses[is_positive]) - log_masses + values
    log_union_bound = log_mean_rivals + log_floor - math.log1p(-floor)
    log_failure = _log_mean_capped(log_union_bound, _spread(surprisal))
    log_untilt = surprisal.log_normaliser - surprisal.tilt * values
    return (1 - floor) * float(np.exp(log_masses + log_untilt + log_failure).sum())


def _with_gallager_tilt(n: int, log_floor: float, mean_llr: float) -> Surprisal:
    """Return the surprisal with the tilt ρ in [0, 1] that minimises Gallager's bound, E[(c eᴰ)^ρ].

    Below the critical rate ρ is 1, and above capacity it is 0.
    """

    def tilted(rho: float) -> Surprisal:
        return Surprisal(n, mean_llr, llr_scale=1 / (1 + rho), tilt=rho)

    def slope(rho: float) -> float:
        """Return the derivative of the bound's logarithm, to which the LLR scale adds nothing."""
        return tilted(rho).mean + log_floor

    if slope(0) >= 0:
        return tilted(0)
    if slope(1) <= 0:
        return tilted(1)
    return tilted(optimize.brentq(slope, 0, 1, xtol=1e-6))


def _rival_transform(surprisal: Surprisal, frequencies: np.ndarray) -> np.ndarray:
    """Return the tilted mean of N exp(−D) exp(itD) at each of the `frequencies` t.

    A word is a rival if the sum W of the LLRs of the bits in which it differs is at most 0. Over
    all 2ⁿ words, exp(−uW) sums to Π (1 + exp(−uLᵢ)), whose mean is the n-th power of one factor's.
    N is the inverse Laplace transform of that sum, without the transmitted word, divided by u. The
    inversion is by the trapezoid rule along u = s + iω.
    """
    scale = surprisal.llr_scale
    llrs, surprisals, log_weights = surprisal.quadrature()
    # Weighted by exp(−sW − D), a word differs in each bit with the probability 1 − exp(−that bit's
    # surprisal), and W has the mean 0.
    bit_variance = (special.softmax(log_weights) * -np.expm1(-surprisals)) @ llrs**2
    reach = _DEVIATIONS * (math.sqrt(surprisal.n * bit_variance) + surprisal.llr_deviation)
    period = reach - math.log(NEGLIGIBLE) / scale
    width = bandwidth(
        lambda omegas: _sum_over_other_words(surprisal, np.zeros(1), omegas)[0],
        _DEVIATIONS / surprisal.resolution,
    )
    # A negative LLR adds to both W and D, which moves the transform's bulk to as far as ω = −st.
    omegas = np.arange(-scale * frequencies[-1] - width, width, 2 * math.pi / period)
    sums = _sum_over_other_words(surprisal, frequencies, omegas)
    return sums @ (1 / (scale + 1j * omegas)) / period


def _sum_over_other_words(
    surprisal: Surprisal, frequencies: np.ndarray, omegas: np.ndarray
) -> np.ndarray:
    """Return the tilted mean of Σ exp(−(s + iω) W − D + itD) over all words but the transmitted.

    The result has a row for each of the `frequencies` t, and a column for each of the `omegas`.
    """
    highest_frequency = max(surprisal.llr_scale * frequencies[-1] + omegas[-1], -omegas[0])
    llrs, surprisals, log_weights = surprisal.quadrature(highest_frequency)
    weights = special.softmax(log_weights)
    waves = weights * phasors(frequencies, surprisals)
    # Each bit's factor has a term for a word that agrees in that bit, and one for one that differs.
    agrees = (waves @ np.exp(-surprisals))[:, None]
    differing_share = -np.expm1(-surprisals)
    matters = surprisal.terms_that_matter(weights * differing_share)
    llr_waves = phasors(omegas, -llrs[matters]).T
    differs = (waves[:, matters] * differing_share[matters]) @ llr_waves
    return _power(agrees + differs, surprisal.n) - _power(agrees, surprisal.n)


def _power(base: np.ndarray, exponent: int) -> np.ndarray:
    """Return a complex power by repeated squaring, which is several times as fast as NumPy's."""
    power = base.copy()
    for digit in f"{exponent:b}"[1:]:
        power *= power
        if digit == "1":
            power *= base
    return power


def _spread(surprisal: Surprisal) -> float:
    """Return the v of the factor √(1 + v) exp(−vZ²/2), by which N differs from its mean given D.

    Chernoff's bound on ln N is the least surprisal at any LLR scale, which is about D − D′²/(2D″),
    with derivatives by the scale. D′ has the tilted mean 0, so v is its variance given D, over D″.
    """
    llrs, surprisals, log_weights = surprisal.quadrature()
    weights = special.softmax(log_weights)
    differs = -np.expm1(-surprisals)
    covariance = np.cov(surprisals, llrs * differs, aweights=weights, bias=True)
    variance_given_surprisal = covariance[1, 1] - covariance[0, 1] ** 2 / covariance[0, 0]
    curvature = weights @ (llrs**2 * differs * (1 - differs))
    return max(float(variance_given_surprisal / curvature), NEGLIGIBLE)


def _log_mean_capped(log_mean: np.ndarray, spread: float) -> np.ndarray:
    """Return ln E[min(1, x √(1 + v) exp(−vZ²/2))] for a standard normal Z, given ln x and v.

    The minimum is 1 where |Z| < a √2, with a² = ln(x √(1 + v)) / v. So the mean is
    erf(a) + x erfc(a √(1 + v)).
    """
    log_mean = np.minimum(log_mean, _LARGEST_EXPONENT)
    a = np.sqrt(np.maximum(log_mean + math.log1p(spread) / 2, 0) / spread)
    capped = special.erf(a) + np.exp(log_mean) * special.erfc(a * math.sqrt(1 + spread))
    return np.log(capped, out=log_mean, where=a > 0)
