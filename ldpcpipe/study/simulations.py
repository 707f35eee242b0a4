"""The `decoders` and `simulations` sections."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ldpcpipe.study.fields import BadKey, Count, Names, Real, Section, Whole
from ldpcpipe.study.grids import values


def _levels(levels: tuple[float, ...]) -> tuple[float, ...]:
    # A level keys its noise, so 0.1 + 0.2 must be 0.3, and −0 must be 0.
    return tuple(sorted({float(f"{level:.12g}") + 0.0 for level in levels}))


Decibels = Annotated[
    tuple[Annotated[Real, Field(ge=-50, le=50)], ...],
    BeforeValidator(values),
    AfterValidator(_levels),
]


class Decoder(Section):
    rule: Literal["sum_product"] = "sum_product"
    """How a check combines its messages."""
    schedule: Literal["flooding"] = "flooding"
    """The order of the updates."""
    max_iterations: Annotated[Whole, Field(ge=1, le=100_000)] = 50
    """A frame ends here, or as soon as it satisfies every check."""


class Simulation(Section):
    codes: Names | None = None
    """Groups from `codes`. By default, all."""
    decoders: Names | None = None
    """Names from `decoders`. By default, all."""
    channel: Literal["awgn"] = "awgn"
    """BPSK with white Gaussian noise."""
    ebn0_db: Decibels
    """The noise levels, as Eb/N0 at the true rate."""
    frame_errors: Count = 100
    """A point stops at this many frame errors, summed over its shards..."""
    max_frames: Count = 10**6
    """...or at this many frames."""
    shards: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    """Jobs that share each curve. Each has its own noise, so changing this changes the counts."""

    @model_validator(mode="after")
    def _work_for_each_shard(self) -> Self:
        if self.shards > self.max_frames:
            raise BadKey("shards", f"{self.shards} shards cannot share {self.max_frames} frames.")
        return self
