"""A figure of curves as plain values, from which the report and pgfplots draw it again.

`to_chart.py` reads a `Chart` off a matplotlib figure, and `draw.py` saves it as JSON in the study's
work folder, so the names of the fields are part of a stored format. This module must not import
matplotlib, because the report's job imports it.
"""

from dataclasses import dataclass
from typing import Literal

Role = Literal["curve", "band", "guide", "vertical"]  # see `Series`
BAND_OPACITY = 0.18  # chosen for appearance
ML_BOUND_LABEL = "ML lower bound"  # the legend's entry for that line ends with this


@dataclass(frozen=True)
class Mark:
    """One data point of a series, with its 95% interval from `low` to `high` if it has one.

    Its `kind` is one of:

    - `point`: an ordinary value, such as a Monte-Carlo error rate;
    - `estimate`: an importance-sampling estimate;
    - `unreliable`: such an estimate that failed its checks, or a ratio that includes one;
    - `bound`: a point without errors. Its `y` is 0, and only its upper bound `high` says anything.
    """

    x: float
    y: float
    low: float | None = None
    high: float | None = None
    kind: Literal["point", "estimate", "unreliable", "bound"] = "point"
    note: str = ""  # text for the report's tooltip, such as the counts behind the value


@dataclass(frozen=True)
class Series:
    """One line of a panel.

    Its `role` is `curve` for measurements, `band` for measurements whose intervals are drawn as one
    shaded area, `guide` for a line such as a theoretical limit, or `vertical` for a vertical guide
    line at the `x` of its only mark.
    """

    name: str  # identifies this very line
    label: str  # the legend's entry, which graphs that differ only by seed share
    colour: str  # as "#rrggbb"
    marker: str  # in matplotlib's notation, such as "o"
    dashes: str  # in matplotlib's notation, such as "--"
    marks: tuple[Mark, ...]
    role: Role = "curve"

    def band_outline(self) -> list[tuple[float, float | None]]:
        """Return the corners of a band: along the intervals' low ends, and back along the high."""
        lower_edge = [(mark.x, mark.low) for mark in self.marks]
        return lower_edge + [(mark.x, mark.high) for mark in reversed(self.marks)]


@dataclass(frozen=True)
class Panel:
    """One pair of axes with its lines. Only the axis labels may hold TeX, between dollar signs."""

    title: str
    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    logarithmic: bool  # whether the y axis is logarithmic
    series: tuple[Series, ...]


@dataclass(frozen=True)
class Chart:
    """A whole figure. A figure that is not one of curves, such as a Tanner graph, has no panels."""

    title: str = ""
    panels: tuple[Panel, ...] = ()
    notes: tuple[str, ...] = ()  # the source of each curve from elsewhere
    warning: str = ""  # why the figure is empty, if it is
