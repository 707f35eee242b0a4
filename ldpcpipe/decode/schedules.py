"""The order in which nodes are updated. A schedule works with any rule."""

from typing import Any, NamedTuple

from ldpcpipe.decode.lanes import load, store, where
from ldpcpipe.decode.workspace import Workspace
from ldpcpipe.jit import inline, with_methods


@inline
def _update_check(rule: Any, work: Workspace, check: int, fresh: int) -> None:
    graph = work.graph
    first = graph.check_start[check]
    degree = graph.check_start[check + 1] - first
    state = rule.open_check()
    for slot in range(degree):
        belief = load(work.beliefs, graph.check_variables[first + slot])
        message = where(fresh, rule.silence(), load(work.messages, first + slot))
        state = rule.absorb(state, belief, message, work.scratch, slot)
    state = rule.turn(state)
    for done in range(degree):
        slot = degree - 1 - done
        message, state = rule.emit(state, work.scratch, slot)
        store(work.messages, first + slot, message)


@with_methods
class Flooding(NamedTuple):
    """All checks, then all variables."""

    layered: bool = False

    def iterate(self, rule: Any, work: Workspace, fresh: int) -> None:
        """One iteration. Lanes in the mask `fresh` hold a new frame, with no messages yet."""
        graph = work.graph
        for check in range(len(graph.check_start) - 1):
            _update_check(rule, work, check, fresh)
        for variable in range(len(work.channel)):
            total = rule.open_variable(load(work.channel, variable))
            for at in range(graph.variable_start[variable], graph.variable_start[variable + 1]):
                total = rule.add(total, load(work.messages, graph.variable_edges[at]))
            belief = rule.close_variable(total)
            store(work.beliefs, variable, belief)
            work.ones[variable], work.ties[variable] = rule.decide(belief)
