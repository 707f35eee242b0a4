"""An ensemble as plain values."""

from typing import Any

from ldpcpipe.ensemble import Ensemble


def summarise(ensemble: Ensemble) -> dict[str, Any]:
    return ensemble.to_json() | {
        "rate": ensemble.rate,
        "mean_degree": ensemble.mean_degree,
        "mean_check_degree": ensemble.mean_check_degree,
        "min_degree": min(ensemble.lam),
        "min_check_degree": min(ensemble.rho),
        "max_degree": max(ensemble.lam),
        "max_check_degree": max(ensemble.rho),
    }
