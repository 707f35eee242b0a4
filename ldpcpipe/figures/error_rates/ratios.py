"""The `ratio` figure: each contender's error rate divided by the baseline's, by noise level.

`draw.py` calls `plot_ratios` with one comparison's rows of the `comparisons` table. A ratio below 1
means that the contender is better.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.figures.chart import Mark
from ldpcpipe.figures.empty import NothingToDraw
from ldpcpipe.figures.labels import LEVEL_LABELS, length_title
from ldpcpipe.figures.layout import (
    add_hollow_marker_to_legend,
    add_legend_below,
    horizontal_shifts,
    make_panels,
    split_into_panels,
)
from ldpcpipe.figures.style import Style, curve_styles, set_plain_log_ticks
from ldpcpipe.figures.to_chart import MeasuredLine
from ldpcpipe.tables.selection import describe_values

# The y axis reaches beyond the ratios by a factor in this range, as far as their intervals need.
# An interval of a few errors can span decades, and is then cut off. Both are heuristic choices.
_LEAST_MARGIN = 2.5
_MOST_MARGIN = 10
_ROOM_BEYOND_INTERVALS = 1.1  # a factor, so that an interval's end does not look cut off
# With more decades than this, the labels 1, 2, 5, 10 and so on would crowd the axis.
_MOST_PLAIN_DECADES = 4


def with_length_titles(comparison: pd.DataFrame, codes: pd.DataFrame) -> pd.DataFrame:
    """Return a comparison's rows with the lengths in `within` worded as in other figures.

    That column gives the panels their titles. For example, "sent = 128" becomes "128 bits sent".
    """
    replacements = {
        describe_values({column: length}): length_title(codes_of_length)
        for column in ("n", "sent")
        for length, codes_of_length in codes.groupby(column)
    }

    def reword(within: str) -> str:
        parts = (replacements.get(part, part) for part in within.split(", "))
        return ", ".join(dict.fromkeys(parts))

    return comparison.assign(within=comparison["within"].map(reword))


def plot_ratios(comparison: pd.DataFrame) -> Figure:
    """Plot a comparison's FER and BER ratios, in a panel for each of the two and each `within`.

    The column `within` names what a contender shares with its baseline, such as the length. Thick
    bars show the sampling noise. Thin bars add the spread between the graphs (matrices of different
    seeds) that were averaged, if there are several. A ratio that includes an unreliable
    importance-sampling estimate has a hollow marker.

    A row has its noise level in `at` and its ratio in `value`. The thick bar is from `low` to
    `high`, and the thin one from `ensemble_low` to `ensemble_high`. Ratios of 0 or infinity, and
    the rows that hold gains in dB, are not drawn.
    """
    rows = _finite_ratios(comparison)
    quantities = rows["measure"].str.removesuffix("_ratio").str.upper()
    rows = rows.assign(title=quantities + ", " + rows["within"], label=rows["contender"])
    styles = curve_styles(sorted(rows["label"].unique()))
    panels = split_into_panels(rows)
    figure, axes = make_panels([title for title, _ in panels], columns=2)
    for ax, (title, panel) in zip(axes, panels, strict=True):
        ax.axhline(1, color="0.3", linewidth=0.8)
        shifts = horizontal_shifts(panel["at"], panel["label"].nunique())
        for shift, (label, curve) in zip(shifts, panel.groupby("label"), strict=True):
            _draw_ratios(ax, curve, shift, label, styles[label], name=f"{label}, {title}")
        first = panel.iloc[0]
        ax.set(
            xlabel=LEVEL_LABELS[first["channel"]],
            ylabel=f"Ratio to {first['baseline']}",
            yscale="log",
        )
        bottom, top = ax.set_ylim(_y_range(panel))
        if top / bottom <= 10**_MOST_PLAIN_DECADES:
            set_plain_log_ticks(ax.yaxis)
        if not panel["reliable"].all():
            add_hollow_marker_to_legend(ax)
        add_legend_below(ax)
    return figure


def _y_range(panel: pd.DataFrame) -> tuple[float, float]:
    """Return the ends of a y axis that holds 1, the ratios and, within limits, their intervals."""
    least = min(panel["value"].min(), 1)
    most = max(panel["value"].max(), 1)
    bottom = panel[["low", "ensemble_low"]].min(axis=None) / _ROOM_BEYOND_INTERVALS
    top = panel[["high", "ensemble_high"]].max(axis=None) * _ROOM_BEYOND_INTERVALS
    return (
        np.clip(bottom, least / _MOST_MARGIN, least / _LEAST_MARGIN),
        np.clip(top, most * _LEAST_MARGIN, most * _MOST_MARGIN),
    )


def _finite_ratios(comparison: pd.DataFrame) -> pd.DataFrame:
    """Return the ratios that a logarithmic axis can show, or raise `NothingToDraw` if none."""
    is_gain = comparison["measure"] == "gain_db"
    if is_gain.all():
        raise NothingToDraw("the curves share no noise level, so there are only gains in dB.")
    rows = comparison[~is_gain & comparison["value"].between(0, np.inf, inclusive="neither")]
    if rows.empty:
        raise NothingToDraw(
            "at no level do both sides have errors to compare. Add a noisier level, or more frames."
        )
    return rows


def _draw_ratios(
    ax: Axes, curve: pd.DataFrame, shift: float, label: str, style: Style, name: str
) -> None:
    """Draw one contender's ratios with both their intervals, moved by `shift` along x."""
    x = curve["at"] + shift
    y = curve["value"]
    marks = _chart_marks(curve)
    ax.add_line(MeasuredLine(x.to_numpy(), y.to_numpy(), name, marks, label=label, **style))
    ax.vlines(x, curve["low"], curve["high"], style["color"], linewidth=2)
    ax.vlines(x, curve["ensemble_low"], curve["ensemble_high"], style["color"], linewidth=0.6)
    is_unreliable = curve["reliable"].eq(False)
    hollow: Style = {"linestyle": "none", "markerfacecolor": "white", "zorder": 3}
    ax.plot(x[is_unreliable], y[is_unreliable], **(style | hollow))


def _chart_marks(curve: pd.DataFrame) -> Iterator[Mark]:
    """Yield each ratio as a chart's `Mark`, with the interval that gave its verdict."""
    for row in curve.to_dict("records"):
        note = row["verdict"]
        if pd.notna(row["ensemble_low"]):
            low, high = row["ensemble_low"], row["ensemble_high"]
            note += "; the interval holds the spread between graphs"
        else:
            low, high = row["low"], row["high"]
        mark = Mark(row["at"], row["value"], low, high if np.isfinite(high) else None, note=note)
        if not row["reliable"]:
            mark = replace(mark, kind="unreliable", note=f"{note}; an estimate is unreliable")
        yield mark
