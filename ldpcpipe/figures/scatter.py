"""The `scatter` figure: any column of a table against any other, as the study file asks."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.figures.empty import NothingToDraw
from ldpcpipe.figures.labels import LEVEL_LABELS
from ldpcpipe.figures.layout import (
    add_hollow_marker_to_legend,
    add_legend_below,
    make_panels,
    split_into_panels,
)
from ldpcpipe.figures.style import Style, scatter_style
from ldpcpipe.study.sections.figures import Figure as FigureOptions
from ldpcpipe.tables.selection import describe_values

# The label of any other column is its name in words.
_AXIS_LABELS = {
    "apl": "Average path length (steps)",
    "construction_seconds": "Construction time (s)",
    "convergence_time": "Iterations × mean degree",
    "decoder_bytes": "Messages and links (bytes)",
    "distance_high": "Minimum distance, upper bound",
    "distance_low": "Minimum distance, lower bound",
    "ebn0_db": LEVEL_LABELS["awgn"],
    "fer": "Frame error rate",
    "n": "Block length (bits)",
    "sent": "Block length (bits sent)",
    "seconds_per_iteration": "Time for one iteration of one frame (s)",
}
# Positive values that span more than this factor get a logarithmic axis. A heuristic choice.
_LOG_SCALE_FACTOR = 50
_HOLE_AREA = 0.3  # the white centre of a hollow marker, as a share of the marker's area


def plot_scatter(rows: pd.DataFrame, options: FigureOptions) -> Figure:
    """Plot a marker for each row, at its values of the columns `options.x` and `options.y`.

    The column `options.colour` (by default `group`) picks a marker's style, and `options.panel` its
    panel. If at least half of a panel's rows repeat an x, lines join the means at each x.
    An unreliable importance-sampling estimate has a hollow marker, if an axis shows its FER or BER.
    """
    x, y = str(options.x), str(options.y)
    rows = _rows_with_values(rows, x, y).sort_values(options.panel or x, kind="stable")
    axis_labels = dict(_AXIS_LABELS)
    if "sent" in rows and (rows["sent"] != rows["n"]).any():
        axis_labels["n"] = "Columns of H"  # which is then not the block length
    rows["title"] = _describe_cells(rows, options.panel) if options.panel else ""
    rows["label"] = _describe_cells(rows, options.colour or "group")

    style = scatter_style(sorted(rows["label"].unique()))
    panels = split_into_panels(rows)
    figure, axes = make_panels([title for title, _ in panels])
    for ax, (_, panel) in zip(axes, panels, strict=True):
        data = {"data": panel.sort_values("label"), "x": x, "y": y, "hue": "label", "ax": ax}
        sns.scatterplot(**data, style="label", **style)
        if "reliable" in panel and any(column.startswith(("fer", "ber")) for column in (x, y)):
            _hollow_out(ax, panel[panel["reliable"].eq(False)], x, y, style)
        if panel[x].duplicated().mean() >= 0.5:
            sns.lineplot(**data, palette=style["palette"], errorbar=None, legend=False, lw=0.8)
        for axis, column in ("x", x), ("y", y):
            label = axis_labels.get(column, column.replace("_", " ").capitalize())
            _set_up_axis(ax, axis, label, panel[column])
        add_legend_below(ax)
    return figure


def _hollow_out(ax: Axes, unreliable: pd.DataFrame, x: str, y: str, style: Style) -> None:
    """Give the markers of unreliable estimates a white centre, and explain that in the legend."""
    if unreliable.empty:
        return
    for label, rows in unreliable.groupby("label"):
        marker = style["markers"][label]
        area = _HOLE_AREA * style["s"]
        ax.scatter(rows[x], rows[y], area, "white", marker=marker, linewidth=0, zorder=3)
    add_hollow_marker_to_legend(ax)


def _rows_with_values(rows: pd.DataFrame, x: str, y: str) -> pd.DataFrame:
    """Return the rows that have values in both columns, or raise `NothingToDraw` if none has."""
    for column in x, y:
        if rows[column].isna().all():
            raise NothingToDraw(
                f"no row has a value of {column}. It does not apply, or its analysis is off."
            )
    rows = rows.dropna(subset=[x, y])
    if rows.empty:
        raise NothingToDraw(f"no row has values of both {x} and {y}.")
    return rows


def _describe_cells(rows: pd.DataFrame, column: str) -> list[str]:
    return [describe_values({column: value}) for value in rows[column]]


def _set_up_axis(ax: Axes, axis: str, label: str, values: pd.Series) -> None:
    """Label the axis "x" or "y", and give it a scale and ticks that suit its values."""
    is_logarithmic = 0 < _LOG_SCALE_FACTOR * values.min() < values.max()
    ax.set(**{f"{axis}label": label, f"{axis}scale": "log" if is_logarithmic else "linear"})
    if not is_logarithmic and (values % 1 == 0).all():
        ax.locator_params(axis, integer=True)  # type: ignore[arg-type]
