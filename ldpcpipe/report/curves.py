"""Error rates and iterations against the noise level."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from ldpcpipe.report.style import legend_below, look, paged, panels

_LEVELS = {
    "awgn": ("ebn0_db", "$E_b/N_0$ (dB)"),
    "bsc": ("probability", "Crossover probability"),
    "bec": ("probability", "Erasure probability"),
}
_QUANTITIES = {
    "ber": ("ber", "Bit error rate"),
    "fer": ("fer", "Frame error rate"),
    "iterations": ("mean_iterations", "Mean iterations"),
}


def plot_curves(points: pd.DataFrame, kind: str) -> Figure:
    """One simulation's rows of the `points` table, with their 95% intervals."""
    column, axis_label = _QUANTITIES[kind]
    level, level_label = _LEVELS[points["channel"].iloc[0]]
    points = _arranged(points).assign(level=points[level])
    looks = {label: look(index) for index, label in enumerate(points["label"].unique())}
    grouped = paged(points)
    figure, axes = panels([title for title, _ in grouped], sharex=True, sharey=True)
    for ax, (_, panel) in zip(axes, grouped, strict=True):
        for label, curve in panel.groupby("label", sort=False):
            _draw(ax, curve, column, label, looks[label])
        ax.set_xlabel(level_label)
        if kind != "iterations":
            ax.set_yscale("log")
            ax.yaxis.set_major_locator(LogLocator(numticks=14))
        if ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            ax.set_ylabel(axis_label)
        legend_below(ax)
    if kind == "iterations":
        axes[0].set_ylim(bottom=0)
    else:
        # The interval of a point with one error reaches decades below anything measured.
        lowest = points[column].where(points[column] > 0, points[f"{column}_high"]).min()
        axes[0].set_ylim(lowest / 5, min(1.5, 3 * points[f"{column}_high"].max()))
    return figure


def _arranged(points: pd.DataFrame) -> pd.DataFrame:
    """Give each row the title of its panel, and a label that says what sets it apart."""
    by_length = points["n"].nunique() == 1 or len(points.groupby(["code", "decoder"])) > 4
    words = {
        (code, n): [word for word in code.split("-") if not (by_length and word == f"n{n}")]
        for code, n in points[["code", "n"]].drop_duplicates().itertuples(index=False)
    }
    shared = set.intersection(*map(set, words.values()))
    several_decoders = points["decoder"].nunique() > 1
    labels, titles = [], []
    for row in points.itertuples():
        own = words[row.code, row.n]
        label = " ".join(
            [word for word in own if word not in shared or word == row.ensemble] or own
        )
        labels.append(f"{label}, {row.decoder}" if several_decoders else label)
        title = [f"n = {row.n}"] * by_length + [row.decoder] * (not several_decoders)
        titles.append(", ".join(title))
    return points.assign(label=labels, title=titles).sort_values("n", kind="stable")


def _draw(ax: Axes, curve: pd.DataFrame, column: str, label: str, style: dict[str, Any]) -> None:
    x, y, low, high = curve["level"], *(curve[column + end] for end in ("", "_low", "_high"))
    seen = y > 0
    ax.plot(x, y.where(seen), label=label, **style)
    bars = (y - low)[seen], (high - y)[seen]
    ax.errorbar(x[seen], y[seen], bars, fmt="none", color=style["color"], capsize=2, elinewidth=0.8)
    # With no errors there is only an upper bound: an arrow that hangs from it.
    bound = high[~seen]
    ax.errorbar(x[~seen], bound, 0.4 * bound, uplims=True, fmt="_", color=style["color"])
