"""Plots of curves, their layout in print, and the exports for pgfplots and LaTeX."""

import re
from io import StringIO

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb

from ldpcpipe.figures.chart import Chart
from ldpcpipe.figures.codes.network import plot_network_degrees
from ldpcpipe.figures.error_rates.curves import plot_against_level
from ldpcpipe.figures.error_rates.ratios import plot_ratios
from ldpcpipe.figures.failures.causes import plot_causes
from ldpcpipe.figures.layout import add_captions, legend_labels
from ldpcpipe.figures.pgfplots import export_chart
from ldpcpipe.figures.scatter import plot_scatter
from ldpcpipe.figures.style import Medium, styled
from ldpcpipe.figures.to_chart import chart_panels
from ldpcpipe.study.sections.figures import Figure
from ldpcpipe.tables.files import as_table
from ldpcpipe.tables.latex import tabular
from ldpcpipe.tables.verdicts.differences import ratio_columns
from ldpcpipe.tables.verdicts.error_rate import ErrorRate


def points(ensembles, lengths):
    """Return two points for each ensemble and length, the second of them without errors."""
    rows = [
        {
            "code": f"peg-{e}-n{n}-seed1",
            "ensemble": e,
            "n": n,
            "decoder": "spa",
            "channel": "awgn",
            "sent": n,
            "k": n // 2,
        }
        | dict(zip(("ebn0_db", "fer", "fer_low", "fer_high"), values, strict=True))
        for e in ensembles
        for n in lengths
        for values in [(1, 0.1, 0.08, 0.12), (2, 0, 0, 0.004)]
    ]
    return pd.DataFrame(rows)


def test_a_point_without_errors_is_drawn_as_its_upper_bound():
    (ax,) = plot_against_level(points(["A"], [504]), "fer").axes
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [0.1, np.nan])
    interval, arrow = (bars[2][0].get_segments()[0] for bars in ax.containers)
    np.testing.assert_allclose(interval, [[1, 0.08], [1, 0.12]])
    assert arrow[:, 1].max() == 0.004
    assert ax.get_yscale() == "log"


def test_many_curves_go_into_panels():
    axes = plot_against_level(points("ABCDEFGHI", [504, 1008]), "fer").axes
    assert [ax.get_title() for ax in axes] == ["n = 504, spa"] * 2 + ["n = 1008, spa"] * 2
    assert [ax.get_legend_handles_labels()[1] for ax in axes] == [list("ABCDEFG"), list("HI")] * 2


def test_equal_upper_bounds_do_not_hide_each_other():
    (ax,) = plot_against_level(points("ABC", [504]), "fer").axes
    places = [bars[0].get_xdata()[0] for bars in ax.containers[1::2]]
    assert len(set(places)) == 3
    np.testing.assert_allclose(places, 2, atol=0.03)


def test_thirty_curves_fit_a_column_in_grey():
    with styled(Medium("column", grey=True)):
        figure = plot_against_level(points([f"E{i}" for i in range(30)], [504]), "fer")
        add_captions(figure, None, ())
        figure.draw_without_rendering()
    assert figure.get_figwidth() == 3.5
    assert figure.get_figheight() < 9.5
    lines = [line for ax in figure.axes for line in ax.get_legend_handles_labels()[0]]
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == 30
    assert all(len(set(to_rgb(line.get_color()))) == 1 for line in lines)
    for ax in figure.axes:
        legend = ax.get_legend()
        assert min(text.get_fontsize() for text in legend.get_texts()) >= 8
        assert (
            0 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= 3.5 * figure.dpi
        )
        assert ax.get_window_extent().height > 1.5 * figure.dpi


