"""Frames a second of the whole simulation on one core, beside the yardstick and real peers."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from scipy import sparse

from benchmarks.timing import REFERENCE, json_from, print_table, simulate, use_one_core
from ldpcpipe import read_code

YARDSTICK = REFERENCE.parent / "yardstick" / "lane_decoder.py"
MIN_SUM = ("--rule", "min_sum", "--schedule", "layered", "--scale", "0.75")

Run = dict[str, float]  # frames, seconds and fer


class Case(NamedTuple):
    matrix: str
    ebn0_db: float
    frames: int
    decoder: str = "sum-product"
    options: tuple[str, ...] = ()

    @property
    def path(self) -> Path:
        return REFERENCE / "matrices" / f"{self.matrix}.alist"


CASES = [
    Case("MACKAY_504_1008", 1.5, 15_000),
    Case("MACKAY_504_1008", 2.5, 50_000),
    Case("PEGirReg504x1008", 2.0, 30_000),
    Case("WIMAX_288_576", 2.0, 50_000),
    Case("8000.4000.3.483", 1.6, 3_000),
    Case("MACKAY_504_1008", 2.5, 50_000, "layered min-sum", MIN_SUM),
    Case("MACKAY_504_1008", 2.5, 50_000, "the same, 6 bits", (*MIN_SUM, "--message-bits", "6")),
]


def ours(case: Case) -> Run:
    return simulate(case.path, case.ebn0_db, 2 * case.frames, *case.options)


def yardstick(case: Case) -> Run:
    """Always flooding sum-product."""
    return json_from(sys.executable, "-B", YARDSTICK, case.path, case.ebn0_db, case.frames)


def aff3ct(binary: str, simd: str, case: Case) -> Run:
    """In float32, with its fast noise. It counts errors on the first k bits."""
    code, frames = read_code(case.path), case.frames // 4
    k = code.n - code.m
    decoder = (
        "BP_HORIZONTAL_LAYERED --dec-implem NMS --dec-norm 0.75"
        if case.options
        else "BP_FLOODING --dec-implem SPA"
    )
    options = (
        f"--sim-type BFER -C LDPC -K {k} -N {code.n} --src-type AZCW --enc-type AZCW -t 1 -i 50 "
        f"--dec-type {decoder} --dec-simd {simd} --chn-implem FAST -m {case.ebn0_db} "
        f"-M {case.ebn0_db} -e {frames} -n {frames} --ter-freq 0"
    )
    printed = subprocess.check_output(
        [binary, *options.split(), "--dec-h-path", case.path], text=True
    )
    (line,) = (line for line in printed.splitlines() if line.strip() and line[0] != "#")
    cells = line.replace("|", " ").split()
    frames, megabits_a_second = int(cells[2]), float(cells[7])
    return {
        "frames": frames,
        "fer": float(cells[6]),
        "seconds": frames * k / megabits_a_second / 1e6,
    }


def ldpc(python: str, case: Case) -> Run:
    code = read_code(case.path)
    with tempfile.TemporaryDirectory() as folder:
        sparse.save_npz(f"{folder}/H.npz", sparse.csr_matrix(code.to_dense()))
        script = Path(__file__).with_name("peer_ldpc.py")
        return json_from(
            python, script, f"{folder}/H.npz", case.ebn0_db, case.frames // 25, bool(case.options)
        )


def compare(
    case: Case, peers: dict[str, Callable[[Case], Run]], rounds: int
) -> list[dict[str, Any]]:
    programs = {"ldpcpipe": ours, "yardstick": yardstick} | peers
    if case.options:
        programs.pop("AFF3CT INTRA", None)  # it has no such min-sum
    # Interleaved, so that a slow minute slows all.
    runs = [{name: program(case) for name, program in programs.items()} for _ in range(rounds)]
    speeds = {
        name: median(r[name]["frames"] / r[name]["seconds"] for r in runs) for name in programs
    }
    return [
        {
            "case": f"{case.matrix}, {case.ebn0_db} dB, {case.decoder}",
            "program": name,
            "frames/s": round(speed),
            "ours / it": speeds["ldpcpipe"] / speed,
            "FER": runs[0][name]["fer"],
            "frames": runs[0][name]["frames"],
        }
        for name, speed in speeds.items()
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aff3ct", help="the path of an AFF3CT 3 binary")
    parser.add_argument("--ldpc", help="the path of a Python that has PyPI's ldpc")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    peers: dict[str, Callable[[Case], Run]] = {}
    if given.aff3ct:
        peers |= {f"AFF3CT {s}": partial(aff3ct, given.aff3ct, s) for s in ("INTER", "INTRA")}
    if given.ldpc:
        peers["ldpc"] = partial(ldpc, given.ldpc)
    use_one_core()
    print_table([row for case in CASES for row in compare(case, peers, given.rounds)])
