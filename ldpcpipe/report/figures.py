"""Draws any figure of a study from its tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ldpcpipe.report.curves import plot_curves
from ldpcpipe.study.layout import Layout


def draw_figure(spec: Mapping[str, Any], layout: Layout) -> Figure:
    points = pd.read_parquet(layout.table("points"))
    return plot_curves(points[points["simulation"] == spec["simulation"]], spec["kind"])
