"""The `network` figure: the distribution of degrees in a code's variable-node network.

That network joins two variable nodes if they share a check node. On logarithmic axes, the figure
shows whether its degrees follow a power law, as those of a scale-free code should.
"""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcpipe.figures.codes.representatives import representative_codes
from ldpcpipe.figures.empty import NothingToDraw
from ldpcpipe.figures.layout import add_legend_below, make_panels
from ldpcpipe.figures.style import BLACK_INDEX, curve_style, set_plain_log_ticks


def plot_network_degrees(codes: pd.DataFrame, degrees: pd.DataFrame) -> Figure:
    """Plot the network's degrees from the `degrees` table, in a panel for each of a few codes.

    Markers show the share of the variable nodes that have exactly each degree. A line shows the
    share that have at least that degree, which is smooth even where the degrees come in clusters.
    """
    check_degrees = degrees[degrees["nodes"] == "check"]
    degrees = degrees[(degrees["nodes"] == "network") & (degrees["degree"] > 0)]
    codes = codes[codes["code"].isin(degrees["code"])]
    if codes.empty:
        raise NothingToDraw("no two variables share a check.")
    codes = representative_codes(codes)
    figure, axes = make_panels(list(codes["code"]))
    for ax, code in zip(axes, codes.itertuples(), strict=True):
        histogram = degrees[degrees["code"] == code.code]
        degree = histogram["degree"]
        share = histogram["count"] / code.n
        colour = curve_style(0)["color"]
        sns.scatterplot(x=degree, y=share, label="exactly", color=colour, s=14, lw=0, ax=ax)
        sns.ecdfplot(
            x=degree,
            weights=share,
            stat="count",
            complementary=True,
            label="at least",
            ax=ax,
            **curve_style(1, marker=""),
        )
        if pd.notna(code.network_exponent):
            bin_width = _bin_width(check_degrees[check_degrees["code"] == code.code])
            _draw_power_law(ax, code.network_exponent, degree, bin_width)
        ax.set(xlabel="Degree in the variable-node network", ylabel="Share of the variables")
        ax.set(xscale="log", xlim=(degree.min() / 1.3, degree.max() * 1.3), yscale="log")
        ax.set_ylim(share.min() / 2, 1.5)
        set_plain_log_ticks(ax.xaxis)
        add_legend_below(ax)
    return figure


def _bin_width(check_degrees: pd.DataFrame) -> float:
    """Return the width of the fit's bins: the mean number of other edges at an edge's check."""
    edges = check_degrees["degree"] * check_degrees["count"]
    return float(edges @ (check_degrees["degree"] - 1) / edges.sum())


def _draw_power_law(ax: Axes, gamma: float, degrees: pd.Series, bin_width: float) -> None:
    """Draw the share of nodes with at least each degree, by the fitted law with exponent `gamma`.

    The law was fitted to binned degrees: bin j has a probability proportional to j^(−gamma), and
    starts at j − 1/2 bin widths.
    """
    first_bin = max(round(degrees.min() / bin_width), 1)
    last_bin = round(degrees.max() / bin_width)
    bins = np.arange(first_bin, last_bin + 1)
    # Relative to the likeliest bin, the powers cannot overflow.
    likeliest_bin = bins[np.argmax(-gamma * bins)]
    tail_sums = np.cumsum((bins / likeliest_bin)[::-1] ** -gamma)[::-1]
    ax.plot(
        (bins - 0.5) * bin_width,
        tail_sums / tail_sums[0],
        label=f"fit, $\\gamma$ = {gamma:.2f}",
        **curve_style(BLACK_INDEX, marker="", linestyle=":"),
    )
