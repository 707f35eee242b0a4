"""Decides when an importance-sampling estimate may stop, and whether it can be trusted.

An estimate is the mean of independent *shards*, each with two parts (see `estimate.py`). *Batches*
of samples from a mixture of mean shifts measure the failures whose weights are below a fixed bound.
*Runs* of annealing, which follow failures from strong noise down to the true noise, measure the
other, *uncovered* failures. Their part of the FER is the *annealed share*.

The results of runs have no such bound. Most of the tests are therefore about the runs: a few of
them can hold most of the mean, and a series that has met none of those looks more precise than it
is. docs/floors.md lists the tests for users.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from ldpcpipe.floor.estimate import (
    TAIL_PROBABILITY,
    ShardEstimate,
    annealed_share,
    pooled_estimate,
    uncovered,
)

# These five are heuristic. `benchmarks/floors.py coverage` measures how often the intervals that
# pass the tests hold the counted FER.
MIN_RUNS = 6  # runs of annealing, without which nothing has tested the mixture
_MAX_INTERVAL_RATIO = 3.0  # the largest ratio of a reliable interval's upper end to its lower end
_MOSTLY_ANNEALED = 0.5  # above this annealed share, `_MIN_EFFECTIVE_RUNS` applies
_MIN_EFFECTIVE_RUNS = 8  # the least effective sample size of the runs
_MIN_ACCEPTANCE_RATE = 0.02  # the share of its moves that annealing must accept

_SMALLEST_FER = 1e-100  # well above where the squares of weights underflow
# The largest ratio of the runs' true mean to their sample mean that is thought possible. It is the
# ratio of mean to median, exp(σ²/2), of a lognormal with σ = 2.5. It bounds `annealed_upper_limit`,
# so that runs which vary widely but are all negligible do not make an estimate unreliable.
_MAX_UNDERESTIMATE = 23
# From this effective sample size on, the test against a fitted lognormal is skipped, so that an
# estimate can always pass it with more runs. Tuned on synthetic lognormal runs with σ = 2: with 20
# in its place, half of the intervals that missed the true FER passed.
_EFFECTIVE_RUNS_WITHOUT_FIT = 30


def is_precise_enough(shard: ShardEstimate, relative_error: float) -> bool:
    """Whether a shard has reached the relative error, and has enough runs to believe that."""
    if not shard.batches or len(shard.runs) < MIN_RUNS or _rests_on_few_runs([shard]):
        return False
    return pooled_estimate([shard]).relative_error() <= relative_error


def unreliability_reason(shards: Sequence[ShardEstimate]) -> str | None:
    """Return why the estimate should not be relied on, or None if it passes every test."""
    estimate = pooled_estimate(shards)
    low, high = estimate.interval()
    runs = [run for shard in shards for run in shard.runs]
    if estimate.value < _SMALLEST_FER:
        return "no failure was found, or too rare a one to weigh"
    if len(runs) < MIN_RUNS or not all(shard.batches for shard in shards):
        return "too few frames to test what the shifts cover; raise max_frames"
    if high > _MAX_INTERVAL_RATIO * low:
        return "the interval is too wide to trust; raise max_frames, or lower relative_error"
    if _rests_on_few_runs(shards):
        return "a few runs of annealing hold most of it; raise max_frames"
    if np.mean([run.acceptance_rate for run in runs]) < _MIN_ACCEPTANCE_RATE:
        return "annealing could hardly move, so it may have missed failures"
    share = annealed_share(shards)
    # Batches also meet uncovered failures, which gives a second, very noisy estimate of their FER.
    # As a heuristic, it may exceed annealing's part of the upper end by the whole estimate.
    met_by_chance = np.mean([batch.uncovered_weight for shard in shards for batch in shard.batches])
    if met_by_chance > estimate.value + high * share:
        return "the shifts met heavy failures that annealing did not find"
    lognormal_high = estimate.value * (1 - share) + annealed_upper_limit(shards)
    if lognormal_high > high and _effective_runs(shards) < _EFFECTIVE_RUNS_WITHOUT_FIT:
        # A lower relative_error is no remedy: it adds mostly batches, and so narrows the interval.
        return "the runs of annealing are too skewed, so the FER may lie above the interval"
    return None


def annealed_upper_limit(shards: Sequence[ShardEstimate]) -> float:
    """Return the upper end of a 95% interval for the uncovered FER, if the runs are lognormal.

    A run is a product of many factors, so it is about lognormal. If its logarithm varies widely,
    most of the mean lies in rare large runs. A short series has met none of them, looks precise,
    and so stops early and low. The variance of the logarithms shows this sooner than the variance
    of the runs does. The limit is Cox's, with Student's t (Olsson 2005). Each shard has its own
    mean, and all share one variance. The result is at most `_MAX_UNDERESTIMATE` times the runs'
    mean. If no shard has two runs above 0, there is no variance, and the runs' mean is returned.
    """
    median = 0.0
    sum_of_squares = 0.0
    degrees_of_freedom = 0
    count = 0
    for shard in shards:
        # A run of 0 has no logarithm. It counts by scaling down the median of the other runs.
        logs = np.log([run.fer for run in shard.runs if run.fer > 0])
        if logs.size:
            median += math.exp(logs.mean()) * len(logs) / len(shard.runs) / len(shards)
            sum_of_squares += float(np.square(logs - logs.mean()).sum())
            degrees_of_freedom += len(logs) - 1
            count += len(logs)
    if not degrees_of_freedom:
        return median
    variance = sum_of_squares / degrees_of_freedom
    # A lognormal has ln(mean) = ln(median) + variance/2. This is the standard error of that sum.
    standard_error = math.sqrt(variance / count + variance**2 / (2 * degrees_of_freedom))
    quantile = float(stdtrit(degrees_of_freedom, 1 - TAIL_PROBABILITY))
    log_factor = variance / 2 + quantile * standard_error
    mean = sum(uncovered(shard).value for shard in shards) / len(shards)
    return median * math.exp(min(log_factor, math.log(_MAX_UNDERESTIMATE * mean / median)))


def _rests_on_few_runs(shards: Sequence[ShardEstimate]) -> bool:
    """Whether annealing gives most of the estimate, and a few runs give most of that."""
    mostly_annealed = annealed_share(shards) > _MOSTLY_ANNEALED
    return mostly_annealed and _effective_runs(shards) < _MIN_EFFECTIVE_RUNS


def _effective_runs(shards: Sequence[ShardEstimate]) -> float:
    """Return the effective sample size of the runs, (Σ FER)² / Σ FER²."""
    fers = np.array([run.fer for shard in shards for run in shard.runs])
    shares = fers / fers.sum()
    return float(1 / (shares @ shares))
