"""Flooding sum-product in plain float64 LLRs: what the vector decoder must agree with."""

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.batch import Decoded
from ldpcpipe.decode.sum_product import BELIEF_LIMIT, MESSAGE_LIMIT


def decode_exactly(code: Code, llrs: np.ndarray, max_iterations: int) -> Decoded:
    frames = [_decode_frame(code, frame, max_iterations) for frame in llrs]
    posteriors, iterations, converged, messages = map(np.array, zip(*frames, strict=True))
    return Decoded(posteriors < 0, posteriors, iterations, converged, messages)


def _decode_frame(
    code: Code, llrs: np.ndarray, max_iterations: int
) -> tuple[np.ndarray, int, bool, np.ndarray]:
    variables, checks = code.graph.check_variables, code.edge_checks
    used = np.arange(code.check_degrees.max()) < code.check_degrees[:, None]
    others = 1 - np.eye(used.shape[1])
    posteriors = channel = np.clip(llrs.astype(np.float64), -BELIEF_LIMIT, BELIEF_LIMIT)
    messages, iteration, converged = np.zeros(code.edges), 0, False
    while iteration < max_iterations and not converged:
        incoming = posteriors[variables] - messages
        terms = np.zeros(used.shape)
        terms[used] = _phi(np.abs(incoming))
        sizes = np.minimum(_phi((terms @ others)[used]), MESSAGE_LIMIT)
        negatives = np.bincount(checks, incoming < 0, code.m)[checks] - (incoming < 0)
        messages = sizes * (-1) ** negatives
        posteriors = channel + np.bincount(variables, messages, code.n)
        syndrome = np.bincount(checks, posteriors[variables] < 0, code.m) % 2
        iteration, converged = iteration + 1, bool(posteriors.all() and not syndrome.any())
    return np.clip(posteriors, -BELIEF_LIMIT, BELIEF_LIMIT), iteration, converged, messages


def _phi(x: np.ndarray) -> np.ndarray:
    """Gallager's −log tanh(x/2), its own inverse; 1000 stands for infinity."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.minimum(np.log1p(2 / np.expm1(x)), 1000)
