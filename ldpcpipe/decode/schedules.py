"""The order in which nodes are updated. Any schedule works with any rule.

In each, lanes in the mask `fresh` hold a new frame, which has no messages yet.
"""

from typing import Any, NamedTuple

import numpy as np

from ldpcpipe.decode.lanes import Vector, load, on_stack, store, where
from ldpcpipe.decode.unroll import MOST_UNROLLED, unrolled
from ldpcpipe.decode.workspace import Workspace
from ldpcpipe.jit import inline, with_methods


class _Sweep(NamedTuple):
    schedule: Any
    rule: Any
    work: Workspace
    fresh: int


@inline
def _update_check(sweep: _Sweep, first: int, degree: int) -> None:
    schedule, rule, work, fresh = sweep
    scratch = on_stack(work.scratch) if degree <= MOST_UNROLLED else work.scratch
    state = rule.open_check()
    for slot in range(degree):
        belief = load(work.beliefs, work.graph.check_variables[np.uint64(first + slot)])
        message = where(fresh, rule.silence(), load(work.messages, first + slot))
        state = rule.absorb(state, belief, message, scratch, slot)
    answers = rule.turn(state)
    for done in range(degree):
        slot = degree - 1 - done
        message, answers = rule.emit(answers, scratch, slot)
        schedule.deliver(rule, work, first + slot, message, fresh, scratch, slot)
        store(work.messages, first + slot, message)


@inline
def _update_checks(schedule: Any, rule: Any, work: Workspace, fresh: int) -> None:
    starts, sweep = work.graph.check_start, _Sweep(schedule, rule, work, fresh)
    for check in range(len(starts) - 1):
        first = np.int64(starts[check])
        unrolled(_update_check, sweep, first, starts[check + 1] - first)


@with_methods
class Flooding(NamedTuple):
    """All checks, then all variables."""

    layered: bool = False

    def iterate(self, rule: Any, work: Workspace, fresh: int) -> None:
        graph = work.graph
        _update_checks(self, rule, work, fresh)
        for variable in range(len(work.beliefs)):
            total = rule.open_variable(load(work.channel, variable))
            for at in range(graph.variable_start[variable], graph.variable_start[variable + 1]):
                total = rule.add(total, load(work.messages, graph.variable_edges[at]))
            belief = rule.close_variable(total)
            store(work.beliefs, variable, belief)
            work.ones[variable], work.ties[variable] = rule.decide(belief)

    def deliver(
        self,
        rule: Any,
        work: Workspace,
        edge: int,
        new: Vector,
        fresh: int,
        scratch: np.ndarray,
        slot: int,
    ) -> None:
        pass


@with_methods
class Layered(NamedTuple):
    """One check at a time, in the order of H's rows; its variables take in its messages at once."""

    layered: bool = True

    def iterate(self, rule: Any, work: Workspace, fresh: int) -> None:
        _update_checks(self, rule, work, fresh)
        for variable in range(len(work.beliefs)):
            work.ones[variable], work.ties[variable] = rule.decide(load(work.beliefs, variable))

    def deliver(
        self,
        rule: Any,
        work: Workspace,
        edge: int,
        new: Vector,
        fresh: int,
        scratch: np.ndarray,
        slot: int,
    ) -> None:
        old = where(fresh, rule.silence(), load(work.messages, edge))
        rule.replace(work, work.graph.check_variables[np.uint64(edge)], old, new, scratch, slot)
