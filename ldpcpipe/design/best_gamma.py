"""The scale-free ensemble with the highest threshold at which it is stable."""

from ldpcpipe.design.evolution import Evolution
from ldpcpipe.design.scale_free import BEST_GAMMA_RANGE, admissible_check_degrees, scale_free
from ldpcpipe.errors import InputError


def best_gamma(max_degree: int, rate: float, max_check_degree: int | None) -> tuple[float, int]:
    """γ, to 0.002, and dc.

    The threshold has a kink at its peak and jumps with dc, so this scans ever finer grids. Most
    candidates cost one short evolution, which shows that they fail where the best so far succeeds.
    """
    evolution = Evolution()
    low, high = (round(1000 * end) for end in BEST_GAMMA_RANGE)
    best, sigma, centre, reach = (0.0, 0), 0.0, 2400, high
    for step in 50, 10, 2:
        thousandths = [g for g in range(low, high + 1, step) if abs(g - centre) < reach]
        for gamma in (g / 1000 for g in sorted(thousandths, key=lambda g: abs(g - centre))):
            for dc in admissible_check_degrees(max_degree, gamma, rate):
                if max_check_degree not in (None, dc):
                    continue
                ensemble, higher = scale_free(max_degree, gamma, dc, rate), sigma + 2e-5
                if score := evolution.stable_threshold(ensemble, to_beat=higher):
                    best, sigma = (gamma, dc), score
        if sigma:
            centre, reach = round(1000 * best[0]), step
    if not sigma:
        raise InputError("no scale-free ensemble within these limits has a threshold.")
    return best
