"""The `decoders` and `simulations` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ldpcpipe.decode.ranges import SCALE_BITS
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
Probabilities = Annotated[
    tuple[Annotated[Real, Field(ge=0, le=1)], ...], BeforeValidator(values), AfterValidator(_levels)
]


class Decoder(Section):
    rule: Literal["sum_product", "min_sum"] = "sum_product"
    """How a check combines its messages."""
    schedule: Literal["flooding", "layered"] = "flooding"
    """The order of the updates."""
    max_iterations: Annotated[Whole, Field(ge=1, le=100_000)] = 50
    """A frame ends here, or as soon as it satisfies every check."""
    scale: Annotated[Real, Field(gt=0, le=1)] | None = None
    """Min-sum's factor on a check's messages. By default 1."""
    offset: Annotated[Real, Field(ge=0, le=30)] | None = None
    """What min-sum then takes off their magnitude, as an LLR. By default 0."""
    message_bits: Annotated[Whole, Field(ge=2, le=10)] | None = None
    """Makes min-sum fixed-point: the width of channel values and messages, with the sign."""
    posterior_bits: Annotated[Whole, Field(ge=2, le=15)] | None = None
    """The width of a variable's sum. By default `message_bits` + 4."""
    fraction_bits: Annotated[Whole, Field(ge=-2, le=8)] | None = None
    """An LLR's step is 2^−`fraction_bits`. By default `message_bits` − 4, so the range is ±8."""
    implementation: Literal["vector", "compressed", "linked_list"] = "vector"
    """The fast decoder, or one of two that take a frame at a time in float64."""

    @model_validator(mode="after")
    def _supported(self) -> Self:
        given = self.model_fields_set
        if self.rule != "min_sum" and (keys := given & {"scale", "offset", "message_bits"}):
            raise BadKey(min(keys), "needs rule: min_sum.")
        if not self.message_bits and (keys := given & {"posterior_bits", "fraction_bits"}):
            raise BadKey(min(keys), "needs message_bits.")
        if self.implementation == "linked_list" and self.schedule != "flooding":
            raise BadKey("schedule", "the linked-list decoder has only flooding.")
        if self.message_bits:
            full = self.settings()
            if full["posterior_bits"] <= self.message_bits:
                raise BadKey("posterior_bits", "must be more than message_bits.")
            for key, step in ("scale", 2.0**-SCALE_BITS), ("offset", 2.0 ** -full["fraction_bits"]):
                if full[key] % step:
                    nearest = max(round(full[key] / step), 1) * step
                    raise BadKey(
                        key, f"in fixed point it is a multiple of {step:g}, like {nearest:g}."
                    )
        return self

    def settings(self) -> dict[str, Any]:
        implied: dict[str, Any] = {"scale": 1.0, "offset": 0.0} if self.rule == "min_sum" else {}
        if bits := self.message_bits:
            implied |= {"posterior_bits": bits + 4, "fraction_bits": bits - 4}
        return implied | super().settings()


class Simulation(Section):
    codes: Names | None = None
    """Groups from `codes`. By default, all."""
    decoders: Names | None = None
    """Names from `decoders`. By default, all."""
    channel: Literal["awgn", "bsc", "bec"] = "awgn"
    """BPSK with white Gaussian noise, the binary symmetric channel, or the erasure channel."""
    ebn0_db: Decibels | None = None
    """The noise levels on `awgn`, as Eb/N0 at the true rate."""
    probability: Probabilities | None = None
    """The noise levels on `bsc` and `bec`: the probability of a crossover or an erasure."""
    frame_errors: Count = 100
    """A point stops at this many frame errors, summed over its shards..."""
    max_frames: Count = 10**6
    """...or at this many frames."""
    shards: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    """Jobs that share each curve. Each has its own noise, so changing this changes the counts."""
    codewords: Literal["zero", "random"] = "zero"
    """Send the all-zero word, or encode random messages."""
    count_errors: Literal["codeword", "information"] = "codeword"
    """The bits on which bit and frame errors are counted."""
    exclusive: bool = False
    """Run each of its shards with no other job beside it, for timing."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        wanted, other = ["ebn0_db", "probability"][:: 1 if self.channel == "awgn" else -1]
        if getattr(self, other) is not None:
            raise BadKey(other, f"channel {self.channel} takes {wanted} instead.")
        if getattr(self, wanted) is None:
            raise BadKey(wanted, "is required.")
        if self.channel == "bsc" and max(self.probability or [0]) > 0.5:
            raise BadKey("probability", "a crossover probability is at most 0.5.")
        if self.shards > self.max_frames:
            raise BadKey("shards", f"{self.shards} shards cannot share {self.max_frames} frames.")
        return self
