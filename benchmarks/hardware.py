"""The same simulation with AVX2 only, and on two cores."""

from statistics import median
from typing import Any

from benchmarks.speed import CASES, Case
from benchmarks.timing import print_table, simulate

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma,+bmi,+bmi2,+popcnt"}
COUNTS = "frame_errors", "bit_errors", "undetected_errors", "mean_iterations"


def compare(case: Case) -> dict[str, Any]:
    frames = case.frames * (20 if case.options else 8)  # about 5 s on one core
    same: Any = case.path, case.ebn0_db, frames, *case.options
    rounds = [
        (simulate(*same), simulate(*same, env=AVX2), simulate(*same, "--threads", 2))
        for _ in range(5)
    ]
    native, avx2, two = (
        median(run["seconds"] for run in runs) for runs in zip(*rounds, strict=True)
    )
    counts = {tuple(run[name] for name in COUNTS) for runs in rounds for run in runs}
    return {
        "case": f"{case.matrix}, {case.ebn0_db} dB, {case.decoder}",
        "AVX2 / native": native / avx2,
        "two cores / one": native / two,
        "same counts": len(counts) == 1,
    }


if __name__ == "__main__":
    print_table([compare(case) for case in (CASES[1], *CASES[-2:])])
