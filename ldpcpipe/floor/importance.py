"""Runs one shard of an importance-sampling estimate at one Eb/N0, and resumes it from the store.

A *shard* is a whole, independent estimate, and the final result is the mean over the shards. The
*store* is the folder in which long jobs save their progress. A failure is *covered* if its
importance weight is at most a limit, the *cap*. *Annealing* finds the other failures, by following
failures from strong noise down to the true noise.

1. Tune a mixture of mean shifts to the decoder's failures (`tuning.py`).
2. Make either a *batch* of weighted samples from the mixture, which measures the failures that it
   covers, or a *run* of annealing, which measures all other failures. At first they alternate.
   Later, whichever lowers the variance more for its cost comes next, unless one has had far less
   of the work.
3. Repeat step 2 until the interval is narrow enough or the frames are spent.

Within a shard, batch i and run i are pure functions of i, and the choice in step 2 depends only on
earlier results. So the batches and the runs form one fixed sequence, and any stopping rule takes a
prefix of it. That is why a stored estimate can be extended or cut short, and gives the same result
as a new one, apart from the time taken.
"""

import json
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.settings import UserDecoderSettings
from ldpcpipe.floor.annealing import Annealer
from ldpcpipe.floor.awgn_point import AwgnPoint, RandomSource
from ldpcpipe.floor.causes import cause_of
from ldpcpipe.floor.estimate import (
    BATCH_FRAMES,
    EstimateResult,
    PartialEstimate,
    SampledFailure,
    ShardEstimate,
    covered,
    uncovered,
)
from ldpcpipe.floor.reliability import MIN_RUNS, is_precise_enough
from ldpcpipe.floor.tuning import Proposal, tune
from ldpcpipe.kernels.disk_cache import running_time
from ldpcpipe.simulate.link import Link
from ldpcpipe.simulate.results import CodeSizes
from ldpcpipe.simulate.settings import CurveSettings
from ldpcpipe.simulate.store import StreamIdentity
from ldpcpipe.storage.keys import stage_version
from ldpcpipe.storage.locks import lock_if_possible
from ldpcpipe.storage.records import from_json, to_json
from ldpcpipe.storage.store_file import StoreFile

_CLASSIFIED_FAILURES = 32  # drawn from each batch and each run, for the table of causes
# If all batches have cost over this many times as much as all runs, a run comes next, and the other
# way round. A heuristic choice.
_MAX_IMBALANCE = 8

_log = logging.getLogger(__name__)


def estimate_point(code: Code, curve: CurveSettings, shard: int, store: Path) -> EstimateResult:
    """Do one job's work: estimate one shard of a curve that has a single Eb/N0."""
    link = Link(code, curve)
    # Warns if a user's decoder treats 0 and 1 unequally. One shard's warning is enough.
    if shard == 0:
        link.test_symmetry()
    estimate = estimate_shard(link, curve.levels[0], shard, store)
    return EstimateResult(CodeSizes.of(code, link.counted_bits.label), estimate)


def estimate_shard(
    link: Link,
    level: float,
    shard: int = 0,
    store: Path | None = None,
    report: Callable[[ShardEstimate], None] = lambda so_far: None,
) -> ShardEstimate:
    """Add batches and runs at the Eb/N0 `level` until the curve's stopping rule is met.

    `link` holds the code, and its `curve` the decoder's settings and the stopping limits.
    With a `store`, the work starts from what is stored there, and is saved after every step.
    `report` is called with the estimate so far before every step.
    """
    rule = StoppingRule.for_one_shard(link.curve)
    record = EstimateRecord(store, link.identity(level, shard)) if store else None
    stored = record.load() if record else None
    if stored and rule.is_met(prefix := rule.prefix(stored)):
        return prefix
    sampler = _Sampler(link, level, shard)
    start = running_time()
    estimate = sampler.tuned_but_empty()
    if stored and stored.cap == estimate.cap:  # taken to show that tuning gave the same mixture
        estimate = rule.prefix(stored)
    elif stored:
        _log.warning("Warning: the stored estimate was tuned by other libraries, and is made anew.")
    start -= estimate.seconds
    while not rule.is_met(estimate):
        report(estimate)
        if _annealing_is_next(estimate):
            run = sampler.run(len(estimate.runs))
            estimate = replace(estimate, runs=(*estimate.runs, run))
        else:
            batch = sampler.batch(len(estimate.batches))
            estimate = replace(estimate, batches=(*estimate.batches, batch))
        estimate = replace(estimate, seconds=running_time() - start)
        if record:
            record.save(estimate)
    return estimate


