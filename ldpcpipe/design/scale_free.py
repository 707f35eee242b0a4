"""Scale-free ensembles (Zheng, Lau, Tse, He & Hau 2009).

A share ∝ k^−γ of the variables has degree k = 2..dv. Checks have degree dc − 2, dc − 1 or dc, in
the proportions of a Poisson law with parameter μ, which the rate fixes (their eq. 17).
"""

import math
from bisect import bisect_left

from ldpcpipe.ensemble import Ensemble, scaled
from ldpcpipe.errors import InputError

BEST_GAMMA_RANGE = 1.0, 5.0  # where `gamma: best` looks


def mean_check_degree(max_degree: int, gamma: float, rate: float) -> float:
    return math.fsum(k * share for k, share in _power_law(max_degree, gamma).items()) / (1 - rate)


def admissible_check_degrees(max_degree: int, gamma: float, rate: float) -> list[int]:
    """The dc with dc − 2 < mean check degree < dc (eq. 18)."""
    mean = mean_check_degree(max_degree, gamma, rate)
    return list(range(math.floor(mean) + 1, math.ceil(mean) + 2))


def poisson_parameter(max_degree: int, gamma: float, max_check_degree: int, rate: float) -> float:
    """μ: the positive root of eq. 17, which is a quadratic."""
    dc, mean = max_check_degree, mean_check_degree(max_degree, gamma, rate)
    if dc not in (admissible := admissible_check_degrees(max_degree, gamma, rate)):
        raise InputError(
            f"max_check_degree {dc} cannot give rate {rate:g}, which needs a mean check degree "
            f"of {mean:.4f}. Use {' or '.join(map(str, admissible))}."
        )
    a, b, c = dc - mean, dc * (dc - 1 - mean), dc * (dc - 1) * (dc - 2 - mean)
    root = math.sqrt(b * b - 4 * a * c)
    return (root - b) / (2 * a) if b < 0 else -2 * c / (root + b)


def scale_free(max_degree: int, gamma: float, max_check_degree: int, rate: float) -> Ensemble:
    dc, mu = max_check_degree, poisson_parameter(max_degree, gamma, max_check_degree, rate)
    checks = {dc - 2: dc * (dc - 1), dc - 1: dc * mu, dc: mu * mu}
    return Ensemble.from_nodes(_power_law(max_degree, gamma), scaled(checks))


def _power_law(max_degree: int, gamma: float) -> dict[int, float]:
    return scaled({k: k**-gamma for k in range(2, max_degree + 1)})


def gamma_range(max_degree: int, max_check_degree: int, rate: float) -> tuple[float, float]:
    """The γ between which a dc is admissible, looking from 0 to 20.

    >>> [round(end, 3) for end in gamma_range(20, 9, 0.5)]
    [1.934, 2.501]
    """

    def at(mean: float) -> float:
        def passed(step: int) -> bool:
            return mean_check_degree(max_degree, step / 1e6, rate) <= mean

        return bisect_left(range(20 * 10**6), True, key=passed) / 1e6

    return at(max_check_degree), at(max_check_degree - 2)
