"""Frames a second of the whole simulation, as a ratio to the yardstick decoder, on one core."""

import sys
from statistics import median
from typing import Any

from benchmarks.timing import LDPCPIPE, REFERENCE, json_from, print_table, use_one_core

YARDSTICK = REFERENCE.parent / "yardstick" / "lane_decoder.py"
ROUNDS = 5
CASES = [
    ("MACKAY_504_1008", 1.5, 20_000),
    ("MACKAY_504_1008", 2.5, 60_000),
    ("PEGirReg504x1008", 2.0, 40_000),
]


def compare(matrix: str, ebn0_db: float, frames: int) -> dict[str, Any]:
    path = REFERENCE / "matrices" / f"{matrix}.alist"
    limits = "--max-frames", frames, "--frame-errors", frames
    ours, theirs = [], []
    for _ in range(ROUNDS):  # interleaved, so that a slow minute slows both
        ours += json_from(LDPCPIPE, "simulate", path, "--ebn0", ebn0_db, *limits, "--json")
        theirs.append(json_from(sys.executable, "-B", YARDSTICK, path, ebn0_db, frames))
    our_time, their_time = (median(run["seconds"] for run in runs) for runs in (ours, theirs))
    return {
        "matrix": matrix,
        "Eb/N0": ebn0_db,
        "frames/s": round(frames / our_time),
        "yardstick": round(frames / their_time),
        "ratio": their_time / our_time,
        "FER": ours[0]["fer"],
        "its FER": theirs[0]["fer"],
    }


if __name__ == "__main__":
    use_one_core()
    print_table([compare(*case) for case in CASES])
