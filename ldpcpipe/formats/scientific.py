"""MatrixMarket, MATLAB and NumPy files, through SciPy's and NumPy's readers."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from typing import Any, BinaryIO

import numpy as np
from scipy import io, sparse

from ldpcpipe.code import Code
from ldpcpipe.errors import InputError, suggestion
from ldpcpipe.formats.numbers import LineError
from ldpcpipe.limits import MAX_BYTES, refuse_oversized

BANNER = re.compile(r"^\s*%%?MatrixMarket", re.MULTILINE | re.IGNORECASE)


def parse_matrix_market(text: str) -> Code:
    if not (banner := BANNER.search(text)):
        raise InputError("has no %%MatrixMarket line.")
    kind, _, body = text[banner.end() :].partition("\n")
    # SciPy's reader is strict: it gets real entries, plain spaces, and comments as blank lines.
    body = re.sub(
        r"(?<=\d)\.0*(?=\s)", "", re.sub("[%#].*", "", re.sub("[,;\t]", " ", body + "\n"))
    )
    kind = " ".join(re.findall(r"[a-z-]+", kind.lower())).replace("integer", "real")
    if stray := re.search(r"[^\d .eE+\n-]", body):
        line = text.count("\n", 0, banner.end()) + body.count("\n", 0, stray.start()) + 2
        raise LineError(f"line {line}: {stray[0]!r} is not part of a number.")
    above = "\n" * text.count("\n", 0, banner.end())
    tidy = f"%%MatrixMarket {kind}\n{above}{re.sub(r'(?m)^ +', '', body)}".encode()
    with _reading("MatrixMarket"):
        m, n, entries, *_ = io.mminfo(BytesIO(tidy))
        refuse_oversized(m, n, entries)
        if entries > len(tidy):
            raise InputError(f"the header declares {entries} entries. Is the file cut short?")
        return _from_array(io.mmread(BytesIO(tidy)))


def parse_mat(raw: bytes, variable: str | None) -> Code:
    if raw.startswith(b"MATLAB 7.3"):
        raise InputError("is a MATLAB 7.3 (HDF5) file. Save it again with save(..., '-v7').")
    with _reading("MATLAB"):
        listed = io.whosmat(BytesIO(raw))
        shapes = {
            name: shape for name, shape, kind in listed if kind not in ("char", "cell", "struct")
        }
        name = _chosen(shapes, variable)
        return _from_array(io.loadmat(BytesIO(raw), variable_names=[name])[name])


def parse_numpy(raw: bytes, variable: str | None) -> Code:
    """A .npy file, or a .npz file of SciPy's or of dense arrays."""
    with _reading("NumPy"):
        if not raw.startswith(b"PK"):
            return _from_array(np.load(BytesIO(raw)))
        if sum(member.file_size for member in zipfile.ZipFile(BytesIO(raw)).infolist()) > MAX_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_BYTES:,} bytes.")
        arrays = np.load(BytesIO(raw))
        if "format" in arrays and "shape" in arrays:
            refuse_oversized(*arrays["shape"].tolist())
            return _from_array(sparse.load_npz(BytesIO(raw)))
        return _from_array(arrays[_chosen({name: arrays[name].shape for name in arrays}, variable)])


def write_matrix_market(code: Code, file: BinaryIO) -> None:
    io.mmwrite(file, _as_sparse(code, np.int32), symmetry="general")


def write_mat(code: Code, file: BinaryIO) -> None:
    io.savemat(file, {"H": _as_sparse(code, np.float64)}, do_compression=True)


def write_npz(code: Code, file: BinaryIO) -> None:
    sparse.save_npz(file, _as_sparse(code, np.uint8))


def _as_sparse(code: Code, dtype: Any) -> Any:
    arrays = np.ones(code.edges, dtype), code.graph.check_variables, code.graph.check_start
    return sparse.csr_matrix(arrays, (code.m, code.n), copy=True)


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """On a damaged file these libraries raise errors of a dozen classes."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if line := re.match(r"Line (\d+): (.*)", str(error)):
            raise LineError(f"line {line[1]}: {line[2]}") from None
        raise InputError(f"is damaged or cut short, or is no {kind} file ({error}).") from None


def _chosen(shapes: Mapping[str, tuple[int, ...]], variable: str | None) -> str:
    if variable is None:
        matrices = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
        matrices = matrices or list(shapes)
        if len(matrices) != 1:
            found = ", ".join(f"{name} {shapes[name]}" for name in matrices)
            raise InputError(
                f"holds several matrices: {found}. Set variable." if found else "holds no matrix."
            )
        (variable,) = matrices
    if variable not in shapes:
        raise InputError(f"has no matrix named '{variable}'. {suggestion(variable, shapes)}")
    refuse_oversized(*shapes[variable][:2])
    return variable


def _from_array(matrix: Any) -> Code:
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"holds {matrix.dtype} of shape {matrix.shape}, not a matrix of 0 and 1.")
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # converting trusts the indices
    entries = sparse.coo_array(matrix if sparse.issparse(matrix) else matrix.astype(float))
    if (bad := np.flatnonzero(~np.isin(entries.data, (0, 1)))).size:
        at = f"row {entries.row[bad[0]] + 1}, column {entries.col[bad[0]] + 1}"
        raise InputError(f"{at}: the entry {entries.data[bad[0]]:g} is neither 0 nor 1.")
    ones = entries.data != 0
    return Code.from_edges(matrix.shape[0], matrix.shape[1], entries.row[ones], entries.col[ones])
