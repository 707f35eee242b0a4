"""Simulate one shard of one curve, going on from the progress store."""

import json
from typing import TYPE_CHECKING

from ldpcpipe.files import write_json
from ldpcpipe.formats.archive import load_archive
from ldpcpipe.joblog import job_log
from ldpcpipe.simulate.shard import run_shard
from ldpcpipe.study.layout import STORE

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake.log[0]):
    code = load_archive(snakemake.input.code)
    spec = json.loads(snakemake.params.spec)
    write_json(snakemake.output.tallies, run_shard(code, spec, STORE))
