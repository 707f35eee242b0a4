"""Decodes a run of frames, one in each vector lane, refilling a lane as soon as its frame ends.

Lanes never mix, so a frame's result does not depend on its lane or on its neighbours.
"""

from typing import Any, NamedTuple

import numpy as np

from ldpcpipe.decode.lanes import load, store, where
from ldpcpipe.decode.workspace import Workspace
from ldpcpipe.jit import inline, with_methods


@with_methods
class VectorDecoder(NamedTuple):
    rule: Any
    max_iterations: int
    work: Workspace
    schedule: Any

    def decode(self, frames: Any, count: int) -> None:
        """Decode frames 0 .. count − 1, each to its end.

        `frames.draw(index, lane, llrs)` gives a frame's channel LLRs, and `frames.finish(...)` is
        told of its end while the workspace still holds it.
        """
        work, lanes = self.work, self.work.lanes
        width = len(lanes.frame)
        busy = started = 0
        while busy or started < count:
            fresh = arrived = 0
            for lane in range(width):
                if not busy >> lane & 1 and started < count:
                    frames.draw(started, lane, work.llrs)
                    arrival = work.arrivals[arrived]
                    for row in range(len(arrival) // width):
                        store(arrival, row, self.rule.from_llrs(work.llrs, row))
                    lanes.frame[lane], lanes.iterations[lane] = started, 0
                    lanes.admitted[arrived] = 1 << lane
                    fresh |= 1 << lane
                    started += 1
                    arrived += 1
            if fresh:
                _admit(work, lanes.admitted[:arrived], fresh)
            busy |= fresh
            self.schedule.iterate(self.rule, work, fresh)
            converged = _converged(work, busy)
            for lane in range(width):
                lanes.iterations[lane] += 1
                done = converged >> lane & 1
                if done or (busy >> lane & 1 and lanes.iterations[lane] == self.max_iterations):
                    frames.finish(lanes.frame[lane], lane, lanes.iterations[lane], done, self)
                    busy ^= 1 << lane

    def export(self, lane: int, posteriors: np.ndarray, messages: np.ndarray) -> None:
        """One frame's values, as LLRs."""
        for variable in range(len(posteriors)):
            posteriors[variable] = self.rule.to_llr(self.work.beliefs[variable, lane])
        for edge in range(len(messages)):
            messages[edge] = self.rule.to_llr(self.work.messages[edge, lane])


@inline
def _admit(work: Workspace, admitted: np.ndarray, fresh: int) -> None:
    for variable in range(len(work.beliefs)):
        belief = load(work.beliefs, variable)
        for arrival in range(len(admitted)):
            belief = where(admitted[arrival], work.arrivals[arrival, variable], belief)
        store(work.beliefs, variable, belief)
        if len(work.channel):
            store(work.channel, variable, where(fresh, belief, load(work.channel, variable)))
        if len(work.excess):
            store(work.excess, variable, where(fresh, 0, load(work.excess, variable)))


@inline
def _converged(work: Workspace, candidates: int) -> int:
    """The lanes among `candidates` that have no tie and satisfy every check."""
    graph = work.graph
    tied = work.ties.dtype.type(0)
    for variable in range(len(work.ties)):
        tied = work.ties.dtype.type(tied | work.ties[variable])
    candidates &= ~int(tied)
    for check in range(len(graph.check_start) - 1):
        if not candidates:
            break
        parity = 0
        for edge in range(graph.check_start[check], graph.check_start[check + 1]):
            parity ^= work.ones[graph.check_variables[edge]]
        candidates &= ~parity
    return candidates
