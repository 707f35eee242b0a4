"""The variables that a study punctures or shortens, counted from 0."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldpcpipe.errors import InputError


def positions(given: Any) -> Sequence[int]:
    """From a list, or from {from, to, step} with both ends included."""
    if isinstance(given, Mapping):
        return range(given["from"], given["to"] + 1, given["step"])
    return given or ()


def refuse_positions(n: int, punctured: set[int], shortened: set[int]) -> None:
    for key, positions in ("puncture", punctured), ("shorten", shortened):
        if outside := [position for position in positions if not 0 <= position < n]:
            raise InputError(f"cannot {key} position {max(outside)}: positions are 0..{n - 1}.")
    if both := punctured & shortened:
        raise InputError(f"position {min(both)} cannot be both punctured and shortened.")
    if len(punctured) + len(shortened) == n:
        raise InputError("puncturing and shortening leave nothing to send.")
