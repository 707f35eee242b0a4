"""Rows of the `published` table: each published value beside the measured one, with a verdict.

`gather.py` calls `published_rows` with the `published` section of the study. Each value picks rows
of a table, and their mean is the measured value. The verdict is:

- `differs` if the two values are further apart than the tolerance, and sampling noise cannot
  explain that;
- `undecided` if the study has not measured the value, or not precisely enough, or only by an
  unreliable importance-sampling estimate;
- `given` if the values agree only because the study file states the value;
- `agrees` otherwise.

The *tolerance* is an absolute difference in the published unit, set in the study file. A value
outside it that sampling noise can explain is usually `undecided`. The exception is an FER or BER
that is not divided by another: if it does not differ, it agrees when the measurement has at least
`FEWEST_ERRORS` frame errors (or that effective sample size), whatever the tolerance.
"""

from collections.abc import Iterator, Mapping
from statistics import harmonic_mean
from typing import NamedTuple

import numpy as np
import pandas as pd

from ldpcpipe.simulate.intervals import clopper_pearson
from ldpcpipe.study.averaging import SIMULATED_COLUMNS, refuse_mixing
from ldpcpipe.study.columns import POINT_COLUMNS_WITH_INTERVALS, Row
from ldpcpipe.study.sections.claims import Published, Value, Where
from ldpcpipe.tables.selection import (
    TableLookup,
    describe_values,
    independent_points,
    select,
    with_code_columns,
)
from ldpcpipe.tables.verdicts.error_rate import FEWEST_ERRORS

_SIGNIFICANCE = 0.01  # the p-value below which an FER differs; a conventional level
_ROUNDING = 1e-12  # a relative difference that is put down to floating-point arithmetic
_POISSON_TRIALS = 1e12  # so many trials that a binomial interval is that of a Poisson count
# Numeric columns that are always inputs of a study, and never results.
_INPUT_COLUMNS = (
    *("ebn0_db", "probability", "max_iterations", "scale", "offset", "message_bits"),
    *("restarts", "osd_rounds", "osd_order", "recheck_after"),
)

# The quantities that the study file fixes, by ("ensembles" or "codes", the name of one of them).
StatedQuantities = Mapping[tuple[str, str], tuple[str, ...]]


class _Claim(NamedTuple):
    """One published value, with the measured rows that it is tested against."""

    published: Published  # the list that it belongs to
    entry: Value  # its entry in that list
    where: Where  # the values that pick `rows`
    rows: pd.DataFrame
    divisor_rows: pd.DataFrame | None  # the rows that `relative_to` picks, if the list has that key

    @property
    def tolerance(self) -> float:
        """The largest difference that never counts as `differs`: the entry's, or the list's."""
        return self.published.tolerance if self.entry.tolerance is None else self.entry.tolerance

    @property
    def measured(self) -> float:
        """The measured value in the published unit, or NaN if the study has not measured it."""
        mean = _quantity(self.rows, self.published).mean() / self.published.unit
        if self.divisor_rows is not None:
            divisor = _quantity(self.divisor_rows, self.published).mean()
            mean = mean / divisor if divisor else np.nan
        return float(mean)


def published_rows(
    lists: Mapping[str, Published], tables: TableLookup, stated: StatedQuantities
) -> Iterator[Row]:
    """Yield a row for each value of each named list of published values."""
    for name, published in lists.items():
        table = with_code_columns(tables, published.table)
        for entry in published.values:
            where = published.where | entry.where
            rows = _pick_rows(name, published, table, where)
            divisor_rows = None
            if published.relative_to is not None:
                divisor_rows = _pick_rows(name, published, table, where | published.relative_to)
            yield _claim_row(name, _Claim(published, entry, where, rows, divisor_rows), stated)


def _pick_rows(name: str, published: Published, table: pd.DataFrame, where: Where) -> pd.DataFrame:
    """Return the independent rows that match `where` and have a value of the quantity.

    Raises InputError if the rows differ by more than their graph (the seed or file of the matrix),
    so that their mean would have no meaning. Rows that all hold the same value of a quantity that
    is not simulated may differ in anything.
    """
    rows = select(table, where)
    rows = rows[_quantity(rows, published).notna()]
    if (
        SIMULATED_COLUMNS.intersection(published.columns())
        or _quantity(rows, published).nunique() > 1
    ):
        refuse_mixing(rows.to_dict("records"), f"published.{name}")
    return independent_points(rows) if published.table == "points" else rows


def _quantity(rows: pd.DataFrame, published: Published) -> pd.Series:
    """Return each row's value of the published quantity: a column, or a quotient of two."""
    columns = [rows[column].astype(float) for column in published.columns()]
    return columns[0] if len(columns) == 1 else columns[0] / columns[1]


def _claim_row(name: str, claim: _Claim, stated: StatedQuantities) -> Row:
    """Return the row of one published value of the list `name`."""
    published = claim.published
    quantity = published.quantity
    if published.relative_to:
        quantity += f", over that of {describe_values(published.relative_to)}"
    row = {
        "name": name,
        "source": published.source,
        "subject": describe_values(claim.where),
        "quantity": quantity,
        "published": claim.entry.value,
        "tolerance": claim.tolerance,
        "rows": len(claim.rows),
        "note": published.note if claim.entry.note is None else claim.entry.note,
    }
    if np.isnan(claim.measured):
        return row | {"verdict": "undecided", "note": "The study has not measured it."}
    row |= {"measured": claim.measured} | _verdict_columns(claim)
    if row["verdict"] == "agrees" and _repeats_an_input(claim, stated):
        row["verdict"] = "given"
    return row