def _annealing_is_next(estimate: ShardEstimate) -> bool:
    """Whether an annealing run lowers the variance more, for each decoder iteration, than a batch.

    Until there are enough runs to judge by, batches and runs alternate. After that, a method that
    has had far less of the cost comes next whatever its gain.
    """
    if len(estimate.runs) < MIN_RUNS:
        return len(estimate.runs) < len(estimate.batches)
    batch_cost = sum(batch.iterations for batch in estimate.batches)
    run_cost = sum(run.iterations for run in estimate.runs)
    # A variance V falls as 1 / cost, so one more iteration lowers it by V / cost.
    batch_gain = covered(estimate).padded_variance / batch_cost
    run_gain = uncovered(estimate).padded_variance / run_cost
    # A method that has been neglected for long may be underrating its variance, so it gets a turn.
    if run_cost < batch_cost / _MAX_IMBALANCE:
        return True
    if batch_cost < run_cost / _MAX_IMBALANCE:
        return False
    return run_gain > batch_gain


@dataclass(frozen=True)
class StoppingRule:
    """A shard stops when it reaches either the relative error or the number of frames.

    The relative error is half the length of the 95% interval, divided by the FER. It counts only
    once there are enough runs to believe it. The last batch or run may go beyond `max_frames`.
    """

    relative_error: float
    max_frames: int

    @classmethod
    def for_one_shard(cls, curve: CurveSettings) -> "StoppingRule":
        """Return the rule by which all shards together meet the curve's limits."""
        assert curve.relative_error
        # The mean of s independent shards has 1/√s of the error of each.
        return cls(curve.relative_error * math.sqrt(curve.shards), curve.max_frames // curve.shards)

    def is_met(self, estimate: ShardEstimate) -> bool:
        """Whether the shard may stop. It always needs at least one batch."""
        if not estimate.batches:
            return False
        out_of_frames = estimate.frames >= self.max_frames
        return out_of_frames or is_precise_enough(estimate, self.relative_error)

    def prefix(self, stored: ShardEstimate) -> ShardEstimate:
        """Take stored batches and runs in their order, until the rule is met or they run out.

        Only their total time is stored, so it is shared out by the decoder's iterations.
        """
        estimate = replace(stored, batches=(), runs=())
        while not self.is_met(estimate):
            if _annealing_is_next(estimate):
                if len(estimate.runs) == len(stored.runs):
                    break
                estimate = replace(estimate, runs=stored.runs[: len(estimate.runs) + 1])
            else:
                if len(estimate.batches) == len(stored.batches):
                    break
                estimate = replace(estimate, batches=stored.batches[: len(estimate.batches) + 1])
        if estimate.iterations == stored.iterations:
            return estimate
        return replace(estimate, seconds=stored.seconds * estimate.iterations / stored.iterations)


class EstimateRecord:
    """The file in the progress store that holds one shard's estimate at one Eb/N0."""

    def __init__(self, store: Path, stream: StreamIdentity) -> None:
        identity = {"stream": stream, "importance": stage_version("importance")}
        self._file = StoreFile(store, identity)

    def load(self, peek: bool = False) -> ShardEstimate | None:
        """Return the stored estimate, if any. With `peek`, a damaged file is not set aside."""
        content = self._file.peek() if peek else self._file.read()
        return from_json(ShardEstimate, json.dumps(content["parts"])) if content else None

    def save(self, estimate: ShardEstimate) -> None:
        """Store the estimate, unless the file has one with the same cap and no fewer frames."""
        with lock_if_possible(self._file.path.parent):
            other = self.load()
            if not other or other.cap != estimate.cap or other.frames < estimate.frames:
                self._file.write(parts=to_json(estimate))


class _Sampler:
    """Makes the numbered batches and runs of one shard. It tunes the mixture on first use."""

    def __init__(self, link: Link, level: float, shard: int) -> None:
        assert not isinstance(link.curve.decoder, UserDecoderSettings)
        self._point = AwgnPoint(link.code, link.curve.decoder, level, link.counted_bits.mask)
        self._decoder = self._point.decoder
        self._seed = link.curve.seed, float(level), shard

    @cached_property
    def _proposal(self) -> Proposal:
        return tune(self._point, self._random("tuning"))

    def tuned_but_empty(self) -> ShardEstimate:
        """Tune the mixture, and return an estimate that has no batch and no run yet."""
        cap = self._proposal.mixture.cap
        return ShardEstimate(cap, tuning_frames=self._decoder.frames)

    def batch(self, number: int) -> PartialEstimate:
        """Sample from the mixture, and sum the weights of the covered failures."""
        mixture = self._proposal.mixture
        random = self._random("batch", number)
        iterations_before = self._decoder.iterations
        fer = bit_errors = fer_squares = bit_squares = uncovered_weight = 0.0
        # Failures to classify are drawn in two steps, so that only a few of each chunk are held:
        # first within each chunk by their weights, and then among those by their chunks' weights.
        drawn_noise, chunk_weights = [], []
        for chunk in mixture.sample_failures(self._point, random, BATCH_FRAMES):
            is_uncovered = chunk.weights > mixture.cap
            all_weights = chunk.weights / BATCH_FRAMES
            weights = np.where(is_uncovered, 0, all_weights)
            fer += float(weights.sum())
            bit_errors += float((weights * chunk.bit_errors).sum())
            fer_squares += float((weights**2).sum())
            bit_squares += float(((weights * chunk.bit_errors) ** 2).sum())
            uncovered_weight += float(all_weights[is_uncovered].sum())
            if weights.any():
                drawn_noise.append(chunk.noise[random.resample(weights, _CLASSIFIED_FAILURES)])
                chunk_weights += [weights.sum()] * _CLASSIFIED_FAILURES
        iterations = self._decoder.iterations - iterations_before
        failures: tuple[SampledFailure, ...] = ()
        if drawn_noise:
            failures = self._classify(np.concatenate(drawn_noise), np.array(chunk_weights), random)
        # The sum of N independent terms w has the estimated variance Σw² − (Σw)²/N.
        return PartialEstimate(
            frames=BATCH_FRAMES,
            iterations=iterations,
            fer=fer,
            bit_errors=bit_errors,
            failures=failures,
            variance=max(fer_squares - fer**2 / BATCH_FRAMES, 0),
            bits_variance=max(bit_squares - bit_errors**2 / BATCH_FRAMES, 0),
            uncovered_weight=uncovered_weight,
        )

    def run(self, number: int) -> PartialEstimate:
        """Make one run of annealing."""
        mixture, schedule = self._proposal
        random = self._random("run", number)
        frames_before = self._decoder.frames
        iterations_before = self._decoder.iterations
        run = Annealer(self._point, mixture, random).run(schedule)
        frames = self._decoder.frames - frames_before
        iterations = self._decoder.iterations - iterations_before
        return PartialEstimate(
            frames=frames,
            iterations=iterations,
            fer=run.probability,
            bit_errors=run.probability * float(run.bit_errors.mean()) if run.probability else 0.0,
            failures=self._classify(run.noise, np.ones(len(run.noise)), random),
            acceptance_rate=run.acceptance_rate,
        )

    def _classify(
        self, noise: np.ndarray, weights: np.ndarray, random: RandomSource
    ) -> tuple[SampledFailure, ...]:
        """Draw some failures in proportion to their weights, and find the cause of each."""
        if not weights.any():
            return ()
        drawn = noise[random.resample(weights, _CLASSIFIED_FAILURES)]
        trace = self._point.decode(drawn, traced=True)
        return tuple(SampledFailure(*cause_of(trace, frame)) for frame in range(len(drawn)))

    def _random(self, *purpose: object) -> RandomSource:
        return RandomSource(self._point.code, *self._seed, *purpose)
