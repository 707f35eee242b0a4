"""Draws a code's maximum-likelihood (ML) lower bound on a plot of FER, with its 95% interval.

The columns `ml_bound`, `ml_bound_low` and `ml_bound_high` of a point estimate a lower bound on the
FER of any decoder of its code. So a code gets one line, whatever its decoders. They all see the
same noise, and pooling their counts would count frames twice. Instead, each level takes the point
whose bound has the highest lower end.

A level without ML errors is a gap in the line. It gets no arrow, as a FER without errors does,
since an upper limit on a lower bound says nothing about any decoder.
"""

import pandas as pd
from matplotlib.axes import Axes

from ldpcpipe.figures.chart import BAND_OPACITY, ML_BOUND_LABEL, Mark
from ldpcpipe.figures.error_rates.single_curve import draw_error_bars
from ldpcpipe.figures.layout import legend_labels
from ldpcpipe.figures.style import Style
from ldpcpipe.figures.to_chart import MeasuredLine
from ldpcpipe.study.columns import Row
from ldpcpipe.tables.selection import has_postprocessing

_GREY = "0.3"
# No curve has this marker. It is wider than theirs, so that it shows where a decoder meets it.
_STYLE: Style = {"marker": "_", "markersize": 11, "markeredgewidth": 1.2, "linestyle": "--"}
_LINE_WIDTH = 0.9
# More bands than this overlap until none can be told from the others. A heuristic choice.
_MOST_BANDS = 3


def ml_bound_points(code_points: pd.DataFrame, wanted: bool | None) -> pd.DataFrame:
    """Return the point that gives one code's bound at each level `x`, in the order of the levels.

    The result is empty if the bound is not `wanted`, or if the points have none. With None, it is
    wanted if one of the points' decoders has restarts or ordered-statistics decoding.
    """
    if wanted is None:
        wanted = has_postprocessing(code_points).any()
    columns = ["ml_bound", "ml_bound_low", "ml_bound_high"]
    points = code_points.assign(**code_points.reindex(columns=columns).astype(float))
    points = points.dropna(subset=columns) if wanted else points.head(0)
    return points.sort_values(["x", "ml_bound_low"], ascending=[True, False]).drop_duplicates("x")


def as_error_rates(bound_points: pd.DataFrame) -> pd.DataFrame:
    """Return the positive bounds as a column `fer`, for the range of the y axis to hold them."""
    return pd.DataFrame({"fer": bound_points.loc[bound_points["ml_bound"] > 0, "ml_bound"]})


def draw_ml_bound(
    ax: Axes,
    points: pd.DataFrame,
    code: str,
    bounds_in_panel: int,
    label_prefix: str = "",
    colour: str | None = None,
) -> None:
    """Draw the result of `ml_bound_points` as a line in a shaded band, which is its interval.

    In a panel with many bounds, each level gets an error bar in place of the band.

    The legend's entry starts with `label_prefix`, and the line is grey unless it has a `colour`.
    `code` tells the line from others with that entry, in the report and the pgfplots export.
    """
    label = f"{label_prefix}, {ML_BOUND_LABEL}" if label_prefix else ML_BOUND_LABEL
    colour = colour or _GREY
    has_ml_errors = points["ml_bound"] > 0
    # Each stretch between two gaps is a line of its own, so that the report keeps the gaps too.
    for _, stretch in points[has_ml_errors].groupby((~has_ml_errors).cumsum()[has_ml_errors]):
        has_band = len(stretch) > 1 and bounds_in_panel <= _MOST_BANDS
        line = MeasuredLine(
            stretch["x"].to_numpy(),
            stretch["ml_bound"].to_numpy(),
            name=f"{code}, {ML_BOUND_LABEL}",
            marks=map(_chart_mark, stretch.to_dict("records")),
            role="band" if has_band else "curve",
            label=f"_{label}" if label in legend_labels(ax) else label,  # "_" is not listed
            color=colour,
            linewidth=_LINE_WIDTH,
            **_STYLE,
        )
        ax.add_line(line)
        if has_band:
            ends = stretch["ml_bound_low"], stretch["ml_bound_high"]
            ax.fill_between(stretch["x"], *ends, color=colour, alpha=BAND_OPACITY, linewidth=0)
        else:
            draw_error_bars(ax, stretch, "ml_bound", colour)


def _chart_mark(point: Row) -> Mark:
    """Return a bound as the plain values from which the report and pgfplots draw it."""
    note = f"from the ML errors of {point.get('decoder')}"
    ends = point["ml_bound_low"], point["ml_bound_high"]
    return Mark(point["x"], point["ml_bound"], *ends, note=note)
