"""Channels: each turns a frame's random words into the LLRs of the all-zero codeword."""

from typing import NamedTuple

import numpy as np

from ldpcpipe.decode.lanes import WIDTH, fma, store
from ldpcpipe.jit import with_methods
from ldpcpipe.simulate.noise import Stream, normal_pair, random_words


@with_methods
class Awgn(NamedTuple):
    """BPSK, with 0 sent as +1. The LLR 2(1 + σz)/σ² is normal."""

    mean: float
    deviation: float

    @classmethod
    def at(cls, sigma: float) -> "Awgn":
        return cls(2 / sigma**2, 2 / sigma)

    def transmit(self, source: Stream, frame: int, llrs: np.ndarray) -> None:
        for batch in range(len(llrs) // (4 * WIDTH)):
            words = random_words(source, frame, batch)
            normals = normal_pair(words[0], words[1]) + normal_pair(words[2], words[3])
            for row in range(4):
                store(llrs, 4 * batch + row, fma(normals[row], self.deviation, self.mean))
