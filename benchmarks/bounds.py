"""The accuracy and the time of the finite-length bounds, against oracles that share no code.

At the Eb/N0 that ldpcpipe gives for a FER, an oracle computes the same bound's FER. The slope of
the bound turns their ratio into an error in dB, which is positive if ldpcpipe's Eb/N0 is too high.

- The converse's oracle rounds each bit's information density to a fine lattice, and convolves.
- The RCU bound's oracle samples frames, and counts each frame's rivals by dynamic programming.

Both tilt the LLRs towards failure, and weight the result to undo that. The times are measured up to
far greater lengths than the oracles can reach.
"""

import argparse
import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
from scipy import fft, optimize, special

from benchmarks.timing import print_table
from ldpcpipe.bounds.achievability import achievability_ebn0_db, achievability_fer
from ldpcpipe.bounds.converse import converse_ebn0_db, converse_fer
from ldpcpipe.bounds.summary import bounds
from ldpcpipe.figures.error_rates.finite_length_lines import FiniteLengthLine

FERS = 0.1, 1e-2, 1e-4, 1e-8, 1e-15
DIMENSIONS = {
    32: (1, 2, 4, 8, 16, 22, 25, 28, 31),
    64: (1, 4, 12, 32, 48, 56, 60, 63),
    128: (1, 8, 32, 64, 96, 112, 120, 127),
    1000: (1, 900, 970, 990, 999),
}
TIMED_LENGTHS = 32, 128, 1000, 10_000, 100_000
LATTICE_STEP = 0.002  # in nats
# When rivals are counted, LLRs are rounded so that those of the wrong bits sum to at least this
# many steps, and have at least this many each on average.
SUM_STEPS = 500
BIT_STEPS = 10
SAMPLED_BITS = 6_400_000  # for each case


def tilted_llrs(mean_llr: float, scale: float, tilt: float) -> tuple[np.ndarray, ...]:
    """Return a fine grid of LLRs, ln(1 + exp(−scale LLR)), and tilted log-probabilities."""
    deviation = math.sqrt(2 * mean_llr)
    llrs = np.linspace(-mean_llr - 9 * deviation, mean_llr + 9 * deviation, 100_001)
    surprisals = np.logaddexp(0, -scale * llrs)
    log_probabilities = special.log_softmax(-(((llrs - mean_llr) / deviation) ** 2) / 2)
    return llrs, surprisals, log_probabilities + tilt * surprisals


def convolved_converse(n: int, k: int, ebn0_db: float) -> float:
    """Return the meta-converse's FER, by convolution on a lattice."""
    mean_llr = 4 * k / n * 10 ** (ebn0_db / 10)
    _, surprisals, log_weights = tilted_llrs(mean_llr, scale=1, tilt=0.5)
    # Each value is split between its two neighbours on the lattice, which keeps its mean.
    step = LATTICE_STEP * min(1, 8 / math.sqrt(n))
    below, share_above = np.divmod(surprisals / step, 1)
    weights = special.softmax(log_weights)
    size = fft.next_fast_len(int((n * weights @ surprisals * 2 + 200) / step))
    one_bit = np.bincount(below.astype(int), weights * (1 - share_above), size)
    one_bit += np.bincount(below.astype(int) + 1, weights * share_above, size)
    masses = fft.irfft(fft.rfft(one_bit) ** n, size)
    values = step * np.arange(size)
    log_untilt = n * special.logsumexp(log_weights) - values / 2
    exponents = np.minimum(log_untilt + values - (n - k) * math.log(2), 50)
    threshold = np.argmax(np.cumsum(masses * np.exp(exponents)) >= 1)
    beyond = masses[threshold:] * np.exp(log_untilt[threshold:])
    return float(beyond.sum() - beyond[0] / 2)


@numba.njit
def count_rivals(llrs: np.ndarray) -> float:
    """Return the number of other words that are likelier than the zero word, given these LLRs.

    These are the sets of bits whose |LLR|s sum to less than those of the wrong bits do. Sets that
    tie with the wrong bits once the LLRs are rounded count half.
    """
    wrong_sum = -llrs[llrs < 0].sum()
    if wrong_sum == 0:
        return 0
    sum_steps = max(SUM_STEPS, BIT_STEPS * (llrs < 0).sum())
    steps = np.rint(np.abs(llrs) * (sum_steps / wrong_sum)).astype(np.int64)
    limit = steps[llrs < 0].sum()
    sets = np.zeros(limit + 1)
    sets[0] = 1
    for step in steps[steps <= limit]:
        sets[step:] = sets[step:] + sets[: limit + 1 - step]
    return sets[:limit].sum() + (sets[limit] - 1) / 2


