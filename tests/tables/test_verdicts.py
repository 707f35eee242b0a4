"""Verdicts on published values and comparisons, their intervals, and the rows behind them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ldpcpipe import InputError
from ldpcpipe.simulate.results import CodeSizes, Timing
from ldpcpipe.simulate.tally import Tally
from ldpcpipe.study.averaging import mixed_column
from ldpcpipe.study.sections.claims import Comparison, Published
from ldpcpipe.study.single_curve import curve_request
from ldpcpipe.tables.files import _for_spreadsheets, as_table
from ldpcpipe.tables.rows.points import point_row, with_timing
from ldpcpipe.tables.verdicts.comparisons import comparison_rows
from ldpcpipe.tables.verdicts.differences import gain_columns, ratio_columns
from ldpcpipe.tables.verdicts.error_rate import ErrorRate
from ldpcpipe.tables.verdicts.published import published_rows

SETTINGS = curve_request({"ebn0_db": 1}).curve
SIZES = CodeSizes(n=100, k=50, sent=100, edges=300, decoder_bytes={"vector": 0})


def tables(*points):
    """Return a lookup of tables with the given points: (code, Eb/N0, frame errors, frames).

    A code's group is the first letter of its name.
    """
    rows = [
        {"simulation": "w", "code": code, "group": code[0], "decoder": "spa"}
        | point_row(
            SIZES, SETTINGS, level, [Tally(frames, e, 0, 10 * e, 100 * e, 5 * frames, 26 * frames)]
        )
        for code, level, e, frames in points
    ]
    codes = [{"code": code, "m": 50, "n": 100} for code in {point[0] for point in points}]
    return {
        "points": as_table("points", rows).to_pandas(),
        "codes": as_table("codes", codes).to_pandas(),
    }.get


def published_row(quantity, value, *points, **more):
    """Return the row of `published` that tests a value against the points of group a."""
    spec = Published(
        source="s",
        table="points",
        quantity=quantity,
        values=[{"value": value, "group": "a"}],
        **more,
    )
    (row,) = published_rows({"name": spec}, tables(*points), {})
    return row


def test_the_allowed_range_of_gamma_is_not_taken_for_its_interval():
    ensemble = {"ensemble": "e", "gamma": 2.38, "gamma_low": 2.0, "gamma_high": 3.0}
    spec = Published(
        source="s", table="ensembles", quantity="gamma", tolerance=0.02, values=[{"value": 2.35}]
    )
    lookup = {
        "ensembles": as_table("ensembles", [ensemble]).to_pandas(),
        "codes": as_table("codes", []).to_pandas(),
    }
    (row,) = published_rows({"name": spec}, lookup.get, {})
    assert row["verdict"] == "differs"
    assert "measured_low" not in row


@pytest.mark.parametrize(
    ("quantity", "value", "errors", "more", "verdict"),
    [
        ("fer", 0.01, 110, {}, "agrees"),
        ("fer", 0.01, 135, {}, "differs"),
        ("fer", 0.01, 135, {"frame_errors": 100}, "agrees"),
        ("fer", 0.01, 135, {"tolerance": 0.004}, "agrees"),
        ("fer", 1e-4, 2, {}, "undecided"),
        ("fer", 0.01, 0, {"frame_errors": 100}, "differs"),
        ("ber", 0.001, 110, {}, "agrees"),
        ("ber", 0.002, 110, {"frame_errors": 100, "note": "A misprint."}, "differs"),
        ("mean_iterations", 5.03, 0, {"tolerance": 0.04}, "agrees"),
        ("mean_iterations", 5.05, 0, {"tolerance": 0.04}, "undecided"),
        ("mean_iterations", 5.07, 0, {"tolerance": 0.04}, "differs"),
        ("m / n", 0.5, 0, {}, "agrees"),
        ("frames", 10, 0, {"unit": 1000}, "agrees"),
        ("k", 51, 0, {}, "differs"),
        ("k", 50, 0, {"where": {"ebn0_db": 7}}, "undecided"),
        ("fer", 2, 100, {"relative_to": {"group": "b"}}, "agrees"),
    ],
)
def test_verdicts(quantity, value, errors, more, verdict):
    row = published_row(quantity, value, ("a", 1, errors, 10_000), ("b", 1, 50, 10_000), **more)
    assert (row["verdict"], row["published"]) == (verdict, value)


def test_a_few_light_bursts_do_not_make_a_code_better_than_itself():
    """Most failures cost 2 bits, and one in four costs 60."""
    random, frames = np.random.default_rng(1), 10_000

    def measure_ber(errors):
        bursts = random.choice([2, 60], errors, p=[0.75, 0.25]).tolist()
        counts = errors, 0, sum(bursts), sum(burst**2 for burst in bursts), frames, frames
        return ErrorRate.from_points(
            pd.DataFrame([point_row(SIZES, SETTINGS, 1, [Tally(frames, *counts)])]), "ber"
        )

    truth = ErrorRate(4 * 16.5 / frames / SIZES.n, 1e-20, np.nan, 1, 1e12)
    sides = [measure_ber(random.poisson(4)) for _ in range(300)]
    for rows in (
        [ratio_columns(side, truth) for side in sides],
        [ratio_columns(truth, side) for side in sides],
    ):
        assert np.mean([row["low"] <= 1 <= row["high"] for row in rows]) >= 0.95


def mean_fer(errors, frames):
    """Return the mean FER of graphs that have these numbers of frame errors."""
    return ErrorRate.from_points(
        pd.DataFrame({"fer": np.asarray(errors) / frames, "frames": frames}), "fer"
    )


def test_each_interval_of_a_ratio_covers_what_it_is_for():
    random, frames, graphs_hit, ensemble_hit, misused = np.random.default_rng(1), 10**6, 0, 0, 0
    for _ in range(400):
        truth = [mean * random.gamma(10, 0.1, 5) for mean in (4e-4, 2e-4)]
        row = ratio_columns(*(mean_fer(random.binomial(frames, p), frames) for p in truth))
        graphs_hit += row["low"] < truth[0].mean() / truth[1].mean() < row["high"]
        ensemble_hit += row["ensemble_low"] < 2 < row["ensemble_high"]
        misused += row["low"] < 2 < row["high"]
    assert min(graphs_hit, ensemble_hit) > stats.binom.ppf(0.001, 400, 0.95)
    assert max(graphs_hit, ensemble_hit) < 398
    assert misused < 200


def test_the_interval_of_a_gain_covers_the_true_shift():
    random, hits, gains, widths = np.random.default_rng(1), 0, [], []
    for _ in range(400):
        curves = [
            {
                x: mean_fer(random.binomial(10**5, [0.02 * 10 ** -(x + shift)]), 10**5)
                for x in (0, 0.5, 1)
            }
            for shift in (0.2, 0)
        ]
        row = gain_columns(*curves, 0.004)
        hits += row["low"] < 0.2 < row["high"]
        gains.append(row["value"])
        widths.append(row["high"] - row["low"])
    assert hits >= 0.95 * 400
    # Beside the noise, the interval holds what a step of 0.5 dB may hide.
    assert 0 < np.mean(widths) - 2 * 1.96 * np.std(gains) < 0.1
    assert gain_columns(*curves, 1e-6) == {"verdict": "undecided"}


def test_a_comparison_copes_with_points_that_have_no_errors():
    lookup = tables(
        ("a", 1, 100, 1000),
        ("a", 2, 20, 1000),
        ("a", 3, 0, 1000),
        ("b", 1, 50, 1000),
        ("b", 2, 0, 1000),
        ("b", 3, 0, 1000),
    )
    spec = Comparison(simulation="w", baseline="a")
    rows = pd.DataFrame(comparison_rows({"c": spec}, lookup)).query("measure == 'fer_ratio'")
    np.testing.assert_array_equal(rows.value, [0.5, 0, np.nan])
    assert list(rows.verdict) == ["better", "better", "undecided"]


def test_no_text_becomes_a_formula_in_a_csv():
    rows = [{"source": text, "published": -1.0} for text in ("=1+1", " @x", "-2", "a=b", None)]
    frame = _for_spreadsheets(as_table("published", rows))
    assert frame.source.tolist()[:4] == ["'=1+1", "' @x", "'-2", "a=b"]
    assert (frame.published == -1).all()


def test_one_matrix_under_two_names_counts_once():
    lookup = tables(("a", 1, 100, 1000), ("b1", 1, 50, 1000), ("b2", 1, 50, 1000))
    lookup("codes")["digest"] = lookup("codes").code.str[0]
    spec = Comparison(simulation="w", baseline="a")
    assert {row["graphs"] for row in comparison_rows({"c": spec}, lookup)} == {1}


def test_only_graphs_are_averaged():
    graphs = published_row("fer", 0.02, ("a1", 1, 100, 10_000), ("a2", 1, 300, 10_000))
    assert (graphs["measured"], graphs["rows"]) == (0.02, 2)
    levels = ("a", 1, 100, 10_000), ("a", 2, 300, 10_000)
    with pytest.raises(InputError, match=r"published.name: .* differ in ebn0_db \(1.0, 2.0\)"):
        published_row("fer", 0.02, *levels)
    assert published_row("k", 50, *levels)["verdict"] == "agrees"  # one exact value, so no mean


@pytest.mark.parametrize(
    ("changes", "column"),
    [
        ({"code": "g-E-n8-seed2"}, None),
        ({"code": "h-E-n8-seed2", "group": "h"}, None),
        ({"code": "g-E-n8-seed1-ace"}, "code"),
        *(({key: "other"}, key) for key in ("decoder", "n", "count_errors", "construction")),
    ],
)
def test_what_sets_rows_apart(changes, column):
    row = {"code": "g-E-n8-seed1", "group": "g", "ensemble": "E", "construction": "peg", "n": 8}
    assert (mixed_column([row, row | changes]) or [None])[0] == column


def test_a_value_that_repeats_the_study_is_counted_apart_unless_it_differs():
    point = "a", 1, 100, 10_000
    assert published_row("n", 100, point, where={"n": 100})["verdict"] == "given"
    assert published_row("fer", 1, point, relative_to={"group": "a"})["verdict"] == "given"
    for value, verdict in (50, "given"), (51, "differs"):
        spec = Published(source="s", table="codes", quantity="m", values=[{"value": value}])
        (row,) = published_rows({"name": spec}, tables(point), {("codes", "a"): ("n", "m")})
        assert row["verdict"] == verdict


@pytest.mark.parametrize(
    ("errors", "limit"), [((50, 50), "frame_errors"), ((64, 49), "max_frames")]
)
def test_a_point_was_stopped_by_its_errors_only_if_every_shard_was(errors, limit):
    shards = [Tally(500, count, 0, count, count, 500, 500) for count in errors]
    assert point_row(SIZES, replace(SETTINGS, shards=2), 1, shards)["stopped_by"] == limit


def test_a_timed_point_takes_the_median_and_the_spread_of_its_repeats():
    point = point_row(SIZES, SETTINGS, 1, [Tally(1000, 0, 0, 0, 0, 5000, 25_000, seconds=99)])
    row = with_timing(point, Timing(frames=2, iterations=10, seconds=(9, 1, 8, 2, 7, 3, 6, 4, 5)))
    assert [row[f"seconds_per_iteration{end}"] for end in ("_low", "", "_high")] == [0.2, 0.5, 0.8]
    assert row["seconds"] == 2500
