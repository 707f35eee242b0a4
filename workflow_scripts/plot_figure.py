"""Draw one figure from the tables."""

import json
from typing import TYPE_CHECKING

from ldpcpipe.joblog import job_log
from ldpcpipe.report.figures import draw_figure
from ldpcpipe.report.style import save
from ldpcpipe.study.layout import Layout

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake.log[0]):
    figure = draw_figure(json.loads(snakemake.params.spec), Layout(snakemake.params.study))
    save(figure, snakemake.output)
