"""Matrix files in and out."""

from pathlib import Path

from ldpcpipe.code import Code
from ldpcpipe.files import read_text, write_text
from ldpcpipe.formats.alist import format_alist, parse_alist
from ldpcpipe.formats.numbers import parse_numbers


def read_code(path: str | Path) -> Code:
    """Read a parity-check matrix from an alist file."""
    return parse_alist(parse_numbers(Path(path), read_text(Path(path))))


def write_code(code: Code, path: str | Path) -> None:
    """Write a parity-check matrix as an alist file."""
    write_text(Path(path), format_alist(code))