def test_curves_are_exported_with_their_intervals_and_bounds():
    figure = plot_against_level(points(["A_1"], [504]), "fer")
    data, picture = export_chart("w", Chart("", chart_panels(figure)))
    table = pd.read_csv(StringIO(data), sep=" ").set_index("x")
    name = "peg-A_1-n504-seed1_spa"
    assert table.loc[1].dropna().to_dict() == {name: 0.1, f"{name}_low": 0.08, f"{name}_high": 0.12}
    assert table.loc[2].dropna().to_dict() == {f"{name}_bound": 0.004}
    assert re.findall(r"y=([\w-]+)[],]", picture) == [name, f"{name}_bound"]
    assert r"\addlegendentry{A\_1}" in picture


def test_a_table_in_latex_keeps_text_as_text():
    row = {"code": "a_1 & 5%", "frames": 300_000, "fer": 1.5e-7, "reliable": False}
    lines = tabular("points", as_table("points", [row]).to_pandas()).splitlines()
    assert lines[1] == r"\begin{tabular}{lrrr}"
    assert lines[3] == r"Code & Frames & FER & Reliable \\"
    assert lines[5] == r"a\_1 \& 5\% & $300\,000$ & $1.5 \cdot 10^{-7}$ & False \\"


def test_a_plot_of_causes_says_when_it_leaves_points_out():
    def label(count):
        row = {"code": "c", "decoder": "spa", "channel": "awgn", "reliable": True, "share": 1.0}
        row |= {"kind": "codeword", "size": 4, "unsatisfied": 0}
        causes = pd.DataFrame([row | {"ebn0_db": level} for level in range(count)])
        return plot_causes(causes).axes[0].get_ylabel()

    assert (label(16), label(17)) == ("", "The first 16 of 17 points")


def test_the_power_law_is_drawn_with_the_bins_of_its_fit():
    # Every check has degree 6, so a bin is 5 wide, although 4-cycles make the degrees lower.
    code = {"code": "c", "group": "c", "digest": "d", "n": 30, "mean_degree": 3}
    counts = [("check", 6, 15), ("network", 9, 10), ("network", 13, 10), ("network", 18, 10)]
    degrees = pd.DataFrame(counts, columns=["nodes", "degree", "count"]).assign(code="c")
    (ax,) = plot_network_degrees(pd.DataFrame([code | {"network_exponent": 2}]), degrees).axes
    np.testing.assert_allclose(ax.lines[-1].get_xdata(), [7.5, 12.5, 17.5])


def test_a_scatter_plot_marks_unreliable_estimates_where_it_shows_their_error_rates():
    rows = pd.DataFrame({"apl": [2.1, 2.2], "fer": [1e-9, 3e-9], "girth": 6, "group": "g"})
    rows["reliable"] = [True, False]
    (ax,) = plot_scatter(rows, Figure(kind="scatter", x="apl", y="fer")).axes
    assert legend_labels(ax) == ["g", "unreliable estimate"]
    assert ax.collections[-1].get_offsets().tolist() == [[2.2, 3e-9]]
    (ax,) = plot_scatter(rows, Figure(kind="scatter", x="apl", y="girth")).axes
    assert legend_labels(ax) == ["g"]


def test_a_ratio_of_an_unreliable_estimate_is_marked_and_its_whole_interval_is_in_view():
    def side(fer, reliable):
        return ErrorRate(fer, (0.1 * fer) ** 2, fer**2, graphs=5, frames=1e6, reliable=reliable)

    labels = {"within": "w", "contender": "a", "baseline": "b", "channel": "awgn"}
    rows = [
        labels
        | {"measure": "fer_ratio", "at": at}
        | ratio_columns(side(1e-7, ok), side(1e-9, True))
        for at, ok in [(4, True), (5, False)]
    ]
    comparison = as_table("comparisons", rows).to_pandas()
    assert comparison.verdict.tolist() == ["worse", "undecided"]
    assert tabular("comparisons", comparison).splitlines()[6].endswith(r"undecided & False \\")
    figure = plot_ratios(comparison)
    assert legend_labels(figure.axes[0]) == ["a", "unreliable estimate"]
    (panel,) = chart_panels(figure)
    assert [mark.kind for mark in panel.series[0].marks] == ["point", "unreliable"]
    assert 4 * 100 < comparison.ensemble_high.max() < panel.y_range[1]
