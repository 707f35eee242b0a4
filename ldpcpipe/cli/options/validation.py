"""Checks a command's options with the models that check a study's keys.

Most options are a study's keys under another spelling, so they obey the same rules. Only the error
messages must change, to name the option that the user typed.
"""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ldpcpipe.errors import InputError

if TYPE_CHECKING:
    from ldpcpipe.study.load import Model

# The options whose names are not simply their keys with hyphens for underscores.
_OPTION_OF_KEY = {"ebn0_db": "ebn0", "channels": "channel"}


@contextmanager
def keys_as_options(keys: Container[str]) -> Iterator[None]:
    """Reword an InputError that starts with one of these study keys to start with its option.

    For example, "max_frames: should be ..." becomes "--max-frames: should be ...".
    """
    try:
        yield
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        if key not in keys:
            raise
        option = _OPTION_OF_KEY.get(key, key).replace("_", "-")
        raise InputError(f"--{option}: {cause}") from None


def validate_options(model: "type[Model]", **settings: Any) -> "Model":
    """Return the model made from these study keys, or raise an InputError that names the option."""
    from ldpcpipe.study.load import validate  # slow to load, and `bounds` needs no study

    with keys_as_options(settings):
        return validate(model, settings)
