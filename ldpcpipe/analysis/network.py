"""The variable-node network, which joins two variables when they share a check."""

import numpy as np

from ldpcpipe.code import Code, Graph
from ldpcpipe.jit import count_ones, kernel


def network_degrees(code: Code) -> np.ndarray:
    """How many other variables share a check with each variable."""
    return _degrees(code.graph)


def average_path_length(code: Code) -> float | None:
    """The mean distance over the pairs of variables that a path joins; None if there are none."""
    pairs = sum(
        _pairs_by_distance(code.graph, np.arange(first, min(first + 64, code.n)))
        for first in range(0, code.n, 64)
    )
    return float(np.average(np.arange(code.n), weights=pairs)) if np.any(pairs) else None


@kernel
def _degrees(graph: Graph) -> np.ndarray:
    n = len(graph.variable_start) - 1
    degrees, seen_by = np.zeros(n, np.int64), np.full(n, -1)
    for variable in range(n):
        seen_by[variable] = variable
        for at in range(graph.variable_start[variable], graph.variable_start[variable + 1]):
            check = graph.variable_checks[at]
            for edge in range(graph.check_start[check], graph.check_start[check + 1]):
                other = graph.check_variables[edge]
                degrees[variable] += seen_by[other] != variable
                seen_by[other] = variable
    return degrees


@kernel
def _pairs_by_distance(graph: Graph, sources: np.ndarray) -> np.ndarray:
    """Breadth-first search from up to 64 sources at once, a bit a source."""
    n, m = len(graph.variable_start) - 1, len(graph.check_start) - 1
    reached, at_check, pairs = np.zeros(n, np.int64), np.zeros(m, np.int64), np.zeros(n, np.int64)
    for bit, source in enumerate(sources):
        reached[source] = 1 << bit
    for distance in range(1, n):
        for check in range(m):
            word = 0
            for edge in range(graph.check_start[check], graph.check_start[check + 1]):
                word |= reached[graph.check_variables[edge]]
            at_check[check] = word
        for variable in range(n):
            word = reached[variable]
            for at in range(graph.variable_start[variable], graph.variable_start[variable + 1]):
                word |= at_check[graph.variable_checks[at]]
            pairs[distance] += count_ones(word ^ reached[variable])
            reached[variable] = word
        if not pairs[distance]:
            break
    return pairs
