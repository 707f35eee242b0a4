"""All the analyses of one code, as plain values."""

from typing import Any

import numpy as np

from ldpcpipe.analysis.girth import girth
from ldpcpipe.analysis.network import average_path_length, network_degrees
from ldpcpipe.code import Code


def summarise(code: Code, rank: int) -> dict[str, Any]:
    k = code.n - rank
    return {
        "n": code.n,
        "m": code.m,
        "k": k,
        "rank": rank,
        "rate": k / code.n,
        "edges": code.edges,
        "mean_degree": code.edges / code.n,
        "girth": girth(code),
        "apl": average_path_length(code),
        "variable_degrees": _histogram(code.variable_degrees),
        "check_degrees": _histogram(code.check_degrees),
        "network_degrees": _histogram(network_degrees(code)),
    }


def _histogram(values: np.ndarray) -> dict[int, int]:
    distinct, counts = np.unique(values, return_counts=True)
    return dict(zip(distinct.tolist(), counts.tolist(), strict=True))
