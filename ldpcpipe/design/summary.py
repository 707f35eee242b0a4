"""An ensemble's degrees and design rate as plain values, for the tables and the command line.

This module imports no numpy, so that studies load fast.
"""

from typing import TypedDict

from ldpcpipe.ensemble import Ensemble

# For an ensemble whose AWGN threshold lies above `stability_sigma`, the largest σ that meets the
# stability condition. The threshold only asks that a message's error probability fall below 1e-6.
UNSTABLE_NOTE = (
    "unstable: from stability_sigma up to the threshold, the error falls below 1e-6, but not to 0."
)

# `lambda` is a keyword, so this cannot be written as a class. A degree is that of a variable node
# unless the key says `check`.
EnsembleSummary = TypedDict(
    "EnsembleSummary",
    {
        "lambda": dict[int, float],
        "rho": dict[int, float],
        "rate": float,
        "mean_degree": float,
        "mean_check_degree": float,
        "min_degree": int,
        "min_check_degree": int,
        "max_degree": int,
        "max_check_degree": int,
    },
)


def summarise_ensemble(ensemble: Ensemble) -> EnsembleSummary:
    """Return what is known of an ensemble without running density evolution."""
    return {
        "lambda": dict(ensemble.lam),
        "rho": dict(ensemble.rho),
        "rate": ensemble.rate,
        "mean_degree": ensemble.mean_degree,
        "mean_check_degree": ensemble.mean_check_degree,
        "min_degree": min(ensemble.lam),
        "min_check_degree": min(ensemble.rho),
        "max_degree": max(ensemble.lam),
        "max_check_degree": max(ensemble.rho),
    }
