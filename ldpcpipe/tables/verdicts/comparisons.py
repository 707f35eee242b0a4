"""Rows of the `comparisons` table: contenders set against a baseline, with verdicts.

`gather.py` calls `comparison_rows` with the `comparisons` section of the study. In each comparison,
the column `by` tells the contenders apart, and one of its values, or a reference curve, is the
baseline. The steps are:

1. Split the simulation's points into groups that may be compared, such as those of one length and
   decoder (`pairing_columns`).
2. In each group, average the error rates of each *side* (a contender or the baseline) over its
   *graphs*, level by level. A graph is one of the side's matrices, such as that of one seed.
3. Give a row for the FER ratio and the BER ratio at each shared level, and for the gain in dB at
   each target FER. `differences.py` computes these, with their intervals and verdicts.
"""

from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from ldpcpipe.study.averaging import mixed_column
from ldpcpipe.study.columns import Row
from ldpcpipe.study.sections.claims import Comparison
from ldpcpipe.tables.rows.references import baseline_caveats, belongs_beside
from ldpcpipe.tables.selection import (
    TableLookup,
    describe_values,
    independent_points,
    noise_levels,
    select,
    with_code_columns,
)
from ldpcpipe.tables.verdicts.differences import gain_columns, ratio_columns
from ldpcpipe.tables.verdicts.error_rate import ErrorRate, ErrorRateCurve

# The count of errors that stands for an exact error rate: its sampling noise is negligible.
_ERRORS_OF_EXACT_RATE = 1e9
# E[B²] / E[B]², where B is the number of wrong bits in a failed frame, if B is exponential.
_EXPONENTIAL_BURSTINESS = 2


def comparison_rows(
    comparisons: Mapping[str, Comparison], tables: TableLookup, references: Container[str] = ()
) -> Iterator[Row]:
    """Yield the rows of all comparisons. `references` holds the names of the reference curves."""
    for name, comparison in comparisons.items():
        reference = pd.DataFrame()
        if comparison.baseline in references:
            reference = select(tables("references"), {"reference": comparison.baseline})
        labels = {"comparison": name, "claim": comparison.claim, "baseline": comparison.baseline}
        for row in _compare_contenders(comparison, compared_points(comparison, tables), reference):
            yield labels | row


def compared_points(comparison: Comparison, tables: TableLookup) -> pd.DataFrame:
    """Return the points of a comparison's simulation, with the columns of their codes."""
    return select(with_code_columns(tables, "points"), {"simulation": comparison.simulation})


def pairing_columns(comparison: Comparison, points: pd.DataFrame) -> list[str]:
    """Return the columns in which a contender must equal the baseline to be compared with it.

    These are the columns in the comparison's `within`, and one more: `code` if decoders are
    compared, and `decoder` otherwise. By default `within` is `n`, the number of columns of H. If no
    contender has the baseline's `n`, the default is `sent`, the number of transmitted bits. It
    stays `n` if the baseline is not among the points, as a reference curve is not.
    """
    within = comparison.within
    if within is None:
        points = points.dropna(subset=comparison.by)
        is_baseline = points[comparison.by] == comparison.baseline
        shares_n = points.loc[~is_baseline, "n"].isin(points.loc[is_baseline, "n"]).any()
        # A reference has no rows among the points. `belongs_beside` pairs it by `sent` in any case.
        within = ("n",) if shares_n or not is_baseline.any() else ("sent",)
    always_shared = "code" if comparison.by == "decoder" else "decoder"
    return list(dict.fromkeys([*within, always_shared]))


def _compare_contenders(
    comparison: Comparison, points: pd.DataFrame, reference: pd.DataFrame
) -> Iterator[Row]:
    """Yield the rows of one comparison. `reference` is empty unless the baseline is a reference."""
    points = points.assign(level=noise_levels(points))
    columns = pairing_columns(comparison, points)
    for values, group in points.groupby(columns, dropna=False):
        within = describe_values(dict(zip(columns, values, strict=True)))
        is_baseline = (group[comparison.by] == comparison.baseline) & reference.empty
        for name, contender in group[~is_baseline].groupby(comparison.by):
            if is_baseline.any():
                rows = _compare_with_points(contender, group[is_baseline], comparison.target_fer)
            elif not reference.empty and belongs_beside(reference, contender, points):
                rows = _compare_with_reference(contender, reference, comparison.target_fer)
            else:
                continue  # `tables/empty.py` warns of a contender that has no baseline
            labels = {"within": within, "contender": name, "channel": contender["channel"].iloc[0]}
            for row in rows:
                yield labels | row


