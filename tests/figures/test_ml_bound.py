"""The ML lower bound on plots of FER, and the curves of decoders with restarts or OSD."""

import pandas as pd
import pytest
from matplotlib.figure import Figure
from near_ml_points import point, table

from ldpcpipe import plot_curves
from ldpcpipe.errors import InputError
from ldpcpipe.figures.chart import Chart
from ldpcpipe.figures.empty import NothingToDraw
from ldpcpipe.figures.error_rates.curves import plot_against_level
from ldpcpipe.figures.layout import legend_labels
from ldpcpipe.figures.pgfplots import export_chart
from ldpcpipe.figures.to_chart import chart_panels
from ldpcpipe.report.plots import plotly_figure
from ldpcpipe.study.figure_list import figures_of
from ldpcpipe.study.load import load_study

NEW_COLUMNS = "^(ml_|peak_|postprocessed|osd_|restarts|recheck|mean_restarts|mean_osd)"


def bounds_in(figure):
    series = [each for panel in chart_panels(figure) for each in panel.series]
    return [each for each in series if each.label.endswith("ML lower bound")]


def plotted(points, **options):
    return plot_curves(points, ax=Figure().subplots(), **options)


def test_each_level_takes_the_bound_with_the_highest_lower_end():
    points = table(
        *(point("near", 1, 100, ml=90), point("osd", 1, 5, ml=1, frames=50)),
        *(point("near", 2, 20, ml=10), point("osd", 2, 90, ml=15), point("spa", 2, 900, ml=1)),
    )
    for figure in plot_against_level(points, "fer"), plotted(points).figure:
        (bound,) = bounds_in(figure)
        assert [(mark.x, mark.y) for mark in bound.marks] == [(1, 0.009), (2, 0.0015)]
        assert (bound.marks[1].low, bound.marks[1].high) == tuple(
            points.loc[3, ["ml_bound_low", "ml_bound_high"]]
        )


def test_it_is_drawn_by_default_only_for_codes_with_restarts_or_osd():
    plain = point("spa", 1, 100, ml=9, code="plain")
    points = table(plain, point("osd", 1, 100, ml=9))
    for plot in (
        lambda **options: plot_against_level(points, "fer", **options),
        lambda **options: plotted(points, **options).figure,
    ):
        assert [bound.label for bound in bounds_in(plot())] == ["a, ML lower bound"]
        assert len({bound.colour for bound in bounds_in(plot(ml_bound=True))}) == 2
        assert not bounds_in(plot(ml_bound=False))
    assert not bounds_in(plot_against_level(points, "ber"))
    with pytest.raises(InputError, match="ml_bound: needs the quantity fer"):
        plotted(points, quantity="ber", ml_bound=True)


def test_a_level_without_ml_errors_is_a_gap_in_every_export():
    points = table(*(point("near", x, 50, ml) for x, ml in enumerate([9, 5, 0, 1, 0])))
    figure = plot_against_level(points, "fer")
    lines = [(bound.role, [mark.x for mark in bound.marks]) for bound in bounds_in(figure)]
    assert lines == [("band", [0, 1]), ("curve", [3])]
    assert legend_labels(figure.axes[0]).count("ML lower bound") == 1
    assert figure.axes[0].get_ylim()[0] < 1e-4

    (panel,) = chart_panels(figure)
    traces = [trace for trace in plotly_figure(panel)["data"] if trace["name"] == "ML lower bound"]
    assert [trace["x"] for trace in traces] == [[0, 1], [0, 1, 1, 0], [3]]
    data, source = export_chart("f", Chart(panels=(panel,)))
    assert "a_ML_lower_bound_low" in data
    assert (source.count("-- cycle"), source.count("{ML lower bound}")) == (1, 1)
    assert not bounds_in(plot_against_level(table(point("near", 1, 50)), "fer"))


@pytest.mark.parametrize(("codes", "role"), [("abc", "band"), ("abcd", "curve")])
def test_many_bounds_in_a_panel_have_bars_in_place_of_bands(codes, role):
    rows = [point("near", x, 50, ml=9, code=code) for code in codes for x in (1, 2)]
    points = table(*rows, point("near", 1, 50, code="without_ml_errors"))
    for figure in plot_against_level(points, "fer"), plotted(points).figure:
        bounds = bounds_in(figure)
        assert [bound.role for bound in bounds] == [role] * len(codes)
        assert all(mark.low < mark.y < mark.high for bound in bounds for mark in bound.marks)


def test_curves_that_name_no_code_never_share_a_bound():
    points = table(point("near", 1, 50, ml=9), point("near", 1, 90, ml=80))
    ax = plotted(points.assign(code=None, label=["x", "y"]))
    assert legend_labels(ax) == ["x", "y", "x, ML lower bound", "y, ML lower bound"]


def test_one_name_with_two_channels_has_two_bounds():
    points = table(point("near", 1, 50, ml=9), point("near", 1, 90, ml=80, channel="rayleigh"))
    labels = legend_labels(plotted(points))
    assert labels[2:] == ["a, awgn, ML lower bound", "a, rayleigh, ML lower bound"]


def test_curves_that_differ_only_in_the_new_settings_are_told_apart():
    def labels(*rows):
        return legend_labels(plotted(table(*rows).assign(code=None, decoder=None)))

    assert labels(point("spa", 1, 9), point("again", 1, 9), point("osd", 1, 9)) == [
        "sum_product, restarts = 0",
        "sum_product, restarts = 8",
        "osd",
    ]
    assert labels(*(point("osd", 1, 9, osd_order=order) for order in (0, 1))) == [
        "osd_order = 0",
        "osd_order = 1",
    ]
    assert labels(point("again", 1, 9), point("again", 1, 9, recheck_after=5)) == [
        "no recheck_after",
        "recheck_after = 5",
    ]


def test_rows_of_an_older_release_join_the_same_curve():
    old, new = table(point("spa", 1, 90)), table(point("spa", 2, 9))
    old = old.drop(columns=old.filter(regex=NEW_COLUMNS).columns)
    assert legend_labels(plotted(old)) == legend_labels(plotted(pd.concat([old, new]))) == ["a"]


def test_osd_is_left_out_of_the_plot_of_iterations():
    osd = point("osd", 1, 9)
    (ax,) = plot_against_level(table(osd, point("spa", 1, 9)), "iterations").axes
    assert legend_labels(ax) == ["a, spa"]
    with pytest.raises(NothingToDraw, match="rule osd passes no messages"):
        plot_against_level(table(osd), "iterations")


def test_a_study_gets_the_figures_that_fit_its_decoders():
    def figures(decoder, simulation=None, **changes):
        study = {
            "name": "s",
            "codes": {"nr": {"construction": "standard", "standard": "5g_nr", "k": 40, "sent": 80}},
            "decoders": {"d": decoder},
            "simulations": {"w": {"ebn0_db": 1} | (simulation or {})},
            "figures": changes,
        }
        return figures_of(load_study([], study))

    assert "w-iterations" not in figures({"rule": "osd"})
    assert {"w-iterations", "w-d-restarts"} <= figures({"restarts": [0, 8]}).keys()
    with pytest.raises(InputError, match=r"w-ber\.ml_bound: does not apply"):
        figures({}, **{"w-ber": {"ml_bound": True}})
    with pytest.raises(InputError, match=r"w-fer\.ml_bound: is known only for BPSK"):
        figures({}, {"modulation": "qam16", "codewords": "random"}, **{"w-fer": {"ml_bound": True}})
