"""Builds a code from a construction's name and settings."""

from collections.abc import Callable, Mapping
from typing import Any

from ldpcpipe.code import Code
from ldpcpipe.construct.peg import peg
from ldpcpipe.ensemble import Ensemble
from ldpcpipe.formats import read_code
from ldpcpipe.gf2 import rank

_CONSTRUCTIONS: dict[str, Callable[..., Code]] = {"peg": peg, "file": read_code}


def build(
    construction: str, settings: Mapping[str, Any], ensemble: Ensemble | None
) -> tuple[Code, dict[str, Any]]:
    """The code, and the facts about it that later stages need."""
    code = _CONSTRUCTIONS[construction](**settings, **({"ensemble": ensemble} if ensemble else {}))
    return code, {"rank": rank(code)}
