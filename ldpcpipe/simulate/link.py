"""A code and a decoder, ready to be run at any noise level."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.decoders import make_decoder
from ldpcpipe.encoder import Encoder
from ldpcpipe.errors import InputError
from ldpcpipe.simulate.blocks import (
    FIRST_BLOCK,
    Limits,
    block_end,
    block_ends,
    next_frames,
    progress,
)
from ldpcpipe.simulate.channels import make_channel
from ldpcpipe.simulate.codewords import RandomWords, ZeroWords
from ldpcpipe.simulate.frames import Ends, Outcomes, run_frames
from ldpcpipe.simulate.noise import stream
from ldpcpipe.simulate.store import Record, identity
from ldpcpipe.simulate.tally import Tally

_RUN_SECONDS = 0.5  # between looks at the limits, the clock and the progress bar
_SAVE_SECONDS = 3.0
_LEAST_PART = 256  # frames; lanes stand idle at the end of each part


class Link:
    def __init__(self, code: Code, settings: Mapping[str, Any], threads: int = 1) -> None:
        """`code.facts` must hold k. `settings` are a simulation's, with its decoder's inside."""
        if code.facts["k"] == 0:
            raise InputError(
                f"the {code.m} × {code.n} matrix has rank {code.n}, so the code carries no "
                "information and Eb/N0 has no meaning. Is the matrix transposed?"
            )
        self.code, self.settings = code, settings
        random, by_information = (
            settings["codewords"] == "random",
            settings["count_errors"] == "information",
        )
        encoder = Encoder(code) if random or by_information else None
        counted = np.ones(code.n, np.bool_)
        if encoder and encoder.k != code.facts["k"]:
            raise InputError(
                f"k is {encoder.k}, not the design value. Switch on the rank analysis."
            )
        if encoder and by_information:
            counted = np.isin(np.arange(code.n), encoder.information)
        self._ends = [
            Ends(
                RandomWords.of(encoder) if encoder and random else ZeroWords.of(code.n),
                np.array(code.punctured, np.int64),
                make_decoder(code, settings["decoder"]),
                counted,
            )
            for _ in range(threads)
        ]

    def measure(
        self,
        level: float,
        limits: Limits,
        seed: int,
        shard: int = 0,
        store: Path | None = None,
        report: Callable[[Tally], None] = lambda so_far: None,
    ) -> Tally:
        """Run one stream at one noise level to its limits, going on from what the store has."""
        channel = make_channel(
            self.settings["channel"], level, self.code.facts["k"] / self.code.sent
        )
        source = stream(seed, self.settings["channel"], level, shard, self.code.digest)
        record = (
            Record(store, identity(self.code, self.settings, level, seed, shard)) if store else None
        )
        marks = record.load() if record else {}
        so_far, done = progress(marks, limits)
        if done:
            return so_far

        threads, idle = len(self._ends), list(self._ends)

        def run(frames: range) -> Outcomes:
            ends = idle.pop()
            outcomes = run_frames(ends, channel, source, frames)
            idle.append(ends)
            return outcomes

        run(range(0))  # compiles or loads the kernel, off the clock
        most, saved_at = FIRST_BLOCK * threads, time.perf_counter()
        resumed_at, passed = so_far.frames, set()
        with ThreadPoolExecutor(threads) as pool:
            while not done:
                report(so_far)
                frames, start = next_frames(so_far, limits, most), time.perf_counter()
                parts = (pool.map if threads > 1 else map)(run, _cut(frames, threads))
                outcomes = Outcomes(*map(np.concatenate, zip(*parts, strict=True)))
                now = time.perf_counter()
                marks |= _marks(so_far, frames, outcomes, now - start)
                if frames.start != resumed_at and block_end(frames.start - 1) != frames.start:
                    del marks[frames.start]  # only a resting place inside a block
                    passed.add(frames.start)
                most = max(FIRST_BLOCK * threads, int(len(frames) * _RUN_SECONDS / (now - start)))
                so_far, done = progress(marks, limits)
                if record and (done or now - saved_at > _SAVE_SECONDS):
                    record.save(marks, passed)
                    saved_at = now
        return so_far


def _cut(frames: range, threads: int) -> Iterator[range]:
    """Ever smaller parts, so that the threads end together though some run slower.

    >>> [len(part) for part in _cut(range(2000), 2)]
    [500, 375, 281, 256, 256, 256, 76]
    """
    least = min(_LEAST_PART, -(-len(frames) // threads)) if threads > 1 else len(frames)
    while frames:
        size = max(len(frames) // (2 * threads), least)
        yield frames[:size]
        frames = frames[size:]


def _marks(before: Tally, frames: range, outcomes: Outcomes, seconds: float) -> dict[int, Tally]:
    """The running tally at each block end of a run. Its time is shared out by iterations."""
    errors, iterations, converged = outcomes
    counts = errors > 0, errors * converged > 0, errors, errors**2, iterations, iterations**2
    ends = block_ends(frames)
    starts = np.array([frames.start, *ends[:-1]]) - frames.start
    blocks = np.transpose([np.add.reduceat(c, starts, dtype=np.int64) for c in counts]).tolist()
    pace, marks = seconds / int(iterations.sum()), {}
    for end, block in zip(ends, blocks, strict=True):
        tally = Tally(end - before.frames, *block)
        marks[end] = before = before + replace(tally, seconds=tally.iterations * pace)
    return marks
