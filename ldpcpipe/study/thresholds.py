"""The `thresholds` section."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ldpcpipe.study.fields import Real, Section, Whole, choose, listed

CHANNELS = ("awgn", "bsc", "bec")


class Thresholds(Section):
    channels: Annotated[
        tuple[Literal["awgn", "bsc", "bec"], ...],
        BeforeValidator(lambda given: [choose(channel, CHANNELS) for channel in listed(given)]),
        AfterValidator(lambda channels: tuple(sorted({"awgn", *channels}))),
    ] = ("awgn",)
    """`awgn` is always computed; add `bsc` or `bec`."""
    levels: Annotated[Whole, Field(ge=32, le=2048)] = 128
    """Steps of the grid of |LLR|."""
    max_llr: Annotated[Real, Field(ge=20, le=40)] = 30
    """Where the grid ends."""
    target_error: Annotated[Real, Field(ge=1e-8, le=1e-3)] = 1e-6
    """Evolution succeeds when a message is wrong less often than this..."""
    max_iterations: Annotated[Whole, Field(ge=1, le=10**6)] = 2000
    """...within this many iterations."""
    tolerance: Annotated[Real, Field(ge=1e-7, le=1e-2)] = 5e-5
    """The relative width at which the search for the threshold ends."""
