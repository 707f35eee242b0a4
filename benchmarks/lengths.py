"""Time for an edge, a frame and an iteration, and peak memory, from n = 1e3 to 1e6, on one core.

The code is (3,6), at a noise where every frame takes all of its 20 iterations.
"""

import json
import resource
import sys
from typing import Any

from benchmarks.timing import json_from, print_table, use_one_core
from ldpcpipe import make_code, make_ensemble, simulate_curve

IMPLEMENTATIONS = "linked_list", "compressed", "vector"


def measure(n: int, implementation: str) -> dict[str, Any]:
    ensemble = make_ensemble("regular", column_weight=3, row_weight=6)
    code = make_code("configuration", ensemble, n=n)
    frames = max(2 * 10**7 // n, 16) // (1 if implementation == "vector" else 10)
    limits = {
        "max_frames": frames // 16 * 16 or frames,
        "frame_errors": frames,
        "max_iterations": 20,
    }
    (point,) = simulate_curve(
        code, ebn0_db=-1, implementation=implementation, **limits
    ).itertuples()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return {"ns": 1e9 * point.seconds_per_iteration / code.edges, "MB": megabytes}


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(int(sys.argv[1]), sys.argv[2])))
    else:
        use_one_core()
        command = sys.executable, "-m", "benchmarks.lengths"
        for name in IMPLEMENTATIONS:
            json_from(*command, 100_000, name)  # compiling would count towards the peak
        rows = [
            {"n": n}
            | {
                f"{name} {unit}": value
                for name in IMPLEMENTATIONS
                for unit, value in json_from(*command, n, name).items()
            }
            for n in (10**3, 10**4, 10**5, 10**6)
        ]
        print_table(rows)
