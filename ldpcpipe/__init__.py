"""Design, construct, analyse and simulate LDPC codes.

The names below are the public API. Each is imported on first use, so that a study loads without
numpy and numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ldpcpipe.api import (
        analyse,
        decode_llrs,
        make_code,
        make_ensemble,
        simulate_curve,
        threshold,
    )
    from ldpcpipe.code import Code
    from ldpcpipe.encoder import Encoder
    from ldpcpipe.ensemble import Ensemble
    from ldpcpipe.errors import InputError
    from ldpcpipe.formats import read_code, write_code

__all__ = [
    "Code",
    "Encoder",
    "Ensemble",
    "InputError",
    "analyse",
    "decode_llrs",
    "make_code",
    "make_ensemble",
    "read_code",
    "simulate_curve",
    "threshold",
    "write_code",
]

_HOMES = {"Code": "code", "Encoder": "encoder", "Ensemble": "ensemble", "InputError": "errors"}
_HOMES |= {"read_code": "formats", "write_code": "formats"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'ldpcpipe' has no attribute '{name}'")
    return getattr(import_module(f"ldpcpipe.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
