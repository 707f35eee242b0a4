"""How long a real shard job takes to decode one frame, from Snakemake's start of it to its end."""

import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from statistics import median

from benchmarks.timing import print_table, use_one_core

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
STUDY = """
name: startup
ensembles: {R36: {family: regular, column_weight: 3, row_weight: 6}}
codes: {peg: {construction: peg, ensemble: R36, n: 1008}}
simulations: {w: {ebn0_db: 2, max_frames: 7, shards: 7}}
"""


def job_seconds() -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(STUDY)
        command = [sys.executable, "-m", "snakemake", "--cores", "1", "--snakefile", str(SNAKEFILE)]
        command += ["--configfile", "study.yaml", "--until", "simulate_shard"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        ends = sorted(file.stat().st_mtime for file in Path(folder).glob("results/*/work/shards/*"))
    # One runs at a time, so the gap between two ends is a whole job. The first may compile.
    return [later - earlier for earlier, later in pairwise(ends)]


if __name__ == "__main__":
    use_one_core()
    seconds = job_seconds()
    print_table([{"jobs": len(seconds), "median s": median(seconds), "slowest s": max(seconds)}])
