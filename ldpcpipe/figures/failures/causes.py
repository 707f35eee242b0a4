"""The `causes` figure: the share of a point's failures that each class of set causes.

A failure is classified by the set of wrong variable nodes on which the decoder ends, or around
which it oscillates. A set's class is (a,b), where a is its number of variable nodes and b its
number of unsatisfied check nodes.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.figures.labels import level_texts
from ldpcpipe.figures.layout import add_legend_below, make_first_panels
from ldpcpipe.figures.style import BLACK_INDEX, curve_style
from ldpcpipe.tables.selection import names_without_seed

# One hatch for each class that a panel names. The smaller classes are drawn together.
_HATCHES = ("", "///", "...", "xxx", "\\\\\\", "+++")
_MOST_CLASSES = len(_HATCHES)
# Heuristic limits on the figure's size.
_MOST_BARS = 16
_MOST_PANELS = 9


def class_names(rows: pd.DataFrame) -> pd.Series:
    """Return the name of the class of each row of `causes` or `failures`.

    A wrong codeword is named by its weight. Any other set is named "(a,b)", whether the decoder was
    trapped on it or oscillated around it. A failure that lies on no small set is "no structure".
    """
    names = []
    for kind, size, unsatisfied in rows[["kind", "size", "unsatisfied"]].itertuples(index=False):
        if pd.isna(size):
            names.append("no structure")
        elif kind == "codeword":
            names.append(f"weight {size:g}")
        else:
            names.append(f"({size:g},{unsatisfied:g})")
    return pd.Series(names, rows.index)


def plot_causes(causes: pd.DataFrame) -> Figure:
    """Plot rows of the `causes` table, with a stacked bar for each point.

    Each code and decoder gets a panel, which graphs that differ only by seed share. Each panel
    names its largest classes, so a colour may mean another class in the next panel. Only the first
    `_MOST_PANELS` panels are drawn, and in each only the first `_MOST_BARS` points.
    """
    titles = names_without_seed(causes["code"])
    if causes["decoder"].nunique() > 1:
        titles = titles + ", " + causes["decoder"]
    bar_labels = level_texts(causes) + np.where(causes["reliable"], "", " (unreliable)")
    # Column 0 of the extract is the pattern's only group.
    seeds = causes["code"].str.extract(r"-(seed\d+)")[0].fillna("")
    if seeds.nunique() > 1:
        bar_labels = seeds + ", " + bar_labels
    rows = causes.assign(title=titles, bar=bar_labels, name=class_names(causes))

    panels = list(rows.groupby("title", sort=False))
    figure, axes = make_first_panels([title for title, _ in panels], _MOST_PANELS, height=3.2)
    for ax, (_, panel) in zip(axes, panels, strict=False):
        shares = panel.pivot_table(
            values="share", index="bar", columns="name", aggfunc="sum", fill_value=0, sort=False
        )
        _draw_stacked_bars(ax, shares.head(_MOST_BARS))
        if len(shares) > _MOST_BARS:
            ax.set_ylabel(f"The first {_MOST_BARS} of {len(shares)} points")
    return figure


def _draw_stacked_bars(ax: Axes, shares: pd.DataFrame) -> None:
    """Draw a bar for each row of `shares`, whose columns are the classes, from the top down."""
    left = np.zeros(len(shares))
    for index, name in enumerate(shares.sum().nlargest(_MOST_CLASSES).index):
        # Black is skipped, since a hatch would not show on it.
        colour = curve_style(index if index < BLACK_INDEX else index + 1)["color"]
        ax.barh(
            shares.index, shares[name], left=left, label=name, color=colour, hatch=_HATCHES[index]
        )
        left += shares[name].to_numpy()
    if len(shares.columns) > _MOST_CLASSES:
        ax.barh(shares.index, 1 - left, left=left, label="other classes", color="0.85")
    ax.set(xlim=(0, 1), xlabel="Share of the failures", ylim=(len(shares) - 0.4, -0.6))
    ax.grid(visible=False)
    add_legend_below(ax)
