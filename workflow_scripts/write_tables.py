"""Gather all results into the Parquet and CSV tables."""

import json
from typing import TYPE_CHECKING

from ldpcpipe.joblog import job_log
from ldpcpipe.report.tables import write_tables
from ldpcpipe.study.layout import Layout

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake.log[0]):
    write_tables(json.loads(snakemake.params.spec), Layout(snakemake.params.study))
