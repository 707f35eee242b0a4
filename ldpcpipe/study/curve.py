"""One curve outside any study, as the command line and the Python API describe it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from ldpcpipe.errors import InputError, suggestion
from ldpcpipe.study.fields import Section, Seed, Whole
from ldpcpipe.study.load import validate
from ldpcpipe.study.simulations import Decoder, Simulation


class _Run(Section):
    seed: Seed
    threads: Annotated[Whole, Field(ge=1, le=1024)]


def curve_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """From the keys of a simulation and of a decoder together, with `seed` and `threads`."""
    models: tuple[type[Section], ...] = Simulation, _Run, Decoder
    known = [key for model in models for key in model.model_fields]
    known = [key for key in known if key not in ("codes", "decoders", "shards", "exclusive")]
    if unknown := [key for key in given if key not in known]:
        raise InputError(f"{unknown[0]}: unknown key. {suggestion(unknown[0], known)}")
    simulation, run, decoder = (
        validate(model, {k: v for k, v in given.items() if k in model.model_fields}).settings()
        for model in models
    )
    return simulation | run | {"decoder": decoder}
