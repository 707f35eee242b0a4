"""Layouts that are a table: H itself, or the shifts of a quasi-cyclic matrix's blocks."""

import logging

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.errors import InputError
from ldpcpipe.formats.numbers import Numbers
from ldpcpipe.limits import refuse_oversized

_log = logging.getLogger(__name__)


def parse_dense(numbers: Numbers) -> Code:
    """Rows of 0 and 1, perhaps under their sizes, or labelled as pandas labels them."""
    head = numbers.values[: numbers.widths[0]]
    if len(head) == 2 and head.max() > 1:
        numbers = numbers.after(1)
        if sorted(head) != sorted(shape := numbers.table().shape):
            cause = f"the header says {head[0]} and {head[1]}, but the table is {shape}."
            raise numbers.error(len(numbers.values), cause)
    elif len(head) > 2 and (np.diff(head) == 1).all():
        numbers = numbers.after(1)
    table = numbers.table()
    labelled = int(len(table) > 2 and (np.diff(table[:, 0]) == 1).all())
    is_entry = np.arange(table.size) % table.shape[1] >= labelled
    numbers.refuse(is_entry & ~np.isin(numbers.values, (0, 1)), "the entry {} is neither 0 nor 1.")
    return Code.from_dense(table[:, labelled:])


def has_qc_header(numbers: Numbers) -> bool:
    """'columns rows Z', or 'rows columns Z', above a table of that width."""
    if len(numbers.widths) < 2 or numbers.widths[0] != 3 or numbers.values[:3].min() < 1:
        return False
    width, sizes = numbers.widths[1], numbers.values[:2]
    return width == sizes.max() and (width > 3 or numbers.values.min() < 0)


def parse_qc(numbers: Numbers, lifting: int | None) -> Code:
    """Shift s puts row r's 1 in column (r + s) mod Z, and a negative entry is the zero block.

    Below a table with a header, a line of 0 and 1 may say which blocks are sent.
    """
    if has_qc_header(numbers):
        rows, z = int(numbers.values[:2].min()), int(numbers.values[2])
        if lifting not in (None, z):
            raise numbers.error(0, f"the header has Z = {z}, but lifting is {lifting}.")
        table = numbers.after(1).table()
        shifts, sent = table[:rows], table[rows:]
        if len(table) not in (rows, rows + 1) or not np.isin(sent, (0, 1)).all():
            cause = f"the header declares {rows} rows, but {len(table)} follow."
            raise numbers.error(len(numbers.values), cause)
    else:
        shifts = numbers.table()
        if lifting is None:
            raise InputError(
                "is a quasi-cyclic table that does not give its block size Z. "
                f"Set lifting; its largest shift is {shifts.max()}."
            )
        z, sent = lifting, shifts[:0]
    block_rows, block_columns = np.nonzero(shifts >= 0)
    m, n = len(shifts) * z, shifts.shape[1] * z
    with numbers.blaming(0):
        refuse_oversized(m, n, len(block_rows) * z)
    if shifts.max() >= z:
        _log.warning("Note: shifts reach %d, and were taken modulo Z = %d.", shifts.max(), z)
    offsets = np.arange(z)[:, None]
    columns = block_columns * z + (offsets + shifts[block_rows, block_columns]) % z
    code = Code.from_edges(m, n, (block_rows * z + offsets).ravel(), columns.ravel())
    return code.adapted(puncture=np.flatnonzero(np.repeat(sent.ravel() == 0, z)))
