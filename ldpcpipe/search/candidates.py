"""Draws each candidate of a search: afresh, or as a variation on one of the best so far.

This is the evolutionary part of the search. A candidate's *origin* says how it was made:

- `drawn`: from random hyperparameters, with no parent. The whole first generation is drawn.
- `relifted`: its parent's base matrix, with new circulant shifts.
- `varied`: its parent's base matrix after a short local search, with new shifts.
- `related`: a new base matrix, from hyperparameters near its parent's.
- `repaired`: its parent's graph after `repair.py` has moved some edges.

The *hyperparameters* set the base's size, its limits and its penalties. Every child but a repaired
one perturbs those of its parent. Candidates come in *generations*, and a parent is always from an
earlier one. The origins have these exceptions:

- A parent that was grown by PEG has no searched base, so its `varied` children are grown again on
  the same degrees. In the family `optimised`, so are its `related` children.
- A parent without circulants has no shifts to change, so its `relifted` children get a new base.
- If the study names an ensemble, `varied` and `related` children are both drawn afresh from it.
- If many attempts give no graph within the limits, the candidate is `drawn` instead.

A candidate's *family* says how its base is built (`graphs/families.py`): by local search
(`protograph`), by PEG on degrees that follow a power law (`scale_free`) or are optimised for their
threshold (`optimised`), or from the study's ensemble (`given`). A child keeps its parent's family.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ldpcpipe.ensemble import Ensemble
from ldpcpipe.errors import InputError
from ldpcpipe.search.ensemble_sizes import ensemble_sizes
from ldpcpipe.search.graphs import families
from ldpcpipe.search.graphs.families import BaseGraph, Family
from ldpcpipe.search.graphs.hyperparameters import Hyperparameters
from ldpcpipe.search.graphs.lifted_graph import LiftedGraph, RealisedCode
from ldpcpipe.search.settings import Problem
from ldpcpipe.storage.keys import digest
from ldpcpipe.storage.records import stored_as

Origin = Literal["drawn", "relifted", "varied", "related", "repaired"]

# All of these are heuristic. After the first generation, candidates take these origins in turn.
_ORIGIN_CYCLE: tuple[Origin, ...] = (
    "drawn",
    "relifted",
    "varied",
    "varied",
    "varied",
    "related",
    "related",
    "related",
)
_PARENTS = 12  # a parent is one of the best 12 candidates, and the better ones are likelier
_SCALE_FREE_PERIOD = 8  # every 8th candidate of the first generation has scale-free degrees
# Degrees are optimised only for the candidate of this number, as that costs about ten candidates.
_OPTIMISED_NUMBER = 40
_ATTEMPTS = 40  # to draw a graph that meets the limits
# Later attempts drop the parent, and use scale-free degrees unless the study names an ensemble.
_ATTEMPTS_BEFORE_FALLBACK = 20


@dataclass(frozen=True)
class Candidate:
    """One graph of a search, and how it came about."""

    number: int  # from 0, in the order of drawing
    parent: int | None  # the parent's number
    origin: Origin
    family: Family
    hyperparameters: Hyperparameters = field(metadata=stored_as("traits"))
    graph: LiftedGraph = field(metadata=stored_as("blueprint"))


def seeded_generator(problem: Problem, *purpose: object) -> np.random.RandomState:
    """Return a generator that depends only on the search's seed and on `purpose`.

    It is NumPy's legacy generator, because NumPy promises that its output never changes.
    """
    key = bytes.fromhex(digest([problem.seed, *purpose]))
    return np.random.RandomState(np.frombuffer(key, "<u4"))


def realise_within_limits(
    problem: Problem, ensemble: Ensemble | None, graph: LiftedGraph
) -> RealisedCode | None:
    """Build a graph's code, or return None if it breaks any limit of the problem."""
    circulants = set(zip(graph.rows, graph.columns, graph.shifts, strict=True))
    if len(circulants) < len(graph.rows):  # two equal circulants at one place would cancel
        return None
    dependent_checks = ensemble_sizes(ensemble, problem.n).dependent if ensemble else 0
    realised = graph.realise(problem.n, problem.k, dependent_checks)
    if not realised:
        return None
    code = realised.code
    if code.edges > problem.max_edges or code.sent != problem.n:
        return None
    if problem.max_degree and code.variable_degrees.max() > problem.max_degree:
        return None
    return realised


def draw_candidate(
    problem: Problem, ensemble: Ensemble | None, number: int, earlier: Sequence[Candidate]
) -> Candidate:
    """Draw candidate `number`. `earlier` has those of all earlier generations, best first."""
    random = seeded_generator(problem, "candidate", number)
    for attempt in range(_ATTEMPTS):
        origin: Origin = "drawn"
        if earlier and attempt < _ATTEMPTS_BEFORE_FALLBACK:
            origin = _ORIGIN_CYCLE[number % len(_ORIGIN_CYCLE)]
        if origin == "drawn":
            parent = None
            hyperparameters = Hyperparameters.draw(random)
            family = "given" if ensemble else _family_without_parent(number, attempt)
        else:
            parent = earlier[int(random.uniform() ** 2 * min(_PARENTS, len(earlier)))]
            hyperparameters = parent.hyperparameters.perturbed(random)
            family = parent.family
        seed = int(random.randint(2**31))
        parent_graph = parent.graph if parent else None
        base = _draw_base(problem, ensemble, family, hyperparameters, seed, origin, parent_graph)
        if not base:
            continue
        graph = base.lift(hyperparameters, seed)
        if realise_within_limits(problem, ensemble, graph):
            parent_number = parent.number if parent else None
            return Candidate(number, parent_number, origin, family, hyperparameters, graph)
    raise InputError(
        f"none of {_ATTEMPTS} random graphs met the limits on edges and degrees and had "
        f"k = {problem.k}, which dependent checks raise. Loosen a limit, or take a longer code."
    )


def _family_without_parent(number: int, attempt: int) -> Family:
    if number == _OPTIMISED_NUMBER and attempt == 0:
        return "optimised"
    if attempt >= _ATTEMPTS_BEFORE_FALLBACK:
        return "scale_free"
    return "scale_free" if number % _SCALE_FREE_PERIOD == _SCALE_FREE_PERIOD // 2 else "protograph"


def _draw_base(
    problem: Problem,
    ensemble: Ensemble | None,
    family: Family,
    hyperparameters: Hyperparameters,
    seed: int,
    origin: Origin,
    parent: LiftedGraph | None,
) -> BaseGraph | None:
    """Return the base graph that a family and an origin call for, or None if none was found."""
    if parent and origin == "relifted" and parent.z > 1:
        rows, columns, _ = parent.blocks()
        return BaseGraph(rows, columns, parent.z, parent.punctured)
    # Where PEG grows the graph, a child follows its parent in asking for circulants or not. A
    # candidate without a parent asks for none half of the time.
    unstructured = parent.z == 1 if parent else seed % 2 == 0
    if ensemble:
        return families.from_ensemble(problem, ensemble, hyperparameters, seed, unstructured)
    if family == "protograph":
        start = parent if origin == "varied" else None
        return families.protograph(problem, hyperparameters, seed, start)
    # Optimising degrees is slow, so every child of such a graph keeps them.
    if parent and (origin != "related" or family == "optimised"):
        degrees = np.sort(np.bincount(parent.columns))
        return families.grow_by_peg(degrees, max(parent.rows) + 1, parent.z, hyperparameters, seed)
    if family == "optimised":
        return families.optimised(problem, hyperparameters, seed)
    return families.scale_free(problem, hyperparameters, seed, unstructured)
