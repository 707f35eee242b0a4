"""Tells a matrix file's layout from its content.

A file is classed by its look and then read strictly, with no second try as another layout: else a
damaged alist file could pass for a list of rows, and give a wrong code.
"""

import numpy as np

from ldpcpipe.formats import pchk
from ldpcpipe.formats.alist import is_whole_alist
from ldpcpipe.formats.numbers import Numbers
from ldpcpipe.formats.tables import has_qc_header

_SIGNATURES = {pchk.MAGIC: "pchk", b"MATLAB ": "mat", b"PK\3\4": "npz", b"\x93NUMPY": "npz"}


def binary_layout(raw: bytes) -> str | None:
    is_text_about_matlab = raw.startswith(b"MATLAB ") and b"MAT-file" not in raw[:32]
    found = (name for start, name in _SIGNATURES.items() if raw.startswith(start))
    return None if is_text_about_matlab else next(found, None)


def text_layout(numbers: Numbers, lifting: int | None) -> str:
    values, widths = numbers.values, numbers.widths.tolist()
    head, usual = values[: widths[0]], np.bincount(widths).argmax()
    if is_whole_alist(values) and values[:2].max() > 1:
        return "alist"
    if widths[:2] == [2, 2] and (len(widths) <= 2 or max(widths[2:4]) > 2):
        return "alist"
    if lifting or has_qc_header(numbers):
        return "qc"
    if widths[:3] == [1, 1, 1] and values[0] > 1:
        return "hu"
    if values.min() < 0:
        # −1 that only ever ends a line pads lists of rows.
        inside = (values[:-1] < 0) & (values[1:] >= 0) & (np.diff(numbers.lines) == 0)
        return "qc" if inside.any() or np.ptp(numbers.widths) or len(widths) <= usual else "rows"
    if (
        len(head) >= 3
        and head[0] > head[1]
        and not head[3:].any()
        and head[2] >= usual > 2 + (len(head) == 3)
    ):
        return "hu" if len(head) > 3 or head[2] == usual else "rows"
    if values.max() <= 1 or (usual > 3 and _mostly_bits(numbers)):
        return "dense"
    ends = values[np.cumsum(widths) - 1]
    return "coordinates" if usual == 2 or (usual == 3 and np.mean(ends == 1) > 0.5) else "rows"


def _mostly_bits(numbers: Numbers) -> bool:
    """Rows of indices hold one 1 at most, and few hold it."""
    ones = np.bincount(numbers.lines, numbers.values == 1)
    return bool(np.mean(ones > 1) >= 0.5 and np.mean(numbers.values <= 1) > 0.5)
