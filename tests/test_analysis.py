import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from samples import dense_rank, random_codes, tanner_graph

from ldpcpipe.analysis.girth import girth
from ldpcpipe.analysis.network import average_path_length, network_degrees
from ldpcpipe.code import Code
from ldpcpipe.formats import read_code
from ldpcpipe.gf2 import rank


@given(random_codes(150))
def test_rank_equals_dense_eliminations(code):
    assert rank(code) == dense_rank(code.to_dense())


def test_rank_of_a_dense_matrix_with_dependent_rows():
    random = np.random.default_rng(1)
    h = random.integers(2, size=(300, 170)) @ random.integers(2, size=(170, 400)) % 2
    assert rank(Code.from_dense(h)) == dense_rank(h) == 170


@pytest.mark.parametrize(("name", "value"), [("96.3.963", 46), ("816.3.174", 406)])
def test_rank_of_deficient_public_matrices(reference, name, value):
    assert rank(read_code(reference / "matrices" / f"{name}.alist")) == value


@given(random_codes())
def test_girth_equals_networkxs(code):
    assert (girth(code) or math.inf) == nx.girth(tanner_graph(code))


def test_published_girths(reference, expected):
    for name, entry in expected["cycles"].items():
        assert girth(read_code(reference / "matrices" / name)) == entry["girth"]


@given(random_codes(100))
def test_the_variable_network_equals_networkxs(code):
    network = nx.projected_graph(tanner_graph(code), range(code.n))
    assert list(network_degrees(code)) == [network.degree[v] for v in range(code.n)]
    distances = [d for _, row in nx.shortest_path_length(network) for d in row.values() if d]
    assert average_path_length(code) == (pytest.approx(np.mean(distances)) if distances else None)
