"""Progressive edge growth (Hu, Eleftheriou & Arnold 2005).

Variables are placed lightest first. Each new edge goes to a check as far as possible from its
variable, so that it closes the longest possible cycle; among those, to one of the lowest degree;
among those, to a random one.
"""

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.construct.draws import below, generator
from ldpcpipe.ensemble import Ensemble
from ldpcpipe.jit import kernel

_FAR = np.iinfo(np.int32).max


def peg(ensemble: Ensemble, n: int, seed: int = 1) -> Code:
    """Variables get the ensemble's degrees exactly. Of ρ only the number of checks is used."""
    counts = ensemble.degree_counts(n)
    degrees = np.repeat(list(counts.variables), list(counts.variables.values()))
    m = sum(counts.checks.values())
    checks = _grow(np.concatenate([[0], np.cumsum(degrees)]), m, generator(seed))
    return Code.from_edges(m, n, checks, np.repeat(np.arange(n), degrees))


@kernel
def _grow(starts: np.ndarray, m: int, random: np.ndarray) -> np.ndarray:
    """The check of each edge, where variable v has the edges starts[v] .. starts[v + 1] - 1."""
    checks = np.empty(starts[-1], np.int32)
    members, degree = np.empty((m, 4), np.int32), np.zeros(m, np.int32)
    distance, queue, ties = np.empty((3, m), np.int32)
    for variable in range(len(starts) - 1):
        distance[:] = _FAR
        for edge in range(starts[variable], starts[variable + 1]):
            farthest, lowest, count = distance.max(), _FAR, 0
            for check in range(m):
                if distance[check] == farthest and degree[check] <= lowest:
                    if degree[check] < lowest:
                        lowest, count = degree[check], 0
                    ties[count] = check
                    count += 1
            checks[edge] = queue[0] = chosen = ties[below(random, count)]
            # Only the checks that the new edge brings nearer need be visited.
            distance[chosen], head, tail = 0, 0, 1
            while head < tail and edge + 1 < starts[variable + 1]:
                check = queue[head]
                head += 1
                for other in members[check, : degree[check]]:
                    for beyond in checks[starts[other] : starts[other + 1]]:
                        if distance[beyond] > distance[check] + 1:
                            distance[beyond], queue[tail] = distance[check] + 1, beyond
                            tail += 1
        for check in checks[starts[variable] : starts[variable + 1]]:
            if degree[check] == members.shape[1]:
                members = np.concatenate((members, members), axis=1)
            members[check, degree[check]] = variable
            degree[check] += 1
    return checks
