"""Layouts that list the ones of H: by row, as Hu's PEG program does, or as coordinates."""

import re

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.errors import InputError
from ldpcpipe.formats.numbers import Numbers
from ldpcpipe.limits import refuse_oversized

_KEY = re.compile(r"^\s*(nc|mc|nnz|puncture|shorten)\b[^:\n]*:(.*)$", re.MULTILINE | re.IGNORECASE)


def parse_rows(numbers: Numbers, guessed: bool) -> Code:
    """A check a line, perhaps under a line with the two sizes.

    A first line that looks like sizes, but not like this file's, shows a cut. Only if the layout
    was given, and not guessed, is it taken for a check.
    """
    if numbers.widths[0] == 2 and np.median(numbers.widths) > 2:
        m, n = sorted(numbers.values[:2].tolist())
        if n == numbers.values.max() and (guessed or m == len(numbers.widths) - 1):
            return _rows(numbers.after(1), m, n)
    return _rows(numbers)


def parse_hu(numbers: Numbers) -> Code:
    """n, m and the largest row weight, on one line or three; then rows, padded with zeros."""
    body = numbers.after(1 if numbers.widths[0] >= 3 else 3)
    n, m = numbers.values[:2].tolist()
    with numbers.blaming(0):
        refuse_oversized(m, n)
    if (body.values == 0).any():
        body.table()
    return _rows(body, m, n, first=1)


def _rows(
    numbers: Numbers, m: int | None = None, n: int | None = None, first: int | None = None
) -> Code:
    """Columns count from 1 and zeros pad, unless the zeros cannot be padding or −1 is."""
    values, lines = numbers.values, numbers.lines
    if m is not None and m != len(numbers.widths):
        cause = f"the header declares {m} checks, but {len(numbers.widths)} lines follow."
        raise numbers.error(len(values), cause)
    if first is None:
        along = lines[1:] == lines[:-1]
        inside = ((values[:-1] == 0) & (values[1:] > 0) & along).any()
        padded = np.ptp(numbers.widths) == 0 and not inside and (np.diff(values)[along] >= 0).any()
        first = int(values.min() > 0 or (values.min() == 0 and padded))
    numbers.refuse(values < first - 1, "{} is no column.")
    used = values >= first
    return _from_pairs(
        numbers, np.flatnonzero(used), lines[used], values[used] - first, len(numbers.widths), n
    )


def parse_coordinates(numbers: Numbers, text: str) -> Code:
    """A row and a column a line, from 0 or 1, perhaps with a value, perhaps under the sizes."""
    header = {key.lower(): value.split() for key, value in _KEY.findall(text)}
    if not all(word.isdecimal() for words in header.values() for word in words):
        raise InputError("the 'key: value' header holds something other than whole numbers.")
    m, n, count = (int(header[key][0]) if header.get(key) else None for key in ("mc", "nc", "nnz"))
    if not header and _starts_with_sizes(numbers):
        m, n, count = [*numbers.values[: numbers.widths[0]].tolist(), None][:3]
        numbers = numbers.after(1)
    table = numbers.table()
    if table.shape[1] not in (2, 3):
        raise numbers.error(0, f"a coordinate is a row and a column, not {table.shape[1]} numbers.")
    if count not in (None, len(table)):
        raise numbers.error(
            table.size, f"the header declares {count} ones, but {len(table)} follow."
        )
    numbers.refuse(numbers.values < 0, "{} is negative.")
    is_value = np.arange(table.size) % table.shape[1] == 2
    numbers.refuse(is_value & (numbers.values > 1), "the entry {} is neither 0 nor 1.")
    first = int(table[:, :2].min() > 0)
    m, n = m or int(table[:, 0].max()) + 1 - first, n or int(table[:, 1].max()) + 1 - first
    ones = np.flatnonzero(table[:, 2:].all(axis=1))
    rows, columns = table[ones, :2].T - first
    code = _from_pairs(numbers, ones * table.shape[1], rows, columns, m, n)
    return code.adapted(*(map(int, header.get(key, ())) for key in ("puncture", "shorten")))


def has_keyed_header(text: str) -> bool:
    return bool(re.search(r"^\s*nc\s*:", text[:10_000], re.MULTILINE | re.IGNORECASE))


def _starts_with_sizes(numbers: Numbers) -> bool:
    if len(numbers.widths) < 3:
        return False
    head, rest = numbers.values[: numbers.widths[0]], numbers.after(1).table()
    if len(head) == 3:
        return rest.shape[1] == 2 or head[2] > 1
    if len(head) != 2 or rest.shape[1] not in (2, 3):
        return False
    # The last entry of H could stand first too, but only in a list that runs backwards.
    sizes = rest[:, :2].max(axis=0) + (rest[:, :2].min() == 0)
    return rest.shape[1] == 3 or ((head == sizes).all() and (rest[0] < rest[-1]).any())


def _from_pairs(
    numbers: Numbers, at: np.ndarray, rows: np.ndarray, columns: np.ndarray, m: int, n: int | None
) -> Code:
    """`at` is each pair's position among the numbers."""
    if not len(at):
        raise numbers.error(0, "the file lists no ones.")
    n = n or int(columns.max()) + 1
    with numbers.blaming(at[columns.argmax()]):
        refuse_oversized(m, n, len(at))
    if (outside := (rows >= m) | (columns >= n)).any():
        raise numbers.error(at[outside.argmax()], f"an entry lies outside the {m} × {n} matrix.")
    order = np.argsort(rows * n + columns, kind="stable")
    if (repeats := order[1:][np.diff((rows * n + columns)[order]) == 0]).size:
        raise numbers.error(at[repeats.min()], "an entry is listed twice.")
    return Code.from_edges(m, n, rows, columns)
