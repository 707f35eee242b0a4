"""A binary linear code, as the Tanner graph of its parity-check matrix H."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldpcpipe.errors import InputError
from ldpcpipe.limits import refuse_oversized
from ldpcpipe.positions import refuse_positions


class Graph(NamedTuple):
    """The arrays that kernels walk. Edges are numbered check by check, variables ascending."""

    check_start: np.ndarray  # check c has the edges check_start[c] .. check_start[c + 1] - 1
    check_variables: np.ndarray  # the variable of each edge
    variable_start: np.ndarray  # the same division for the two arrays below
    variable_checks: np.ndarray
    variable_edges: np.ndarray


@dataclass(frozen=True, eq=False)
class Code:
    """H has a row for each of m checks and a column for each of n variables."""

    graph: Graph
    facts: Mapping[str, Any] = field(default_factory=dict)  # how it came about
    punctured: tuple[int, ...] = ()  # the variables that are not sent

    @classmethod
    def from_edges(
        cls,
        m: int,
        n: int,
        checks: ArrayLike,
        variables: ArrayLike,
        facts: Mapping[str, Any] | None = None,
    ) -> "Code":
        """The code with H[checks[i], variables[i]] = 1. Kernels trust what is checked here."""
        rows, columns = np.asarray(checks, np.int64), np.asarray(variables, np.int64)
        refuse_oversized(m, n, rows.size)
        if rows.ndim != 1 or rows.shape != columns.shape:
            raise InputError("each edge needs one check and one variable.")
        if ((rows < 0) | (rows >= m) | (columns < 0) | (columns >= n)).any():
            raise InputError(f"an edge lies outside the {m} × {n} matrix.")
        positions = np.sort(rows * n + columns)
        rows, columns = np.divmod(positions, n)
        if (repeats := np.flatnonzero(np.diff(positions) == 0)).size:
            first = repeats[0]
            raise InputError(f"check {rows[first]} and variable {columns[first]} are joined twice.")
        by_variable = np.argsort(columns, kind="stable")
        arrays = _starts(rows, m), columns, _starts(columns, n), rows[by_variable], by_variable
        graph = Graph(*(array.astype(np.int32) for array in arrays))
        for array in graph:
            array.flags.writeable = False
        return cls(graph, facts or {})

    @classmethod
    def from_dense(cls, matrix: ArrayLike) -> "Code":
        h = np.asarray(matrix)
        if h.ndim != 2 or not np.isin(h, (0, 1)).all():
            raise InputError("a parity-check matrix has two dimensions and holds only 0 and 1.")
        checks, variables = np.nonzero(h)
        return cls.from_edges(h.shape[0], h.shape[1], checks, variables)

    def with_facts(self, **facts: Any) -> "Code":
        return replace(self, facts={**self.facts, **facts})

    def adapted(self, puncture: Iterable[int] = (), shorten: Iterable[int] = ()) -> "Code":
        """The code with more variables unsent, and some fixed to 0, whose columns are removed.

        >>> code = Code.from_dense([[1, 1, 0, 1], [0, 1, 1, 1]]).adapted(puncture=[3], shorten=[0])
        >>> code.n, code.sent, code.punctured
        (3, 2, (2,))
        """
        unsent, fixed = {*self.punctured, *map(int, puncture)}, set(map(int, shorten))
        refuse_positions(self.n, unsent, fixed)
        code, column = self, np.arange(self.n)
        if fixed:
            kept = ~np.isin(column, list(fixed))
            column, stays = np.cumsum(kept) - 1, kept[self.graph.check_variables]
            variables = column[self.graph.check_variables[stays]]
            code = Code.from_edges(self.m, self.n - len(fixed), self.edge_checks[stays], variables)
        dimension = ("k", "rank", "k_is_design") if fixed else ()
        facts = {key: value for key, value in self.facts.items() if key not in dimension}
        facts["shortened"] = facts.get("shortened", 0) + len(fixed)
        return Code(code.graph, facts, tuple(column[sorted(unsent)].tolist()))

    def to_dense(self) -> np.ndarray:
        h = np.zeros((self.m, self.n), np.uint8)
        h[self.edge_checks, self.graph.check_variables] = 1
        return h

    @property
    def n(self) -> int:
        return len(self.graph.variable_start) - 1

    @property
    def sent(self) -> int:
        return self.n - len(self.punctured)

    @property
    def m(self) -> int:
        return len(self.graph.check_start) - 1

    @property
    def edges(self) -> int:
        return len(self.graph.check_variables)

    @property
    def variable_degrees(self) -> np.ndarray:
        return np.diff(self.graph.variable_start)

    @property
    def check_degrees(self) -> np.ndarray:
        return np.diff(self.graph.check_start)

    @property
    def edge_checks(self) -> np.ndarray:
        """The check of each edge."""
        return np.repeat(np.arange(self.m, dtype=np.int32), self.check_degrees)

    @cached_property
    def digest(self) -> str:
        """A hash of H and its puncturing: the same whatever file or construction it came from."""
        parts = [self.m, self.n], self.graph.check_start, self.graph.check_variables, self.punctured
        return hashlib.sha256(np.concatenate(parts).astype("<i4").tobytes()).hexdigest()

    def __repr__(self) -> str:
        return f"Code(n={self.n}, m={self.m}, edges={self.edges})"


def _starts(nodes: np.ndarray, count: int) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.bincount(nodes, minlength=count))])
