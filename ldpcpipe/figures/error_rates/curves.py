"""The `fer`, `ber` and `iterations` figures: one simulation's curves against the noise level.

`draw.py` calls `plot_against_level` with the simulation's rows of `points`. Graphs that differ only
by their seed are drawn in one style, under one legend entry.
"""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.decode.settings import OSD_RULE
from ldpcpipe.figures.empty import NothingToDraw
from ldpcpipe.figures.error_rates.ml_bound import as_error_rates, draw_ml_bound, ml_bound_points
from ldpcpipe.figures.error_rates.reference_curves import draw_reference_curves
from ldpcpipe.figures.error_rates.reference_lines import draw_reference_lines
from ldpcpipe.figures.error_rates.single_curve import (
    add_estimates_to_legend,
    draw_curve,
    draw_upper_bounds,
    set_error_rate_scale,
)
from ldpcpipe.figures.labels import length_title, level_axis_label, level_column
from ldpcpipe.figures.layout import (
    add_legend_below,
    horizontal_shifts,
    make_panels,
    split_into_panels,
)
from ldpcpipe.figures.style import Style, curve_styles
from ldpcpipe.tables.selection import describe_values, names_without_seed

# For each quantity that can be plotted, its column of `points` and the label of its axis.
QUANTITIES = {
    "ber": ("ber", "Bit error rate"),
    "fer": ("fer", "Frame error rate"),
    "iterations": ("mean_iterations", "Mean iterations"),
}
# With more legend entries than this, each length gets a panel. A heuristic choice.
_MOST_LABELS_OF_MIXED_LENGTHS = 4


def plot_against_level(
    points: pd.DataFrame,
    quantity: str,
    panel_by: str | None = None,
    lines: Sequence[str] = (),
    references: pd.DataFrame | None = None,
    limits: Mapping[str, tuple[float, float]] | None = None,
    ml_bound: bool | None = None,
) -> Figure:
    """Plot one of the `QUANTITIES` against the noise level, with 95% intervals.

    `panel_by` is a column whose values each get a panel (a pair of axes). By default, each length
    gets a panel if the legend would otherwise be long. `lines` names the theoretical lines to add
    (see `reference_lines.py`), and `references` holds the points of curves from elsewhere.
    `limits` may fix the ends of the axes, as `xlim` and `ylim`. `ml_bound` says whether a plot of
    FER shows the ML lower bounds; by default it does for the codes with restarts or OSD.
    """
    column, y_label = QUANTITIES[quantity]
    if quantity == "iterations" and _is_osd(points).all():
        raise NothingToDraw("rule osd passes no messages, and so has no iterations.")
    if points[column].isna().all():  # only the iterations can be missing
        raise NothingToDraw(
            "the decoders return no iterations. Return (decisions, iterations), or set this "
            "figure to false."
        )
    channel = points["channel"].iloc[0]
    points = _with_titles_and_labels(points.assign(x=points[level_column(points)]), panel_by)
    styles = curve_styles(points["label"].unique())
    if quantity == "iterations":  # after the styles, so that the other curves keep their colours
        points = points[~_is_osd(points)]
    bounds = {
        code: ml_bound_points(rows, ml_bound if quantity == "fer" else False)
        for code, rows in points.groupby("code")
    }
    in_view = pd.concat([points, references, *map(as_error_rates, bounds.values())])
    panels = split_into_panels(points)
    figure, axes = make_panels([title for title, _ in panels], sharey=True)
    for ax, (_, panel) in zip(axes, panels, strict=True):
        _draw_measured_curves(ax, panel, column, styles)
        _draw_ml_bounds(ax, panel, bounds, styles)
        if references is not None:
            draw_reference_curves(ax, references, column, panel, points)
        add_estimates_to_legend(ax, panel)
        ax.set_xlabel(level_axis_label(channel, points.iloc[0].get("modulation")))
        if quantity != "iterations":
            set_error_rate_scale(ax, in_view, column)
        ax.set(**limits or {})
        draw_reference_lines(ax, panel, quantity, lines, styles)
        if ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            ax.set_ylabel(y_label)
        add_legend_below(ax)
    if quantity == "iterations":
        axes[0].set_ylim(bottom=0)
    return figure


def _is_osd(points: pd.DataFrame) -> pd.Series:
    """Return whether each point is of `rule: osd`."""
    return points.reindex(columns=["rule"])["rule"] == OSD_RULE


