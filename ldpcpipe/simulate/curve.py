"""A whole curve in this process, with no store: for the command line and for notebooks."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from ldpcpipe.code import Code
from ldpcpipe.simulate.blocks import Limits
from ldpcpipe.simulate.link import Link
from ldpcpipe.simulate.points import levels, point_row, sizes
from ldpcpipe.simulate.tally import Tally


def curve_rows(
    code: Code,
    settings: Mapping[str, Any],
    report: Callable[[float, Tally], None] = lambda level, so_far: None,
) -> Iterator[dict[str, Any]]:
    link = Link(code, settings, settings["threads"])
    limits = Limits(settings["frame_errors"], settings["max_frames"])
    for level in levels(settings):
        tally = link.measure(level, limits, settings["seed"], report=partial(report, level))
        yield point_row(sizes(code), settings, level, tally)
