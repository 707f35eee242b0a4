"""A code and a decoder, ready to be run at any noise level."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.engine import Decoder
from ldpcpipe.decode.lanes import WIDTH
from ldpcpipe.decode.schedules import Flooding
from ldpcpipe.decode.sum_product import SumProduct
from ldpcpipe.decode.workspace import allocate
from ldpcpipe.errors import InputError
from ldpcpipe.identity import STAGE_VERSIONS
from ldpcpipe.simulate.blocks import (
    FIRST_BLOCK,
    Limits,
    block_end,
    block_ends,
    next_frames,
    progress,
)
from ldpcpipe.simulate.channels import Awgn
from ldpcpipe.simulate.frames import Outcomes, run_frames
from ldpcpipe.simulate.noise import stream
from ldpcpipe.simulate.store import Record
from ldpcpipe.simulate.tally import Tally
from ldpcpipe.snr import noise_sigma

_RUN_SECONDS = 0.5  # between looks at the limits, the clock and the progress bar
_SAVE_SECONDS = 3.0


class Link:
    def __init__(self, code: Code, k: int, decoder: Mapping[str, Any], threads: int = 1) -> None:
        if k == 0:
            raise InputError(
                f"the {code.m} × {code.n} matrix has rank {code.n}, so the code carries no "
                "information and Eb/N0 has no meaning. Is the matrix transposed?"
            )
        self.code, self.k, self.settings = code, k, decoder
        self._decoder = Decoder(SumProduct(), Flooding(), decoder["max_iterations"])
        self._workspaces = [allocate(code) for _ in range(threads)]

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
        channel = Awgn.at(noise_sigma(level, self.k / self.code.n))
        source = stream(seed, "awgn", level, shard)
        record = Record(store, self._identity(level, seed, shard)) if store else None
        marks = record.load() if record else {}
        so_far, done = progress(marks, limits)
        if done:
            return so_far

        def run(thread: int, frames: range) -> Outcomes:
            return run_frames(self._decoder, self._workspaces[thread], channel, source, frames)

        run(0, range(0))  # compiles or loads the kernel, off the clock
        threads = len(self._workspaces)
        most, saved_at = FIRST_BLOCK * threads, time.perf_counter()
        resumed_at, passed = so_far.frames, set()
        with ThreadPoolExecutor(threads) as pool:
            while not done:
                report(so_far)
                frames, start = next_frames(so_far, limits, most), time.perf_counter()
                parts = (pool.map if threads > 1 else map)(
                    run, range(threads), _cut(frames, threads)
                )
                outcomes = Outcomes(*map(np.concatenate, zip(*parts, strict=True)))
                now = time.perf_counter()
                marks |= _marks(so_far, frames, outcomes, now - start)
                if frames.start != resumed_at and block_end(frames.start - 1) != frames.start:
                    del marks[frames.start]  # only a resting place inside a block
                    passed.add(frames.start)
                most = max(4 * WIDTH * threads, int(len(frames) * _RUN_SECONDS / (now - start)))
                so_far, done = progress(marks, limits)
                if record and (done or now - saved_at > _SAVE_SECONDS):
                    record.save(marks, passed)
                    saved_at = now
        return so_far

    def _identity(self, level: float, seed: int, shard: int) -> dict[str, Any]:
        return {
            "matrix": self.code.digest,
            "k": self.k,
            "channel": "awgn",
            "decoder": dict(self.settings),
            "level": float(level),
            "seed": seed,
            "shard": shard,
            "version": STAGE_VERSIONS["simulate"],
        }


def _cut(frames: range, parts: int) -> list[range]:
    cuts = (len(frames) * part // parts for part in range(parts + 1))
    return [frames[start:stop] for start, stop in pairwise(cuts)]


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