def _repeats_an_input(claim: _Claim, stated: StatedQuantities) -> bool:
    """Return whether the study states the value itself, so that it could not have differed."""
    if claim.entry.given:
        return True
    if claim.divisor_rows is not None:
        return claim.rows.index.equals(claim.divisor_rows.index)  # a value divided by itself
    quantity = " / ".join(claim.published.columns())
    if quantity in claim.where or quantity in _INPUT_COLUMNS:
        return True
    if claim.published.table == "ensembles":
        subjects = [("ensembles", name) for name in claim.rows["ensemble"]]
    else:
        subjects = [("codes", name) for name in claim.rows["code"]]
    return all(quantity in stated.get(subject, ()) for subject in subjects)


def _verdict_columns(claim: _Claim) -> Row:
    """Return the verdict on a measured value, with its interval and p-value where it has them.

    A value outside the tolerance differs only if the difference is significant. That means:

    - for a Monte-Carlo FER, a p-value below `_SIGNIFICANCE`;
    - for any other FER or BER, that the measured and the published 95% intervals do not overlap;
    - for a quotient by `relative_to`, or another quantity with an interval, that the published
      value lies outside the measured interval widened by the tolerance.

    A quantity without an interval is taken as exact, so the tolerance alone decides.
    """
    quantity = claim.published.quantity
    value = claim.entry.value
    tolerance = claim.tolerance + _ROUNDING * abs(value)
    is_close = abs(claim.measured - value) <= tolerance
    low, high = _measured_interval(claim)
    if np.isnan(low):
        return {"verdict": "agrees" if is_close else "differs"}

    columns: Row = {"measured_low": low, "measured_high": high}
    if not (_is_reliable(claim.rows) and _is_reliable(claim.divisor_rows)):
        return columns | {"verdict": "undecided", "note": "The estimate is unreliable."}

    if quantity in ("fer", "ber") and claim.divisor_rows is None:
        can_agree = claim.rows["effective_samples"].sum() >= FEWEST_ERRORS
        if quantity == "fer" and (claim.rows["method"] == "monte_carlo").all():
            columns["p_value"] = _fer_p_value(claim)
            is_significant = columns["p_value"] < _SIGNIFICANCE
        else:
            published_low, published_high = _published_interval(claim)
            is_significant = published_low > high or published_high < low
    else:
        can_agree = is_close
        is_significant = not low - tolerance <= value <= high + tolerance

    if is_significant and not is_close:
        return columns | {"verdict": "differs"}
    return columns | {"verdict": "agrees" if can_agree else "undecided"}


def _is_reliable(rows: pd.DataFrame | None) -> bool:
    """Return whether the rows, if any, hold no unreliable importance-sampling estimate."""
    return rows is None or "reliable" not in rows or bool(rows["reliable"].all())


def _measured_interval(claim: _Claim) -> tuple[float, float]:
    """Return the 95% interval of the measured value, or two NaNs if the quantity has none.

    For a quotient by `relative_to`, the result spans all quotients of values in the two intervals.
    """
    quantity = claim.published.quantity
    if quantity not in POINT_COLUMNS_WITH_INTERVALS:
        return np.nan, np.nan
    low, high = (end / claim.published.unit for end in _interval_of_mean(claim.rows, quantity))
    if claim.divisor_rows is None or np.isnan(low):
        return low, high
    divisor_low, divisor_high = _interval_of_mean(claim.divisor_rows, quantity)
    return low / divisor_high, (high / divisor_low if divisor_low > 0 else np.inf)


def _interval_of_mean(rows: pd.DataFrame, column: str) -> tuple[float, float]:
    """Return the 95% interval of the mean of independent rows, from the interval of each row.

    The distances to the ends are added in quadrature, on each side separately (Zou & Donner 2008).
    """
    below = np.linalg.norm(rows[f"{column}_low"] - rows[column])
    above = np.linalg.norm(rows[f"{column}_high"] - rows[column])
    mean = rows[column].mean()
    return mean - below / len(rows), mean + above / len(rows)


def _published_interval(claim: _Claim) -> tuple[float, float]:
    """Return a 95% interval for a published error rate, of no width if it has no count of errors.

    The error rate is taken to be as uncertain as a Poisson count of the frame errors behind it.
    """
    value = claim.entry.value
    errors = claim.published.frame_errors
    if not errors:
        return value, value
    factors = np.array(clopper_pearson(errors, _POISSON_TRIALS)) * _POISSON_TRIALS / errors
    return value * factors[0], value * factors[1]


def _fer_p_value(claim: _Claim) -> float:
    """Return the p-value of the hypothesis that a Monte-Carlo FER equals the published FER.

    The test is Fisher's exact test if the published frames are known or follow from the published
    frame errors, which they do not for an FER of 0. Otherwise it is a binomial test, which takes
    the published FER as exact.
    """
    from scipy import stats  # which takes a second to load

    unit = claim.published.unit
    # The frames of a single run whose FER would be as certain as the mean of the rows. For r rows
    # of one FER, that mean's variance is proportional to Σ(1 / frames) / r².
    frames = round(len(claim.rows) * harmonic_mean(claim.rows["frames"].tolist()))
    errors = round(claim.measured * unit * frames)

    published_fer = claim.entry.value * unit
    published_frames = claim.entry.frames
    if not published_frames and published_fer and claim.published.frame_errors:
        published_frames = round(claim.published.frame_errors / published_fer)
    if not published_frames:
        return float(stats.binomtest(errors, frames, published_fer).pvalue)
    published_errors = round(published_fer * published_frames)
    counts = [[errors, frames - errors], [published_errors, published_frames - published_errors]]
    return float(stats.fisher_exact(counts).pvalue)
