"""Arranges a figure: its grid of panels, its legends, its title and its footnotes.

A *panel* is one pair of axes. Most plotting functions give each row of their table a `title`, which
names its panel, and a `label`, which names its curve in the legend. They then call
`split_into_panels` and `make_panels`.
Sizes are in inches unless stated, and all but the widths for print are heuristic choices.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.figures.style import COLOURS, current_medium, ring_style

_PRINT_WIDTHS = {"column": 3.5, "page": 7.16}  # those of IEEE's journals
_SCREEN_PANEL_WIDTH = 3.7
_SCREEN_MARGIN = 0.9
_PRINT_HEIGHT_FACTOR = 0.72  # a panel's height in print, divided by its height on a screen
_FULL_PAGE_HEIGHT_FACTOR = 1.5  # a further factor for a panel that is as wide as a page
_MOST_LABELS_IN_PRINT = 10  # in one panel, so that thirty curves fit on a page

_TITLE_CHARACTERS = 44  # on one line of a panel's title
_LEGEND_CHARACTERS = 50  # across a legend
_LEGEND_HANDLE_CHARACTERS = 7  # the room for an entry's sample line and its spacing
_MOST_LEGEND_COLUMNS = 4
_FREE_LEGEND_LINES = 3  # the lines of a legend for which a panel's height already allows

_POINTS_PER_INCH = 72
_CHARACTERS_PER_INCH = 120  # for a font of 1 point, whose characters are about 0.6 points wide
_LINE_SPACING = 1.4  # the height of a line of text, divided by its font size
_CURVE_SHIFT = 0.02  # between neighbouring curves, as a share of the range of x


def split_into_panels(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Return the title and the rows of each panel, from the columns `title` and `label`.

    A title that has more labels than there are colours gets several panels. In print, a few more
    labels share a panel.
    """
    most_labels = _MOST_LABELS_IN_PRINT if current_medium().width else len(COLOURS)
    label_index = rows.groupby("title")["label"].transform(lambda labels: labels.factorize()[0])
    panels = rows.groupby(["title", label_index // most_labels], sort=False)
    return [(title, panel) for (title, _), panel in panels]


def make_panels(
    titles: Sequence[str], height: float = 4.0, columns: int = 3, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """Return a new figure with a grid of titled panels, and the axes of those panels.

    `height` is that of one panel on a screen, and `columns` the most panels side by side. Exactly
    four panels stand two by two. In print, a page has at most two side by side, and a column one.
    `sharing`, such as `sharey=True`, goes to `Figure.subplots`.
    """
    columns = 2 if len(titles) == 4 else min(len(titles), columns)  # four make a square
    if print_width := current_medium().width:
        columns = 1 if print_width == "column" else min(columns, 2)
        width = _PRINT_WIDTHS[print_width]
        height *= _PRINT_HEIGHT_FACTOR
        if print_width == "page" and columns == 1:
            height *= _FULL_PAGE_HEIGHT_FACTOR
    else:
        width = _SCREEN_MARGIN + _SCREEN_PANEL_WIDTH * columns
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(width, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in axes[len(titles) :]:
        spare.remove()
    for ax, title in zip(axes, titles, strict=False):
        ax.set_title(textwrap.fill(title, _TITLE_CHARACTERS))
        ax.tick_params(labelbottom=True)  # a shared x axis would label only the last row
    return figure, axes[: len(titles)]


def make_first_panels(
    titles: Sequence[str], most: int, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Call `make_panels` for the first `most` titles, and add a heading if that leaves some out."""
    figure, axes = make_panels(titles[:most], **options)
    if len(titles) > most:
        figure.suptitle(f"The first {most} of {len(titles)} panels")
    return figure, axes


def add_captions(figure: Figure, title: str | None, notes: Sequence[str]) -> None:
    """Add a title above the figure and notes below it.

    The figure grows by their height and by that of long legends, so that the axes keep their size.
    """
    font_size = rcParams["font.size"]
    characters = int(_CHARACTERS_PER_INCH * figure.get_figwidth() / font_size)
    # A title is set larger than ordinary text, and the notes smaller.
    title_lines = textwrap.wrap(title or "", int(0.85 * characters))
    note_lines = [line for note in notes for line in textwrap.wrap(note, int(1.1 * characters))]
    if title_lines:
        figure.suptitle("\n".join(title_lines), parse_math=False)
    if note_lines:
        text = "\n".join(note_lines)
        figure.supxlabel(text, x=0.01, ha="left", size=0.88 * font_size, parse_math=False)
    lines = len(title_lines) + len(note_lines) + _extra_legend_lines(figure)
    extra_height = _LINE_SPACING * lines * font_size / _POINTS_PER_INCH
    figure.set_figheight(figure.get_figheight() + extra_height)


def _extra_legend_lines(figure: Figure) -> int:
    """Return the lines by which legends overrun their room, summed over the rows of panels."""
    extra_by_row: dict[object, int] = {}
    for ax in figure.axes:
        labels = legend_labels(ax)
        lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / _legend_columns(labels))
        row = ax.get_subplotspec().rowspan  # type: ignore[union-attr]
        extra_by_row[row] = max(extra_by_row.get(row, 0), lines - _FREE_LEGEND_LINES)
    return sum(extra_by_row.values())


def horizontal_shifts(x: pd.Series, curves: int) -> list[float]:
    """Return a small shift along x for each curve, to part marks that would coincide.

    The shifts are centred on 0, and are all 0 if `x` has a single value.
    """
    step = _CURVE_SHIFT * (x.max() - x.min())
    return [step * (index - (curves - 1) / 2) for index in range(curves)]


def legend_labels(ax: Axes) -> list[str]:
    """Return the labels of a panel's legend. Matplotlib omits labels that start with "_"."""
    return ax.get_legend_handles_labels()[1]  # of the pair (handles, labels)


def add_hollow_marker_to_legend(ax: Axes) -> None:
    """Add the legend's entry which says that a hollow marker is an unreliable estimate."""
    ax.plot([], [], label="unreliable estimate", **ring_style("0.3", size=5))


def add_legend_below(ax: Axes) -> None:
    """Put a panel's legend below its axes, where it can hide no data."""
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4,
        ncols=_legend_columns(legend_labels(ax)),
        frameon=False,
        handlelength=3,
        columnspacing=1.2,
    )


def _legend_columns(labels: Sequence[str]) -> int:
    """Return how many columns of these labels fit under a panel."""
    longest = max((len(line) for label in labels for line in label.split("\n")), default=0)
    fitting = _LEGEND_CHARACTERS // (longest + _LEGEND_HANDLE_CHARACTERS)
    return max(1, min(_MOST_LEGEND_COLUMNS, fitting))
