"""The ratio of two error rates and the gain in dB between two curves, with intervals and verdicts.

`comparisons.py` calls these functions for a contender and its baseline, each of which may be an
average over several *graphs*: matrices drawn from one ensemble. The contender and the baseline are
the two *sides*. Each result has up to two 95% intervals:

- `low` and `high` are for these very graphs. They hold the sampling noise and, for a gain, the
  error of interpolation.
- `ensemble_low` and `ensemble_high` are for the ensembles from which the graphs were drawn. They
  add the spread between graphs by Welch's method, and need several graphs on at least one side.
  For a ratio, they also need errors on both sides.

The verdict follows the second interval where there is one. The two sides are treated as
independent.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ldpcpipe.simulate.intervals import clopper_pearson
from ldpcpipe.study.columns import Row
from ldpcpipe.tables.verdicts.crossings import find_crossing
from ldpcpipe.tables.verdicts.error_rate import ErrorRate, ErrorRateCurve

_UPPER_QUANTILE = 0.975  # of a two-sided 95% interval


class _Uncertainty(NamedTuple):
    """The variances of a mean over graphs that is about normally distributed."""

    sampling_variance: float  # of the mean
    graph_variance: float  # of the graphs' true values; NaN for a single graph
    graphs: int


def ratio_columns(contender: ErrorRate, baseline: ErrorRate) -> Row:
    """Return the contender's error rate divided by the baseline's, with intervals and a verdict.

    The ratio may be 0, infinite or NaN if a side has no errors. The verdict is `undecided` if
    the interval holds 1, or if either side includes an unreliable importance-sampling estimate.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.float64(contender.mean) / baseline.mean
        low, high = _sampling_interval_of_ratio(contender, baseline)
    row: Row = {
        "value": ratio,
        "low": low,
        "high": high,
        "spread": contender.relative_spread,
        "baseline_spread": baseline.relative_spread,
        "reliable": contender.reliable and baseline.reliable,
    }
    if contender.mean and baseline.mean and max(contender.graphs, baseline.graphs) > 1:
        factor = np.exp(_welch_half_width(_log_uncertainty(contender), _log_uncertainty(baseline)))
        low = min(low, ratio / factor)
        high = max(high, ratio * factor)
        row |= {"ensemble_low": low, "ensemble_high": high}
    if not row["reliable"]:
        return row | {"verdict": "undecided"}
    return row | {"verdict": _verdict(is_better=high < 1, is_worse=low > 1)}


def _sampling_interval_of_ratio(contender: ErrorRate, baseline: ErrorRate) -> tuple[float, float]:
    """Return the 95% interval of a ratio of error rates that sampling noise alone gives.

    Each error rate is treated as a Poisson count. Given the sum of two such counts, the first is
    binomial, so its share s of the sum has a Clopper–Pearson interval. The ratio of the counts is
    s / (1 − s), and each count is divided by its exposure (its equivalent number of frames) to give
    an error rate. This holds even if a count is 0. The caller must let NumPy divide by zero.
    """
    count, exposure = contender.poisson_equivalent()
    baseline_count, baseline_exposure = baseline.poisson_equivalent()
    shares = np.array(clopper_pearson(count, count + baseline_count))
    low, high = shares / (1 - shares) * baseline_exposure / exposure
    # A BER from few frame errors widens the result to hold that side's interval.
    if contender.few_errors_interval:
        wider_low, wider_high = np.array(contender.few_errors_interval) / baseline.mean
        low, high = np.fmin(low, wider_low), np.fmax(high, wider_high)
    if baseline.few_errors_interval:
        wider_high, wider_low = contender.mean / np.array(baseline.few_errors_interval)
        low, high = np.fmin(low, wider_low), np.fmax(high, wider_high)
    return low, high


def _log_uncertainty(error_rate: ErrorRate) -> _Uncertainty:
    """Return the variances of the logarithm of an error rate, to first order."""
    return _Uncertainty(
        sampling_variance=error_rate.sampling_variance / error_rate.mean**2,
        graph_variance=error_rate.relative_spread**2,
        graphs=error_rate.graphs,
    )


def gain_columns(contender: ErrorRateCurve, baseline: ErrorRateCurve, target_fer: float) -> Row:
    """Return how many dB less the contender needs for `target_fer`, with intervals and a verdict.

    Unreliable points are not used. If either curve has no clear crossing of the target, the result
    holds only the verdict `undecided`.
    """
    contender = _reliable_points(contender)
    baseline = _reliable_points(baseline)
    crossing = find_crossing(contender, target_fer)
    baseline_crossing = find_crossing(baseline, target_fer)
    if crossing is None or baseline_crossing is None:
        return {"verdict": "undecided"}

    # The error of interpolation is a bias, not chance, so its range adds to the noise in full.
    least_gain = baseline_crossing.earliest - crossing.latest
    most_gain = baseline_crossing.latest - crossing.earliest
    sampling_variance = crossing.sampling_variance + baseline_crossing.sampling_variance
    half_width = special.ndtri(_UPPER_QUANTILE) * sampling_variance**0.5
    row = {
        "value": baseline_crossing.level - crossing.level,
        "low": least_gain - half_width,
        "high": most_gain + half_width,
        "spread": crossing.graph_variance**0.5,
        "baseline_spread": baseline_crossing.graph_variance**0.5,
    }
    sides = [
        _Uncertainty(side.sampling_variance, side.graph_variance, _fewest_graphs(curve))
        for side, curve in ((crossing, contender), (baseline_crossing, baseline))
    ]
    if max(side.graphs for side in sides) > 1:
        half_width = _welch_half_width(*sides)
        row |= {"ensemble_low": least_gain - half_width, "ensemble_high": most_gain + half_width}
    verdict = _verdict(is_better=least_gain > half_width, is_worse=most_gain < -half_width)
    return row | {"verdict": verdict}


def _reliable_points(curve: ErrorRateCurve) -> ErrorRateCurve:
    return {level: fer for level, fer in curve.items() if fer.reliable}


def _fewest_graphs(curve: ErrorRateCurve) -> int:
    return min(fer.graphs for fer in curve.values())


def _verdict(is_better: bool, is_worse: bool) -> str:
    if is_better:
        return "better"
    return "worse" if is_worse else "undecided"


def _welch_half_width(*sides: _Uncertainty) -> float:
    """Return half the width of Welch's 95% interval for the difference of two means over graphs.

    The degrees of freedom come from the Welch–Satterthwaite equation. A side with a single graph
    brings only its sampling variance, which is taken as known.
    """
    variances = [
        side.sampling_variance + np.nan_to_num(side.graph_variance) / side.graphs for side in sides
    ]
    denominator = sum(
        variance**2 / (side.graphs - 1)
        for variance, side in zip(variances, sides, strict=True)
        if side.graphs > 1
    )
    degrees_of_freedom = sum(variances) ** 2 / denominator if denominator else np.inf
    return float(special.stdtrit(degrees_of_freedom, _UPPER_QUANTILE) * sum(variances) ** 0.5)
