"""Decodes a run of frames, one in each vector lane, refilling a lane as soon as its frame ends.

Lanes never mix, so a frame's result does not depend on its lane or on its neighbours.
"""

from typing import Any, NamedTuple

import numpy as np

from ldpcpipe.decode.lanes import load, store, where
from ldpcpipe.decode.workspace import Workspace
from ldpcpipe.jit import inline


class Decoder(NamedTuple):
    rule: Any
    schedule: Any
    max_iterations: int


@inline
def decode_frames(decoder: Decoder, work: Workspace, frames: Any, count: int) -> None:
    """Decode frames 0 .. count − 1, each to its end.

    `frames.draw(index, llrs)` gives a frame's channel LLRs, and `frames.finish(...)` is told
    of its end while the workspace still holds it.
    """
    lanes = work.lanes
    width = len(lanes.frame)
    busy = started = 0
    while busy or started < count:
        fresh = arrived = 0
        for lane in range(width):
            if not busy >> lane & 1 and started < count:
                frames.draw(started, work.llrs)
                arrival = work.arrivals[arrived]
                for row in range(len(arrival) // width):
                    store(arrival, row, decoder.rule.from_llrs(work.llrs, row))
                lanes.frame[lane], lanes.iterations[lane] = started, 0
                lanes.admitted[arrived] = 1 << lane
                fresh |= 1 << lane
                started += 1
                arrived += 1
        if fresh:
            _admit(work, lanes.admitted[:arrived], fresh)
        busy |= fresh
        decoder.schedule.iterate(decoder.rule, work, fresh)
        converged = _converged(work, busy)
        for lane in range(width):
            lanes.iterations[lane] += 1
            done = converged >> lane & 1
            if done or (busy >> lane & 1 and lanes.iterations[lane] == decoder.max_iterations):
                frames.finish(lanes.frame[lane], lane, lanes.iterations[lane], done, decoder, work)
                busy ^= 1 << lane


@inline
def _admit(work: Workspace, admitted: np.ndarray, fresh: int) -> None:
    for variable in range(len(work.channel)):
        channel = load(work.channel, variable)
        for arrival in range(len(admitted)):
            channel = where(admitted[arrival], work.arrivals[arrival, variable], channel)
        store(work.channel, variable, channel)
        store(work.beliefs, variable, where(fresh, channel, load(work.beliefs, variable)))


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
