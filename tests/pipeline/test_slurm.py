import subprocess
import sys

import pandas as pd
import psutil
import pytest
from studies import NO_FIGURES, ROOT, Folder, kill, wait_until

STUDY = {
    "name": "cluster",
    "ensembles": {"E": {"family": "regular", "column_weight": 3, "row_weight": 6}},
    "codes": {"peg": {"construction": "peg", "ensemble": "E", "n": 504}},
    "simulations": {
        "w": {"ebn0_db": [1, 3], "frame_errors": 5000, "max_frames": 3_000_000, "shards": 2},
        "timed": {"ebn0_db": 2, "max_frames": 100, "exclusive": True},
    },
}


def jobs(states):
    """The comment of each job, by its id."""
    listing = ["squeue", "--me", "--noheader", f"--states={states}", "--format=%i %k"]
    return dict(line.split() for line in subprocess.check_output(listing, text=True).splitlines())


@pytest.mark.slurm
def test_slurm_gives_the_local_counts_though_a_running_shard_is_cancelled(tmp_path):
    local, cluster = Folder(tmp_path / "local", STUDY), Folder(tmp_path / "cluster", STUDY)
    local.run(*NO_FIGURES)
    earlier, log = jobs("all"), tmp_path / "log"
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    command += ["--profile", ROOT / "config" / "profiles" / "slurm", "--slurm-no-account"]
    command += [
        "--slurm-status-command",
        "squeue",
        "--slurm-init-seconds-before-status-checks",
        "2",
    ]
    command += ["--seconds-between-status-checks", "2", "--retries", "1", *NO_FIGURES]
    with log.open("w") as output:
        run = psutil.Popen(command, cwd=cluster.path, stdout=output, stderr=output)
    try:
        wait_until(lambda: any('"level": 3.0' in text for text in cluster.store().values()), run)
        saved = cluster.store()
        shards = [
            job for job, rule in jobs("running").items() if "shard" in rule and job not in earlier
        ]
        subprocess.run(["scancel", shards[0]], check=True)
        assert run.wait(900) == 0, log.read_text()
    finally:
        if run.poll() is None:
            kill(run)
    assert shards[0] in jobs("cancelled")
    assert "Trying to restart job" in log.read_text()
    pd.testing.assert_frame_equal(cluster.counts(), local.counts())
    for file, text in saved.items():  # the first marks, with their times, were not made anew
        assert text.partition('"marks"')[2][:200] in file.read_text()
