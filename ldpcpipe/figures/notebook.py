"""The public `plot_curves`, which draws any rows of points as curves on one pair of axes.

It serves notebooks and `ldpcpipe simulate --plot`. A study's figures use `error_rates/curves.py`,
which can rely on the study's columns. Here the rows may come from anywhere, so they are checked,
and the curves are told apart by whichever settings differ.
"""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from ldpcpipe.decode.settings import OSD_RULE
from ldpcpipe.errors import InputError, prefix_errors
from ldpcpipe.figures.error_rates.curves import QUANTITIES
from ldpcpipe.figures.error_rates.ml_bound import as_error_rates, draw_ml_bound, ml_bound_points
from ldpcpipe.figures.error_rates.single_curve import (
    add_estimates_to_legend,
    draw_curve,
    draw_upper_bounds,
    set_error_rate_scale,
)
from ldpcpipe.figures.labels import LEVEL_LABELS, escape_dollars, length_title, level_axis_label
from ldpcpipe.figures.layout import add_legend_below, horizontal_shifts, legend_labels
from ldpcpipe.figures.style import curve_style
from ldpcpipe.study.syntax.section import choose
from ldpcpipe.tables.selection import describe_values

# Columns that name a curve. They go into its label whenever they have values, except that a `label`
# which no other curve has is used alone.
_NAME_COLUMNS = "label", "reference", "code"
# Further columns that may tell curves apart. Each goes into the labels only if it splits curves
# that the columns before it do not.
_SETTING_COLUMNS = (
    "decoder",
    "channel",
    "modulation",
    "sent",
    "n",
    "k",
    "function",
    "rule",
    "schedule",
    "max_iterations",
    "scale",
    "offset",
    "message_bits",
    "posterior_bits",
    "fraction_bits",
    "restarts",
    "osd_rounds",
    "osd_order",
    "recheck_after",
    "decoder_keys",
    "implementation",
    "demapper",
    "interleaver",
    "codewords",
    "count_errors",
    "information",
)
# Curves share an ML lower bound if they name their code, and agree in these columns.
_ML_BOUND_COLUMNS = "code", "channel", "modulation", "sent", "n", "k"
_MOST_CURVES_IN_INNER_LEGEND = 6  # a longer legend would hide data, so it goes below the axes


class _MlBound(NamedTuple):
    """The ML lower bound that some curves share."""

    label: str  # names the code, or else the only curve
    first_curve: int  # the index of the first of those curves
    points: pd.DataFrame