def _draw_ml_bounds(
    ax: Axes, panel: pd.DataFrame, bounds: Mapping[str, pd.DataFrame], styles: Mapping[str, Style]
) -> None:
    """Draw the ML lower bounds of a panel's codes, given each one's points by the code's name.

    If the legend tells the codes apart, a bound takes the name of its code and the colour of that
    code's first curve.
    """
    names_codes = panel["code_label"].nunique() > 1
    count = sum(bounds[code]["ml_bound"].any() for code in panel["code"].unique())
    for first in panel.drop_duplicates("code").itertuples():
        if names_codes:
            colour = styles[first.label]["color"]
            draw_ml_bound(ax, bounds[first.code], first.code, count, first.code_label, colour)
        else:
            draw_ml_bound(ax, bounds[first.code], first.code, count)


def _draw_measured_curves(
    ax: Axes, panel: pd.DataFrame, column: str, styles: Mapping[str, Style]
) -> None:
    """Draw a panel's curves. Those that share a label are thinner, and have one legend entry."""
    shifts = horizontal_shifts(panel["x"], panel["label"].nunique())
    for shift, (label, rows) in zip(shifts, panel.groupby("label", sort=False), strict=True):
        curves = rows.groupby(["code", "decoder"])
        style = styles[label]
        if len(curves) > 1:
            style = style | {"linewidth": 0.7, "markersize": 3}
        for index, ((code, decoder), curve) in enumerate(curves):
            legend_label = label if index == 0 else f"_{label}"  # "_" keeps it out of the legend
            draw_curve(ax, curve, column, legend_label, style, name=f"{code}, {decoder}")
            draw_upper_bounds(ax, curve, column, shift, style)


def _with_titles_and_labels(points: pd.DataFrame, panel_by: str | None) -> pd.DataFrame:
    """Return the points sorted by panel, with their panel's `title` and their curve's `label`.

    A title says what the panel's curves share, and a label what sets a curve apart in its panel.
    The column `code_label` holds the part of the label that names the code.
    """
    seedless = points.assign(code=names_without_seed(points["code"]))
    length_column = None if panel_by else _length_column_for_panels(seedless)
    panel_by = panel_by or length_column
    has_one_decoder = points["decoder"].nunique() == 1

    labels = pd.Series("", points.index)
    code_labels = pd.Series("", points.index)
    titles = pd.Series("", points.index)
    panels = seedless.groupby(panel_by, dropna=False) if panel_by else [(None, seedless)]
    for value, panel in panels:
        shared_words = set.intersection(*(set(code.split("-")) for code in panel["code"]))
        for (code, decoder), rows in panel.groupby(["code", "decoder"]):
            label = _code_label(code, shared_words, rows["ensemble"])
            code_labels[rows.index] = label
            if not has_one_decoder and panel_by != "decoder":
                label += f", {decoder}"
            labels[rows.index] = label
        shared_values = {}
        if panel_by:
            shared_values[panel_by] = length_title(panel) if length_column else value
        if has_one_decoder:
            shared_values["decoder"] = panel["decoder"].iloc[0]
        titles[panel.index] = describe_values(shared_values)
    points = points.assign(label=labels, code_label=code_labels, title=titles)
    return points.sort_values(panel_by, kind="stable") if panel_by else points


def _length_column_for_panels(seedless: pd.DataFrame) -> str | None:
    """Return the column by which to split the points into panels, or None to keep them together.

    The column is `n` (columns of H) or `sent` (transmitted bits), whichever has fewer distinct
    values, and `n` if they have equally many. So either puncturings of one matrix share a panel, or
    codes that transmit equally many bits do. Several lengths are split only if there are more than
    `_MOST_LABELS_OF_MIXED_LENGTHS` labels. A single length always counts as a split, which puts the
    length in the title. `seedless` has code names without their seeds.
    """
    distinct_lengths = seedless.filter(["n", "sent"]).nunique()
    label_count = len(seedless.groupby(["code", "decoder"]))
    if distinct_lengths.min() == 1 or label_count > _MOST_LABELS_OF_MIXED_LENGTHS:
        return distinct_lengths.idxmin()
    return None


def _code_label(code: str, shared_words: set[str], ensembles: pd.Series) -> str:
    """Return the words of a code's name that not all codes of its panel share.

    The words are the parts between hyphens. If all are shared, the label is the code's ensemble, or
    all the words if it has no ensemble.
    """
    all_words = code.split("-")
    distinct_words = [word for word in all_words if word not in shared_words]
    ensemble = ensembles.dropna().head(1).tolist()
    return " ".join(dict.fromkeys(distinct_words or ensemble or all_words))
