"""The progress store: every frame counted once stays counted.

Snakemake deletes a job's outputs before it reruns it, so progress lives here. One JSON file
holds one stream at one noise level, and is named by a hash of all that decides its frames.
"""

import json
import logging
from collections.abc import Mapping, Set
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from filelock import FileLock

from ldpcpipe.code import Code
from ldpcpipe.errors import InputError
from ldpcpipe.files import write_json
from ldpcpipe.identity import STAGE_VERSIONS, digest
from ldpcpipe.simulate.blocks import Marks
from ldpcpipe.simulate.tally import Tally

FORMAT_VERSION = 1

_COLUMNS = [column.name for column in fields(Tally)]
_log = logging.getLogger(__name__)


def identity(
    code: Code, settings: Mapping[str, Any], level: float, seed: int, shard: int
) -> dict[str, Any]:
    """All that decides a stream's frames: no names, and no stopping limits."""
    return {
        "matrix": code.digest,
        "k": code.facts["k"],
        **{key: settings[key] for key in ("channel", "decoder", "codewords", "count_errors")},
        "level": float(level),
        "seed": seed,
        "shard": shard,
        "version": STAGE_VERSIONS["simulate"],
    }


class Record:
    """The store's file for one identity."""

    def __init__(self, store: Path, identity: Mapping[str, Any]) -> None:
        self.identity = identity
        name = digest(identity)
        self.path = store / name[:2] / f"{name[2:32]}.json"

    def load(self) -> dict[int, Tally]:
        with self._lock():
            return self._read()

    def peek(self) -> dict[int, Tally]:
        """As `load`, but it writes nothing, not even a lock."""
        return self._parse() or {}

    def save(self, marks: Marks, drop: Set[int] = frozenset()) -> None:
        """Add marks, and drop some that later ones contain. Other processes' marks are kept."""
        with self._lock():
            merged = {**marks, **self._read()}
            rows = [astuple(merged[frames]) for frames in sorted(merged.keys() - drop)]
            content = {"identity": self.identity, "columns": _COLUMNS, "marks": rows}
            envelope = {"format_version": FORMAT_VERSION, "checksum": digest(content)}
            write_json(self.path, envelope | content)

    def _lock(self) -> FileLock:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        return FileLock(self.path.with_name("lock"))

    def _read(self) -> dict[int, Tally]:
        if (marks := self._parse()) is None:
            aside = self.path.replace(self.path.with_suffix(".damaged"))
            _log.warning("Warning: set aside %s. Its frames will be simulated again.", aside)
        return marks or {}

    def _parse(self) -> dict[int, Tally] | None:
        """None if the file is damaged."""
        try:
            content = json.loads(self.path.read_bytes())
            newer = content.pop("format_version") > FORMAT_VERSION
            whole = newer or content.pop("checksum") == digest(content)
        except FileNotFoundError:
            return {}
        except (ValueError, KeyError, TypeError, AttributeError):
            newer = whole = False
        if newer:
            raise InputError(f"{self.path}: was written by a newer ldpcpipe. Upgrade this one.")
        if not whole:
            return None
        rows = (dict(zip(content["columns"], row, strict=True)) for row in content["marks"])
        return {row["frames"]: Tally(**row) for row in rows}