def plot_curves(
    points: pd.DataFrame,
    quantity: str = "fer",
    ax: Axes | None = None,
    ml_bound: bool | None = None,
) -> Axes:
    """Plot FER, BER or mean iterations against the noise level, with 95% intervals.

    Rows form separate curves if they differ in their code or in a setting, such as the decoder, and
    the legend names what differs. A point without errors is drawn as an arrow that hangs from its
    upper bound. An importance-sampling estimate is a star, which is hollow if it is unreliable.

    Parameters
    ----------
    points : pandas.DataFrame
        The result of `simulate_curve`, or rows of a study's ``points`` or ``references`` table.
        The result of `load_results` stands for its ``points``. Other data need a column ``ebn0_db``
        or ``probability`` (but not both), and the quantity's column: ``fer``, ``ber`` or
        ``mean_iterations``. Columns such as ``fer_low`` and ``fer_high`` give the intervals, and a
        column ``label`` names the curves. Rows without a value of the quantity are left out.
    quantity : {"fer", "ber", "iterations"}, default "fer"
        What to plot. Error rates get a logarithmic axis.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. Curves that are already there stay, and the new curves take the next
        colours. By default, pyplot makes a new figure.
    ml_bound : bool, optional
        Whether a plot of FER shows each code's ML lower bound, from the column ``ml_bound``, in a
        band that is its interval. By default it does for the codes that have a decoder with
        restarts or OSD. The curves with one value of ``code`` share a bound. Rows of
        `simulate_curve` name no code, so each of their curves gets a bound unless you fill in that
        column.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the curves. ``ax.figure.savefig(path)`` saves the plot.

    Raises
    ------
    InputError
        If no row has the quantity, if the rows mix Eb/N0 with probabilities, or if two rows at one
        noise level are alike in every setting.

    Examples
    --------
    >>> import pandas as pd
    >>> import ldpcpipe as lp
    >>> from matplotlib.figure import Figure
    >>> mine = pd.DataFrame({"label": "mine", "ebn0_db": [1, 2, 3], "fer": [0.2, 1e-2, 1e-4]})
    >>> ax = lp.plot_curves(mine, ax=Figure().subplots())
    >>> ax.get_ylabel(), ax.get_yscale()
    ('Frame error rate', 'log')

    Add a second curve to the same axes:

    >>> other = mine.assign(label="other", fer=[0.3, 3e-2, 1e-3])
    >>> lp.plot_curves(other, ax=ax).get_legend_handles_labels()[1]
    ['mine', 'other']
    """
    with prefix_errors("quantity"):
        column, y_label = QUANTITIES[choose(quantity, tuple(QUANTITIES))]
    rows = _validate_points(points, column)
    if ml_bound and (column != "fer" or not _has_values(rows, "ml_bound")):
        raise InputError("ml_bound: needs the quantity fer, and rows with a value of ml_bound.")
    curves = _split_into_curves(_with_comparable_limits(rows))
    bounds = _ml_bounds(curves, ml_bound) if column == "fer" else []
    if ax is None:
        ax = _new_axes(len(curves) + len(bounds))
    earlier_curves = len(legend_labels(ax))
    earlier_y_range = ax.get_ylim() if ax.has_data() else ()

    shifts = horizontal_shifts(rows["x"], len(curves))
    for index, (label, curve) in enumerate(curves):
        style = curve_style(earlier_curves + index)
        draw_curve(ax, curve, column, label, style)
        draw_upper_bounds(ax, curve, column, shifts[index], style)
    for bound in bounds:
        colour = None
        if earlier_curves or len(bounds) > 1:
            colour = curve_style(earlier_curves + bound.first_curve)["color"]
        draw_ml_bound(ax, bound.points, bound.label, len(bounds), bound.label, colour)
    add_estimates_to_legend(ax, rows)

    if column != "mean_iterations":
        in_view = pd.concat([rows, *(as_error_rates(bound.points) for bound in bounds)])
        set_error_rate_scale(ax, in_view, column)
        # Keep the earlier curves in view.
        ends = [end for end in (*ax.get_ylim(), *earlier_y_range) if end > 0]
        ax.set_ylim(min(ends), max(ends))
    ax.set(xlabel=_x_label(rows), ylabel=y_label)
    ax.grid(visible=True, color="0.88")
    if earlier_curves + len(curves) + len(bounds) > _MOST_CURVES_IN_INNER_LEGEND:
        add_legend_below(ax)
    elif legend_labels(ax):
        ax.legend(handlelength=3, fontsize="small")
    return ax


def _new_axes(curves: int) -> Axes:
    """Return the axes of a new pyplot figure, with room for the legend of that many curves."""
    from matplotlib import pyplot

    height = 4.2  # inches
    if curves > _MOST_CURVES_IN_INNER_LEGEND:
        height += 0.11 * curves  # a heuristic allowance for the legend below the axes
    _, ax = pyplot.subplots(figsize=(5.6, height), layout="constrained")
    return ax


def _validate_points(points: object, column: str) -> pd.DataFrame:
    """Return the rows that have a value in `column`, or raise `InputError` if they cannot be drawn.

    The result has the noise level as `x`, and has columns for the ends of the interval.
    """
    if isinstance(points, Mapping):  # a study's tables, or a dict of columns
        points = points.get("points", points)
    try:
        rows = pd.DataFrame(points).reset_index(drop=True)
    except (TypeError, ValueError):
        type_name = type(points).__name__
        raise InputError(f"points: must be a DataFrame of points, not {type_name}.") from None
    if not _has_values(rows, column):
        raise InputError(f"points: no row has a value of {column}.")
    rows = rows.dropna(subset=column)
    level_columns = [name for name in ("ebn0_db", "probability") if _has_values(rows, name)]
    if len(level_columns) != 1:
        raise InputError("points: all must have ebn0_db, or all probability. Pick one simulation.")
    interval = rows.reindex(columns=[f"{column}_low", f"{column}_high"]).astype(float)
    return rows.assign(x=rows[level_columns[0]], **interval).astype({"x": float, column: float})


def _has_values(rows: pd.DataFrame, column: str) -> bool:
    return column in rows and bool(rows[column].notna().any())


