"""The vector decoder on LLRs that the caller brings."""

from typing import NamedTuple

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.engine import Decoder, decode_frames
from ldpcpipe.decode.lanes import load
from ldpcpipe.decode.workspace import Workspace, allocate
from ldpcpipe.jit import kernel, with_methods


class Decoded(NamedTuple):
    """A row, or an entry, a frame. A positive LLR favours 0."""

    decisions: np.ndarray
    posteriors: np.ndarray
    iterations: np.ndarray
    converged: np.ndarray
    messages: np.ndarray  # the last ones from checks to variables, by edge, if asked for


@with_methods
class _GivenFrames(NamedTuple):
    llrs: np.ndarray
    decoded: Decoded

    def draw(self, index: int, llrs: np.ndarray) -> None:
        for variable in range(self.llrs.shape[1]):
            llrs[variable] = self.llrs[index, variable]

    def finish(
        self, index: int, lane: int, iterations: int, done: int, decoder: Decoder, work: Workspace
    ) -> None:
        out = self.decoded
        out.iterations[index], out.converged[index] = iterations, done
        for variable in range(len(work.ones)):
            out.decisions[index, variable] = work.ones[variable] >> lane & 1
            decoder.rule.to_llrs(load(work.beliefs, variable), work.llrs)
            out.posteriors[index, variable] = work.llrs[lane]
        for edge in range(out.messages.shape[1]):
            decoder.rule.to_llrs(load(work.messages, edge), work.llrs)
            out.messages[index, edge] = work.llrs[lane]


@kernel
def _run(decoder: Decoder, work: Workspace, frames: _GivenFrames) -> None:
    decode_frames(decoder, work, frames, len(frames.llrs))


def decode_batch(code: Code, decoder: Decoder, llrs: np.ndarray, messages: bool = False) -> Decoded:
    """Decode the rows of `llrs`."""
    count = len(llrs)
    decoded = Decoded(
        decisions=np.zeros((count, code.n), np.uint8),
        posteriors=np.zeros((count, code.n), np.float32),
        iterations=np.zeros(count, np.int64),
        converged=np.zeros(count, np.bool_),
        messages=np.zeros((count, code.edges if messages else 0), np.float32),
    )
    frames = np.array(llrs, np.float32, order="C").reshape(count, code.n)
    _run(decoder, allocate(code), _GivenFrames(frames, decoded))
    return decoded