def sampled_rcu(n: int, k: int, ebn0_db: float, frames: int) -> tuple[float, float]:
    """Return the RCU bound's FER and its standard error, by importance sampling."""
    mean_llr = 4 * k / n * 10 ** (ebn0_db / 10)
    floor = (2**k - 1) / 2**n

    def log_gallager_bound(rho: float) -> float:
        log_weights = tilted_llrs(mean_llr, 1 / (1 + rho), rho)[2]
        return rho * math.log(floor) + n * special.logsumexp(log_weights)

    rho = optimize.minimize_scalar(log_gallager_bound, bounds=(0, 1), options={"xatol": 0.01}).x
    llrs, surprisals, log_weights = tilted_llrs(mean_llr, 1 / (1 + rho), rho)
    random = np.random.default_rng(1)
    drawn = random.choice(len(llrs), (frames, n), p=special.softmax(log_weights))
    untilt = np.exp(n * special.logsumexp(log_weights) - rho * surprisals[drawn].sum(axis=1))
    rivals = np.array([count_rivals(llrs[frame]) for frame in drawn])
    terms = untilt * np.minimum(1 - floor, floor * rivals)
    return floor + terms.mean(), terms.std() / math.sqrt(frames)


def db_per_log_fer(fer_at: Callable[[float], float], ebn0_db: float) -> float:
    """Return the dB over which a bound falls by a factor of e, near this Eb/N0."""
    return 0.02 / math.log(fer_at(ebn0_db - 0.01) / fer_at(ebn0_db + 0.01))


def measure(n: int, k: int, fer: float) -> dict[str, Any]:
    """Return both bounds' Eb/N0, and their errors in dB."""
    converse = converse_ebn0_db(n, k, fer)
    achievability = achievability_ebn0_db(n, k, fer)
    slope = db_per_log_fer(partial(converse_fer, n, k), converse)
    converse_error = slope * math.log(fer / convolved_converse(n, k, converse))
    error = standard_error = math.nan
    if not math.isnan(achievability):
        slope = db_per_log_fer(partial(achievability_fer, n, k), achievability)
        sampled, deviation = sampled_rcu(n, k, achievability, frames=SAMPLED_BITS // n)
        error, standard_error = slope * math.log(fer / sampled), slope * deviation / sampled
    return {
        "n": n,
        "k": k,
        "FER": fer,
        "converse": converse,
        "its error": converse_error,
        "RCU": achievability,
        "RCU's error": error,
        "standard error": standard_error,
    }


def seconds(function: Callable[..., object], *arguments: object) -> float:
    """Return the time that a call takes by the clock. CPU time would count idle BLAS threads."""
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def trace_line(name: str, n: int, k: int) -> None:
    """Work out a line as a plot does whose points lie from 2 to 3 dB, down to the lowest FER."""
    line = FiniteLengthLine(name, n, k, bottom=min(FERS), top=1)
    ends = [2, 3, *line.ends_outside(2, 3)]
    line.vertices(min(ends), max(ends))


def longest_times(n: int) -> dict[str, Any]:
    """Return the longest times at this length, over code rates from the least to the most."""
    few_parity_bits = [n - parity for parity in (1, 8, 30, 60, 100) if parity < n]
    dimensions = [1, 8, n // 4, n // 2, n * 9 // 10, *few_parity_bits]
    call = max(seconds(bounds, n, k, fer) for k in dimensions for fer in FERS)
    row = {"n": n, "a call of bounds (s)": call}
    for name in "converse", "achievability":
        row[f"the line {name} (s)"] = max(seconds(trace_line, name, n, k) for k in dimensions)
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["accuracy", "time"], help="the default is both")
    part = parser.parse_args().part
    if part != "time":
        print_table([measure(n, k, fer) for n in DIMENSIONS for k in DIMENSIONS[n] for fer in FERS])
    if part != "accuracy":
        print_table([longest_times(n) for n in TIMED_LENGTHS])
