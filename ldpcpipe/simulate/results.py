"""The records that simulation and timing jobs write as JSON, and that the tables are made from."""

from dataclasses import dataclass

from ldpcpipe.code import Code
from ldpcpipe.simulate.tally import Tally

# The memory that the tables report for each implementation of the decoder.
_VECTOR_EDGE_BYTES = 64  # a message is one SIMD vector, if each lane holds a different frame
_COMPRESSED_ENTRY_BYTES = 16  # for an entry of the padded message and conversion matrices
_LINKED_LIST_EDGE_BYTES = 48  # four links and two messages, of 8 bytes each


@dataclass(frozen=True)
class CodeSizes:
    """The facts about a code that a row of the `points` table needs, so it need not load H."""

    n: int
    k: int
    sent: int  # the bits transmitted in a frame
    edges: int
    decoder_bytes: dict[str, int]  # the memory of the messages and links, by implementation
    # Which bits errors were counted on: "first", "lightest" or "given". None for all bits.
    information: str | None = None

    @classmethod
    def of(cls, code: Code, information: str | None = None) -> "CodeSizes":
        """Return the sizes of a code whose dimension k has been set."""
        # The compressed decoder pads every node to the largest degree on its side of the graph.
        padded_entries = sum(
            len(degrees) * int(degrees.max())
            for degrees in (code.check_degrees, code.variable_degrees)
        )
        decoder_bytes = {
            "vector": _VECTOR_EDGE_BYTES * code.edges,
            "compressed": _COMPRESSED_ENTRY_BYTES * padded_entries,
            "linked_list": _LINKED_LIST_EDGE_BYTES * code.edges,
        }
        return cls(code.n, code.k, code.sent, code.edges, decoder_bytes, information)


@dataclass(frozen=True)
class ShardResult:
    """The counts of one shard, which is one independent part of a curve's frames."""

    sizes: CodeSizes
    tallies: tuple[Tally, ...]  # the counts at each of the curve's noise levels, in order


@dataclass(frozen=True)
class Timing:
    """The times that one decoder took for repeats of the same frames, at one noise level."""

    frames: int  # in one repeat
    iterations: int  # summed over the frames of one repeat
    seconds: tuple[float, ...]  # the time of each repeat