def _with_comparable_limits(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a `restarts` and an `osd_rounds` for every rule but `osd`.

    The rows of an older release lack them, and would otherwise differ from those of a newer one.
    `rule: osd` takes neither key, so its label should not give them.
    """
    if "rule" not in rows:
        return rows
    limits = rows.reindex(columns=["restarts", "osd_rounds"]).astype(float)
    limits[rows["rule"].notna()] = limits.fillna(0)
    limits[rows["rule"] == OSD_RULE] = float("nan")
    return rows.assign(**limits)


def _ml_bounds(curves: list[tuple[str, pd.DataFrame]], wanted: bool | None) -> list[_MlBound]:
    """Return the ML lower bounds to draw for these labelled curves.

    Curves that do not name their code may be of different codes, and so never share a bound.
    """
    firsts = pd.DataFrame([curve.iloc[0] for _, curve in curves]).reset_index(drop=True)
    codes = firsts.reindex(columns=_ML_BOUND_COLUMNS)
    # A label gives the code's name, and any column in which curves of one name differ.
    differs = (codes.groupby("code").nunique() > 1).any()
    naming_columns = ["code", *differs.index[differs]]
    codes["unnamed_curve"] = codes.index.where(codes["code"].isna(), -1)
    bounds = []
    for _, group in codes.groupby(list(codes), dropna=False, sort=False):
        first = group.index[0]
        points = ml_bound_points(pd.concat([curves[index][1] for index in group.index]), wanted)
        label = curves[first][0]
        if pd.notna(codes.loc[first, "code"]):
            label = escape_dollars(describe_values(codes.loc[first, naming_columns].to_dict()))
        if (points["ml_bound"] > 0).any():
            bounds.append(_MlBound(label, first, points))
    return bounds


def _split_into_curves(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Return the label of each curve, and its rows in the order of their noise levels."""
    columns, curve_numbers = _distinguishing_columns(rows)
    is_repeat = _repeated_points(rows, curve_numbers)
    if is_repeat.any():
        raise InputError(
            f"points: two rows at {rows['x'][is_repeat].iloc[0]:g} are alike in every setting. "
            "Name each curve, as in points.assign(label='mine')."
        )
    return [
        (_curve_label(curve, rows, columns), curve.sort_values("x", kind="stable"))
        for _, curve in rows.groupby(curve_numbers)
    ]


def _distinguishing_columns(rows: pd.DataFrame) -> tuple[list[str], pd.Series]:
    """Return the columns that name the curves or tell them apart, and each row's curve number."""
    columns: list[str] = []
    curve_numbers = pd.Series(0, rows.index)
    for column in (*_NAME_COLUMNS, *_SETTING_COLUMNS, "simulation"):
        if column not in rows:
            continue
        # Simulations whose points do not collide, such as a waterfall and its floor, stay joined.
        if column == "simulation" and not _repeated_points(rows, curve_numbers).any():
            continue
        finer_numbers = rows.groupby([*columns, column], dropna=False, sort=False).ngroup()
        splits_a_curve = finer_numbers.max() > curve_numbers.max()
        if splits_a_curve or (column in _NAME_COLUMNS and _has_values(rows, column)):
            columns.append(column)
            curve_numbers = finer_numbers
    return columns, curve_numbers


def _repeated_points(rows: pd.DataFrame, curve_numbers: pd.Series) -> pd.Series:
    """Return whether each row has the curve, noise level and method of an earlier row."""
    return rows.filter(["x", "method"]).assign(curve=curve_numbers).duplicated()


def _curve_label(curve: pd.DataFrame, all_rows: pd.DataFrame, columns: list[str]) -> str:
    """Return a curve's label: the user's if no other curve has it, else its values in `columns`."""
    first = curve.iloc[0]
    if "label" in columns and (all_rows["label"] == first["label"]).sum() == len(curve):
        label = str(first["label"])
    else:
        settings = {column: first[column] for column in columns}
        # Word the length as in a study's figures, such as "128 bits sent". The last test is false
        # where `sent`, the number of transmitted bits, is NaN.
        if "sent" in settings and "n" in curve and first["sent"] > 0:
            settings["sent"] = length_title(curve)
        label = describe_values(settings)
        if not label and "recheck_after" in settings:  # an empty label would not be listed
            label = "no recheck_after"
    if pd.notna(first.get("source")):
        label += f" [{first['source']}]"
    return escape_dollars(label)


def _x_label(rows: pd.DataFrame) -> str:
    """Return the label of the noise level's axis, as specific as all the rows allow."""
    stated = rows.reindex(columns=["channel", "modulation"])
    channels = stated["channel"].dropna().unique()
    modulations = stated["modulation"].dropna().unique()
    if len(channels) == 1 and channels[0] in LEVEL_LABELS:
        return level_axis_label(channels[0], modulations[0] if len(modulations) == 1 else None)
    return LEVEL_LABELS["awgn"] if _has_values(rows, "ebn0_db") else "Probability"
