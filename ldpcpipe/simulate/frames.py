"""Sends frames through a channel and the decoder, and notes what became of each."""

from typing import Any, NamedTuple

import numpy as np

from ldpcpipe.decode.engine import Decoder, decode_frames
from ldpcpipe.decode.workspace import Workspace
from ldpcpipe.jit import kernel, with_methods
from ldpcpipe.simulate.noise import Stream


class Outcomes(NamedTuple):
    """An entry a frame."""

    bit_errors: np.ndarray
    iterations: np.ndarray
    converged: np.ndarray


@with_methods
class _NoisyFrames(NamedTuple):
    channel: Any
    source: Stream
    first: int
    outcomes: Outcomes

    def draw(self, index: int, llrs: np.ndarray) -> None:
        self.channel.transmit(self.source, self.first + index, llrs)

    def finish(
        self, index: int, lane: int, iterations: int, converged: int, _: Decoder, work: Workspace
    ) -> None:
        # A tie is an error: the all-zero word must not win it for free.
        mask, errors = work.ones.dtype.type(1 << lane), np.int32(0)
        for variable in range(len(work.ones)):
            errors = np.int32(errors + ((work.ones[variable] | work.ties[variable]) & mask != 0))
        self.outcomes.bit_errors[index] = errors
        self.outcomes.iterations[index] = iterations
        self.outcomes.converged[index] = converged


@kernel
def _run(decoder: Decoder, work: Workspace, frames: _NoisyFrames) -> None:
    decode_frames(decoder, work, frames, len(frames.outcomes.iterations))


def run_frames(
    decoder: Decoder, work: Workspace, channel: Any, source: Stream, frames: range
) -> Outcomes:
    outcomes = Outcomes(*np.zeros((3, len(frames)), np.int64))
    _run(decoder, work, _NoisyFrames(channel, source, frames.start, outcomes))
    return outcomes
