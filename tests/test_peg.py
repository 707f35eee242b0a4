from collections import Counter

import networkx as nx
import pytest
from samples import R36, SF20, tanner_graph

from ldpcpipe.analysis.network import average_path_length
from ldpcpipe.construct.peg import peg
from ldpcpipe.design.published import PUBLISHED


def test_the_seed_alone_picks_the_graph():
    assert peg(SF20, 200, seed=1).digest == peg(SF20, 200, seed=1).digest
    assert peg(SF20, 200, seed=1).digest != peg(SF20, 200, seed=2).digest


def test_variables_have_the_ensembles_degrees():
    code = peg(SF20, 504)
    assert Counter(code.variable_degrees.tolist()) == SF20.degree_counts(504).variables
    assert code.m == 252


def test_regular_3_6_at_1008_reaches_girth_8():
    assert nx.girth(tanner_graph(peg(R36, 1008))) >= 8


@pytest.mark.parametrize(("n", "lengths"), [(504, (2.25, 2.10, 2.22)), (1008, (2.49, 2.34, 2.45))])
def test_path_lengths_are_those_of_an_independent_implementation(n, lengths):
    codes = [peg(ensemble, n) for ensemble in (PUBLISHED["rsu10"], PUBLISHED["rsu15"], SF20)]
    assert list(map(average_path_length, codes)) == pytest.approx(lengths, abs=0.02)
