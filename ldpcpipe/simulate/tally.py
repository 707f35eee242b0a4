"""Counts over a run of frames."""

from dataclasses import astuple, dataclass, field


@dataclass(frozen=True)
class Tally:
    """Tallies add. Two are equal if their counts are, however long they took."""

    frames: int = 0
    frame_errors: int = 0
    undetected_errors: int = 0  # frames that converged to another codeword
    bit_errors: int = 0
    squared_bit_errors: int = 0  # summed over frames, for the variance
    iterations: int = 0
    squared_iterations: int = 0
    seconds: float = field(default=0.0, compare=False)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))
