"""MacKay & Neal 1996: random columns of given weights, even rows, and no 4-cycles."""

from ldpcpipe.code import Code
from ldpcpipe.construct.configuration import matched
from ldpcpipe.ensemble import Ensemble


def neal(ensemble: Ensemble, n: int, seed: int = 1) -> Code:
    """Row weights differ by at most 1: of ρ only the number of checks is used."""
    return matched(ensemble.degree_counts(n).with_even_checks(), 6, seed)