def _compare_with_points(
    contender: pd.DataFrame, baseline: pd.DataFrame, target_fers: Sequence[float]
) -> Iterator[Row]:
    """Yield the ratios and gains of a contender's points against a simulated baseline's."""
    contender = independent_points(contender)
    baseline = independent_points(baseline)
    shared_columns = {
        "graphs": contender["code"].nunique(),
        "baseline_graphs": baseline["code"].nunique(),
        "mixes": _mixed_columns(contender, baseline),
    }
    for column in "fer", "ber":
        curve = _mean_curve(contender, column)
        baseline_curve = _mean_curve(baseline, column)
        for row in _ratios_and_gains(curve, baseline_curve, column, target_fers):
            yield shared_columns | row


def _compare_with_reference(
    contender: pd.DataFrame, reference: pd.DataFrame, target_fers: Sequence[float]
) -> Iterator[Row]:
    """Yield the ratios and gains of a contender's points against a curve from elsewhere."""
    contender = independent_points(contender)
    shared_columns = {
        "graphs": contender["code"].nunique(),
        "baseline_graphs": 1,
        "mixes": _mixed_columns(contender),
        "source": reference["source"].iloc[0],
        "note": " ".join(baseline_caveats(reference, contender)) or None,
    }
    for column in "fer", "ber":
        curve = _mean_curve(contender, column)
        baseline_curve = _reference_curve(reference, column, contender)
        for row in _ratios_and_gains(curve, baseline_curve, column, target_fers):
            yield shared_columns | row


def _mixed_columns(*sides: pd.DataFrame) -> str | None:
    """Name a column in which a side's codes differ by more than their graph, for each such side.

    Returns None if every side averages only graphs of one kind.
    """
    columns = []
    for side in sides:
        # One point stands for each code. Its noise level is set to 0, so that it cannot differ.
        codes = side.drop_duplicates("code").assign(ebn0_db=0, probability=0)
        if mixed := mixed_column(codes.to_dict("records")):
            column, _ = mixed
            columns.append(column)
    return ", ".join(dict.fromkeys(columns)) or None


def _mean_curve(side: pd.DataFrame, column: str) -> ErrorRateCurve:
    """Return one side's "fer" or "ber" at each noise level, averaged over its graphs."""
    return {level: ErrorRate.from_points(points, column) for level, points in side.groupby("level")}


def _reference_curve(
    reference: pd.DataFrame, column: str, contender: pd.DataFrame
) -> ErrorRateCurve:
    """Return a reference's "fer" or "ber" at each noise level, with variances from its counts.

    The relative variance is (1 − FER) / frame errors for an FER, and `_burstiness` / frame errors
    for a BER. A positive error rate without a count of frame errors is taken as exact. An error
    rate of 0 is kept only if its frames are known, since it gives no upper bound without them.
    """
    curve = {}
    for point in reference.dropna(subset=column).to_dict("records"):
        level = point["probability"] if pd.isna(point["ebn0_db"]) else point["ebn0_db"]
        mean = point[column]
        errors = point["frame_errors"]  # a missing count is NaN, which fails every test of size
        frames = point["frames"]
        if mean and errors > 0:
            if column == "fer":
                variance_factor = 1 - mean
            else:
                variance_factor = _burstiness(contender[contender["level"] == level])
            variance = mean**2 * variance_factor / errors
        elif mean:
            variance = mean**2 / _ERRORS_OF_EXACT_RATE
            frames = _ERRORS_OF_EXACT_RATE / mean
        elif frames > 0:
            variance = 0
        else:
            continue
        curve[level] = ErrorRate(mean, variance, graph_variance=np.nan, graphs=1, frames=frames)
    return curve


def _burstiness(contender: pd.DataFrame) -> float:
    """Return the value to assume for (relative variance of BER) × (frame errors) of a reference.

    That product is E[B²] / E[B]² − FER, where B is the number of wrong bits in a failed frame. No
    file gives it. It is taken as 2, its value for an exponential B and a small FER. If one of the
    `contender`'s points has a larger product, the largest is used instead.
    """
    measured = (contender["ber_standard_error"] / contender["ber"]) ** 2 * contender["frame_errors"]
    return float(np.fmax(measured.max(), _EXPONENTIAL_BURSTINESS))


def _ratios_and_gains(
    contender: ErrorRateCurve, baseline: ErrorRateCurve, column: str, target_fers: Sequence[float]
) -> Iterator[Row]:
    """Yield the ratio of two curves at each shared level and, for FER, the gain at each target."""
    for level in contender:
        if level in baseline:
            ratio = ratio_columns(contender[level], baseline[level])
            yield {"measure": f"{column}_ratio", "at": level} | ratio
    if column == "fer":
        for target in target_fers:
            gain = gain_columns(contender, baseline, target)  # which uses no unreliable point
            yield {"measure": "gain_db", "at": target, "reliable": True} | gain
