"""The best λ for a rate and a largest degree, by a sequence of linear programs.

Along the densities that evolution passes through, the entropy after an iteration is linear in λ
(Chung, Forney, Richardson & Urbanke 2001), and nearly so in σ and in the mean check degree. Each
program finds the step, within a trust region, that raises σ most while every iteration still makes
progress. Density evolution then measures the step, and the region shrinks if it gained nothing.
Checks keep two neighbouring degrees, as PEG would give them.
"""

import logging
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from ldpcpipe.design.evolution import Evolution
from ldpcpipe.ensemble import Ensemble, concentrated, scaled

_STABILITY_MARGIN = 1e-3  # in σ, so that the result is stable at its threshold
_PROGRESS = 5e-4  # the share of its entropy that an iteration must remove
_SAMPLES = 150
_MAX_STEPS = 80
_log = logging.getLogger(__name__)


class Limits(NamedTuple):
    rate: float
    max_degree: int
    max_mean_degree: float
    max_degree_two: float  # as a share of the variables


def optimise(
    rate: float, max_degree: int, max_mean_degree: float | None = None, max_degree_two: float = 1
) -> Ensemble:
    limits = Limits(rate, max_degree, max_mean_degree or max_degree, max_degree_two)
    evolution = Evolution()
    best = _with_rate(concentrated(min(3, max_degree, limits.max_mean_degree)), rate)
    sigma, radius = evolution.stable_threshold(best), 0.1
    for _ in range(_MAX_STEPS):
        step = _step(evolution, best, sigma, limits, radius)
        if (
            step
            and (score := evolution.stable_threshold(step, sigma, _STABILITY_MARGIN / 2)) > sigma
        ):
            radius *= 1 if score > sigma * (1 + 2 * evolution.tolerance) else 0.5
            best, sigma = step, score
            _log.info("sigma %.5f, mean degree %.4f", sigma, best.mean_degree)
        else:
            radius /= 2
        if radius < 2e-3:
            break
    return best


def _with_rate(lam: dict[int, float], rate: float) -> Ensemble:
    return Ensemble(lam, concentrated(Ensemble(lam, {}).mean_degree / (1 - rate)))


def _step(
    evolution: Evolution, ensemble: Ensemble, sigma: float, limits: Limits, radius: float
) -> Ensemble | None:
    """The unknowns are λ₂ .. λ_dv, the change in σ, and the change in u = Σ λ_d / d."""
    degrees = np.arange(2, limits.max_degree + 1)
    lam = np.array([ensemble.lam.get(degree, 0) for degree in degrees.tolist()])
    u = 1 / ensemble.mean_degree
    progress, stability = (
        _progress(evolution, ensemble, sigma, degrees),
        _stability(ensemble, sigma),
    )
    rows = [
        *progress,
        [stability[0], *np.zeros(len(lam) - 1), *stability[1:]],
        [0.5, *np.zeros(len(lam)), -limits.max_degree_two],
    ]
    most = [*np.full(len(progress), 1 - _PROGRESS), 1, limits.max_degree_two * u]
    bounds = [(max(share - radius, 0), share + radius) for share in lam]
    bounds += [(None, radius), (max(-u * radius, 1 / limits.max_mean_degree - u), u * radius)]
    sums = [[*np.ones(len(lam)), 0, 0], [*1 / degrees, 0, -1]]
    solution = linprog([*np.zeros(len(lam)), -1, 0], rows, most, sums, [1, u], bounds)
    if not solution.success:
        return None
    shares = zip(degrees.tolist(), solution.x[:-2].round(9).tolist(), strict=True)
    return _with_rate(scaled(dict(shares)), limits.rate)


def _progress(
    evolution: Evolution, ensemble: Ensemble, sigma: float, degrees: np.ndarray
) -> np.ndarray:
    """For sampled iterations, entropy out over entropy in, as a linear form in the unknowns."""
    grid, nudge = evolution.grid, 1e-4
    path = [
        evolution.received(sigma),
        *(s.from_variables for s in evolution.steps(ensemble, sigma)),
    ]
    falling = -np.log(np.array(path) @ grid.entropy)
    wanted = np.concatenate(
        [
            np.linspace(falling[0], falling[-1], _SAMPLES // 3),
            -np.log(np.linspace(np.exp(-falling[0]), np.exp(-falling[-1]), _SAMPLES)),
        ]
    )
    channel, noisier = (grid.spectrum(evolution.received(s)) for s in (sigma, sigma + nudge))
    sparser = concentrated(ensemble.mean_check_degree / (1 + nudge * ensemble.mean_degree))
    rows = []
    for index in np.unique(np.searchsorted(falling[:-1], wanted)):
        from_checks = grid.through_checks(path[index], ensemble.rho)
        by_degree = grid.density(channel * grid.spectrum(from_checks) ** (degrees[:, None] - 1))
        now = grid.through_variables(from_checks, ensemble.lam, channel)
        by_sigma = grid.through_variables(from_checks, ensemble.lam, noisier)
        by_u = grid.through_variables(
            grid.through_checks(path[index], sparser), ensemble.lam, channel
        )
        densities = np.vstack([by_degree, (by_sigma - now) / nudge, (by_u - now) / nudge])
        rows.append(densities @ grid.entropy * np.exp(falling[index]))
    return np.array(rows)


def _stability(ensemble: Ensemble, sigma: float) -> tuple[float, float, float]:
    """λ₂ ρ′(1) exp(−1/2σ²), as a linear form in λ₂ and the changes in σ and u."""
    sigma += _STABILITY_MARGIN
    slope = sum((degree - 1) * share for degree, share in ensemble.rho.items())
    by_lam2 = slope * np.exp(-0.5 / sigma**2)
    now = by_lam2 * ensemble.lam.get(2, 0)
    return by_lam2, now / sigma**3, -now * ensemble.mean_check_degree * ensemble.mean_degree / slope
