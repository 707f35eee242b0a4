"""All that density evolution says of one ensemble, as plain values."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ldpcpipe.design.evolution import Evolution
from ldpcpipe.ensemble import Ensemble
from ldpcpipe.snr import ebn0_db, noise_sigma

_MARGINS_DB = (-0.05, 0.02, 0.1, 0.5)  # from the threshold, for the traces
_TRACE_POINTS = 200


def analyse_ensemble(ensemble: Ensemble, settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings` are those of a study's `thresholds` section."""
    accuracy = {key: value for key, value in settings.items() if key != "channels"}
    awgn = Evolution("awgn", **accuracy)
    facts = _limits(awgn, ensemble, "sigma")
    sigma = facts["threshold_sigma"]
    facts["threshold_ebn0_db"] = decibels = ebn0_db(sigma, ensemble.rate)
    facts["shannon_gap_db"] = decibels - ebn0_db(facts["shannon_sigma"], ensemble.rate)
    facts["stable"] = sigma <= facts["stability_sigma"]
    for channel in set(settings["channels"]) - {"awgn"}:
        facts |= _limits(Evolution(channel, **accuracy), ensemble, channel)
    if math.isfinite(decibels):
        facts["evolution"] = [*_traces(awgn, ensemble, decibels)]
        facts["exit"] = [*_exit_curves(awgn, ensemble, sigma)]
    return facts


def _limits(evolution: Evolution, ensemble: Ensemble, suffix: str) -> dict[str, Any]:
    return {
        f"threshold_{suffix}": evolution.threshold(ensemble),
        f"stability_{suffix}": evolution.channel.stability_bound(ensemble),
        f"shannon_{suffix}": evolution.channel.shannon_limit(ensemble.rate),
    }


def _traces(evolution: Evolution, ensemble: Ensemble, decibels: float) -> Iterator[dict[str, Any]]:
    for margin in _MARGINS_DB:
        steps = evolution.steps(ensemble, noise_sigma(decibels + margin, ensemble.rate))
        errors = [float(step.from_variables @ evolution.grid.error) for step in steps]
        for index in _thinned(np.arange(len(errors))):
            level = {"ebn0_db": decibels + margin, "margin_db": margin}
            yield level | {"iteration": index + 1, "error_probability": errors[index]}


def _exit_curves(
    evolution: Evolution, ensemble: Ensemble, sigma: float
) -> Iterator[dict[str, Any]]:
    """Mutual information into and out of each kind of node, on the true densities at `sigma`.

    Checks never receive less than the channel gives; below that their curve is drawn for the
    densities of noisier channels.
    """
    grid = evolution.grid
    noisier = [evolution.received(sigma / scale) for scale in np.linspace(0.01, 1, 20)]
    steps = list(evolution.steps(ensemble, sigma))
    to_checks = noisier + [step.from_variables for step in steps]
    pairs = {
        "check": [(density, grid.through_checks(density, ensemble.rho)) for density in to_checks],
        "variable": [(grid.quantise(np.zeros(1), np.ones(1)), noisier[-1]), *steps],
    }
    for nodes, densities in pairs.items():
        information = 1 - np.array(densities) @ grid.entropy
        for taken, given in information[_thinned(information[:, 0])].tolist():
            yield {"nodes": nodes, "information_in": taken, "information_out": given}


def _thinned(rising: np.ndarray) -> list[int]:
    """The indices of evenly spread values, with the first and the last."""
    evenly = np.linspace(rising[0], rising[-1], _TRACE_POINTS)
    return np.unique(np.searchsorted(rising[:-1], evenly)).tolist()
