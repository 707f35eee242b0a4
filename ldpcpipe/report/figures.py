"""Draws any figure of a study from its tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ldpcpipe.report import design_figures
from ldpcpipe.report.curves import plot_curves
from ldpcpipe.study.layout import Layout


def draw_figure(spec: Mapping[str, Any], layout: Layout) -> Figure:
    def table(name: str) -> pd.DataFrame:
        """The rows that the spec picks, by those of its keys that are columns of the table."""
        rows = pd.read_parquet(layout.table(name))
        for column in spec.keys() & {"simulation", "group", "code"} & set(rows):
            rows = rows[rows[column] == spec[column]]
        return rows

    match spec["kind"]:
        case "gamma":
            return design_figures.plot_threshold_against_gamma(table("ensembles"))
        case "thresholds":
            return design_figures.plot_threshold_against_degree(table("ensembles"))
        case "exit":
            return design_figures.plot_exit_chart(table("ensembles"), table("exit"))
        case "evolution":
            return design_figures.plot_evolution(table("ensembles"), table("evolution"))
        case kind:
            return plot_curves(table("points"), kind)
