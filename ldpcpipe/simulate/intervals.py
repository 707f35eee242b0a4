"""95% confidence intervals for error rates."""

from scipy.special import betaincinv, stdtrit

from ldpcpipe.simulate.tally import Tally

_TAIL = 0.025


def clopper_pearson(errors: float, trials: float) -> tuple[float, float]:
    low = betaincinv(errors, trials - errors + 1, _TAIL) if errors > 0 else 0
    high = betaincinv(errors + 1, trials - errors, 1 - _TAIL) if errors < trials else 1
    return float(low), float(high)


def fer_interval(tally: Tally) -> tuple[float, float]:
    return clopper_pearson(tally.frame_errors, tally.frames)


def _standard_error(total: int, squares: int, frames: int) -> float:
    """Of the mean of a count that each frame has."""
    return ((frames * squares - total**2) / max(frames - 1, 1)) ** 0.5 / frames


def ber_standard_error(tally: Tally, bits: int) -> float:
    return _standard_error(tally.bit_errors, tally.squared_bit_errors, tally.frames) / bits


def ber_interval(tally: Tally, bits: int) -> tuple[float, float]:
    """For `bits` bits a frame, from the variance between frames, since errors come in bursts.

    This is Clopper–Pearson at the number of independent bits that would show the same variance,
    reduced for the few bursts that it was estimated from (Korn & Graubard 1998). With fewer than
    two bursts nothing is known of their size, but FER / bits ≤ BER ≤ FER always holds.
    """
    ber = tally.bit_errors / (tally.frames * bits)
    fer_low, fer_high = fer_interval(tally)
    if tally.frame_errors < 2 or ber == 1:
        return fer_low / bits, fer_high
    variance = ber_standard_error(tally, bits) ** 2
    independent = float(tally.frames * bits)
    if variance:
        independent = min(independent, ber * (1 - ber) / variance)
    quantiles = stdtrit([float("inf"), tally.frame_errors - 1], _TAIL)
    independent *= (quantiles[0] / quantiles[1]) ** 2
    low, high = clopper_pearson(ber * independent, independent)
    return max(low, fer_low / bits), min(high, fer_high)


def iterations_interval(tally: Tally) -> tuple[float, float]:
    """Student's interval for the mean; NaN for a single frame."""
    mean = tally.iterations / tally.frames
    error = _standard_error(tally.iterations, tally.squared_iterations, tally.frames)
    half_width = float(stdtrit(tally.frames - 1, 1 - _TAIL)) * error
    return max(mean - half_width, 1.0), mean + half_width
