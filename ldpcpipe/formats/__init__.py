"""Matrix files in and out."""

import logging
import zlib
from pathlib import Path

from ldpcpipe.code import Code
from ldpcpipe.errors import InputError, suggestion
from ldpcpipe.files import decode_text, read_bytes, replacing
from ldpcpipe.formats import alist, detect, lists, pchk, scientific, tables
from ldpcpipe.formats.numbers import LineError, parse_numbers
from ldpcpipe.limits import MAX_BYTES

LAYOUTS = ("alist", "pchk", "hu", "mtx", "mat", "npz", "dense", "rows", "coordinates", "qc")
_WRITERS = {
    "alist": alist.write_alist,
    "mtx": scientific.write_matrix_market,
    "npz": scientific.write_npz,
    "mat": scientific.write_mat,
}
_log = logging.getLogger(__name__)


def read_code(
    path: str | Path,
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
) -> Code:
    """Read a parity-check matrix. Its layout is told from its content, unless `format` names it.

    `lifting` is the block size of a quasi-cyclic table, and `variable` picks among several
    matrices. A matrix with more rows than columns is transposed, unless `transpose` says.
    """
    if format and format.lower() not in LAYOUTS:
        raise InputError(f"format: '{format}' is not a choice here. {suggestion(format, LAYOUTS)}")
    raw = read_bytes(Path(path))
    try:
        code = _parse(_unzipped(raw), format and format.lower(), lifting, variable)
        if transpose or (transpose is None and code.m > code.n):
            if code.punctured:
                raise InputError("has puncturing, so cannot be transposed. Set transpose: false.")
            edges = code.graph.check_variables, code.edge_checks
            code = Code.from_edges(code.n, code.m, *edges, code.facts).with_facts(transposed=True)
    except InputError as error:
        raise InputError(f"{path}{',' if isinstance(error, LineError) else ':'} {error}") from None
    if transpose is None and code.facts.get("transposed"):
        message = "Note: %s has more rows than columns, and was transposed to %d × %d. %s"
        _log.warning(message, path, code.m, code.n, "To keep it as it is, set transpose to false.")
    if code.facts["format"] in ("rows", "coordinates") and not code.variable_degrees.all():
        _log.warning("Warning: some columns of %s have no ones. Is the file cut short?", path)
    return code


def write_code(code: Code, path: str | Path, format: str | None = None) -> None:
    """Write H as alist, mtx, npz or mat; by default, as the path's ending says."""
    format = (format or Path(path).suffix.lstrip(".")).lower()
    if format not in _WRITERS:
        raise InputError(
            f"{path}: cannot write the format '{format}'. Choose from: {', '.join(_WRITERS)}."
        )
    with replacing(Path(path)) as scratch, scratch.open("wb") as file:
        _WRITERS[format](code, file)
    if code.punctured:
        _log.warning(
            "Note: %s holds H alone, not its %d punctured positions.", path, len(code.punctured)
        )


def _unzipped(raw: bytes) -> bytes:
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    stream = zlib.decompressobj(wbits=31)
    try:
        raw = stream.decompress(raw, MAX_BYTES)
    except zlib.error as error:
        raise InputError(f"is a damaged gzip file ({error}).") from None
    if not stream.eof or stream.unused_data.strip(b"\0"):
        raise InputError(
            f"is a gzip file that is cut short, in parts, or over {MAX_BYTES:,} bytes."
        )
    return raw


def _parse(raw: bytes, given: str | None, lifting: int | None, variable: str | None) -> Code:
    layout = given or detect.binary_layout(raw)
    if layout not in ("pchk", "mat", "npz"):
        text = decode_text(raw)
        layout = layout or ("mtx" if scientific.BANNER.search(text[:10_000]) else None)
        if layout != "mtx":
            numbers = parse_numbers(text)
            keyed = lists.has_keyed_header(text)
            layout = layout or ("coordinates" if keyed else detect.text_layout(numbers, lifting))
    if (lifting and layout != "qc") or (variable and layout not in ("mat", "npz")):
        raise InputError(
            f"is read as {layout}, which takes no {'lifting' if lifting else 'variable'}."
        )
    parsers = {
        "alist": lambda: alist.parse_alist(numbers),
        "pchk": lambda: pchk.parse_pchk(raw),
        "hu": lambda: lists.parse_hu(numbers),
        "mtx": lambda: scientific.parse_matrix_market(text),
        "mat": lambda: scientific.parse_mat(raw, variable),
        "npz": lambda: scientific.parse_numpy(raw, variable),
        "dense": lambda: tables.parse_dense(numbers),
        "rows": lambda: lists.parse_rows(numbers, guessed=not given),
        "coordinates": lambda: lists.parse_coordinates(numbers, text),
        "qc": lambda: tables.parse_qc(numbers, lifting),
    }
    try:
        return parsers[str(layout)]().with_facts(format=layout)
    except InputError as error:
        guessed = not given and layout not in ("pchk", "mat", "npz", "mtx")
        raise type(error)(
            f"{error} (Read as {layout}; if it is not, set format.)" if guessed else error
        ) from None
