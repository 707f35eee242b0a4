"""How a code travels between jobs: its edges and a few facts, quick to load at any length."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.files import replacing


def save_archive(path: str | Path, code: Code, facts: dict[str, Any]) -> None:
    with replacing(Path(path)) as scratch:
        edges = code.edge_checks, code.graph.check_variables
        np.savez(scratch, shape=(code.m, code.n), edges=edges, facts=json.dumps(facts))


def load_archive(path: str | Path) -> tuple[Code, dict[str, Any]]:
    with np.load(path) as saved:
        m, n = saved["shape"].tolist()
        return Code.from_edges(m, n, *saved["edges"]), json.loads(str(saved["facts"]))
