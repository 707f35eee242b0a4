"""Turns the samples of an importance-sampling estimate into an error rate with a 95% interval.

The error rate is the sum of two parts. The *covered* failures are those whose importance weight,
under a mixture of mean shifts, is at most a limit called the *cap*. Their part is the mean of
independent *batches* of weighted samples from that mixture. All other failures are *uncovered*.
Their part is the mean of independent *runs* of annealing, which follows failures from strong noise
down to the true noise. `importance.py` makes the batches and the runs, and `reliability.py` decides
whether the result can be trusted.

The interval is that of a gamma distribution with the estimate's mean and variance. Its upper end
also allows for one large contribution that has not been seen yet (after Fay & Feuer 1997).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from ldpcpipe.simulate.results import CodeSizes
from ldpcpipe.storage.records import stored_as

BATCH_FRAMES = 2**14
TAIL_PROBABILITY = 0.025  # beyond each end of a 95% interval


@dataclass(frozen=True)
class SampledFailure:
    """A failure that was drawn in proportion to its weight, and classified by `causes.py`."""

    kind: str
    variables: tuple[int, ...]  # the set of bits that caused it
    unsatisfied: int  # the number of checks that those bits leave unsatisfied


@dataclass(frozen=True)
class PartialEstimate:
    """What one batch says of the covered failures, or one run of the uncovered ones."""

    frames: int  # frames decoded
    iterations: int  # decoder iterations over all those frames, which is the measure of cost
    fer: float = field(metadata=stored_as("rate"))
    bit_errors: float = field(metadata=stored_as("bits"))  # expected wrong bits in a frame
    failures: tuple[SampledFailure, ...] = field(metadata=stored_as("blames"))
    # Only a batch has the next three: the variances of `fer` and of `bit_errors`, and the FER of
    # the uncovered failures that it met by chance, which `fer` leaves out.
    variance: float = 0.0
    bits_variance: float = 0.0
    uncovered_weight: float = field(default=0.0, metadata=stored_as("stray"))
    # Only a run has this: the share of annealing's random changes to the noise that were accepted.
    acceptance_rate: float = field(default=1.0, metadata=stored_as("accepted"))


@dataclass(frozen=True)
class ShardEstimate:
    """All batches and runs of one shard at one Eb/N0. A shard is a whole, independent estimate."""

    cap: float  # the largest weight that a covered failure can have
    tuning_frames: int  # frames spent on building the mixture, which are not part of the estimate
    batches: tuple[PartialEstimate, ...] = ()
    runs: tuple[PartialEstimate, ...] = ()
    seconds: float = 0.0

    @property
    def frames(self) -> int:
        """The frames decoded for the batches and the runs."""
        return sum(part.frames for part in self.batches + self.runs)

    @property
    def iterations(self) -> int:
        """The decoder's iterations on those frames."""
        return sum(part.iterations for part in self.batches + self.runs)


@dataclass(frozen=True)
class EstimateResult:
    """What an importance-sampling job writes for the tables."""

    sizes: CodeSizes
    shard: ShardEstimate = field(metadata=stored_as("parts"))


class Estimate(NamedTuple):
    """An estimated mean, with what is needed for its interval."""

    value: float
    variance: float
    allowance: float  # what one more large sample or run would add to the value

    def plus(self, other: "Estimate") -> "Estimate":
        """Return the sum of two independent estimates."""
        # Allowances add in squares, so that the padded variances add as the variances do.
        allowance = math.hypot(self.allowance, other.allowance)
        return Estimate(self.value + other.value, self.variance + other.variance, allowance)

    def times(self, factor: float) -> "Estimate":
        """Return the estimate multiplied by a constant."""
        return Estimate(self.value * factor, self.variance * factor**2, self.allowance * factor)

    @property
    def padded_variance(self) -> float:
        """The variance that the estimate would have after one more large sample or run."""
        return self.variance + self.allowance**2

    def interval(self) -> tuple[float, float]:
        """Return the ends of the 95% interval. The upper end is at most 1."""
        low = _gamma_quantile(self.value, self.variance, TAIL_PROBABILITY)
        padded_value = self.value + self.allowance
        high = _gamma_quantile(padded_value, self.padded_variance, 1 - TAIL_PROBABILITY)
        return low, min(high, 1.0)

    def relative_error(self) -> float:
        """Return half the length of the interval divided by the value, or ∞ if the value is 0."""
        low, high = self.interval()
        return (high - low) / 2 / self.value if self.value else math.inf


def _gamma_quantile(mean: float, variance: float, probability: float) -> float:
    if mean == 0 or variance == 0:
        return mean
    scale = variance / mean
    return float(gammaincinv(mean / scale, probability) * scale)


def covered(shard: ShardEstimate, bits: bool = False) -> Estimate:
    """Estimate the FER of the covered failures, or with `bits` their wrong bits per frame."""
    fer_sum = sum(batch.fer for batch in shard.batches)
    total = sum(batch.bit_errors for batch in shard.batches) if bits else fer_sum
    variance = sum(batch.bits_variance if bits else batch.variance for batch in shard.batches)
    # The allowance is one more sample whose weight is the cap. With `bits`, it has the mean number
    # of wrong bits of a failure, or one wrong bit if nothing has failed.
    allowance = shard.cap / BATCH_FRAMES * (total / fer_sum if fer_sum else 1)
    return Estimate(total, variance, allowance).times(1 / max(len(shard.batches), 1))


def uncovered(shard: ShardEstimate, bits: bool = False) -> Estimate:
    """Estimate the FER of the uncovered failures, or with `bits` their wrong bits per frame."""
    if not shard.runs:
        return Estimate(0.0, 0.0, 0.0)
    values = np.array([run.bit_errors if bits else run.fer for run in shard.runs])
    # A single run shows no spread, so its standard deviation is taken to be its value.
    variance_of_a_run = values.var(ddof=1) if len(values) > 1 else values[0] ** 2
    # Runs are skewed, so the next large one is likely to exceed all so far. As a heuristic, it is
    # taken to be twice the largest.
    allowance = 2 * float(values.max())
    total = Estimate(float(values.sum()), float(variance_of_a_run * len(values)), allowance)
    return total.times(1 / len(values))


def pooled_estimate(shards: Sequence[ShardEstimate], bits: bool = False) -> Estimate:
    """Estimate the FER, or with `bits` the wrong bits per frame, as the mean over the shards."""
    total = Estimate(0, 0, 0)
    for shard in shards:
        total = total.plus(covered(shard, bits)).plus(uncovered(shard, bits))
    return total.times(1 / len(shards))


def annealed_share(shards: Sequence[ShardEstimate]) -> float:
    """Return the share of the estimated FER that comes from the uncovered failures."""
    fer = pooled_estimate(shards).value
    return sum(uncovered(shard).value for shard in shards) / len(shards) / fer if fer else 0.0
