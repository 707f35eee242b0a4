"""A shard: one code, one decoder and one stream of noise, at all the levels of a curve."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ldpcpipe.code import Code
from ldpcpipe.simulate.blocks import Limits
from ldpcpipe.simulate.link import Link
from ldpcpipe.simulate.points import levels, sizes

_log = logging.getLogger(__name__)


def run_shard(code: Code, spec: Mapping[str, Any], store: Path) -> dict[str, Any]:
    """The code's sizes, and a tally for each level, in order."""
    link = Link(code, spec)
    limits = Limits(spec["frame_errors"], spec["max_frames"]).share(spec["shard"], spec["shards"])
    tallies = []
    for level in levels(spec):
        tally = link.measure(level, limits, spec["seed"], spec["shard"], store)
        _log.info("level %g: %d errors in %d frames", level, tally.frame_errors, tally.frames)
        tallies.append(asdict(tally))
    return {"sizes": sizes(code), "tallies": tallies}
