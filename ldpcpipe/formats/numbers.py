"""The whole numbers of a text file, each with the line that it came from."""

import re
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ldpcpipe.errors import InputError

_COMMENT = re.compile(r"[#%].*")
_SEPARATORS = str.maketrans(",;", "  ")


@dataclass(frozen=True)
class Numbers:
    path: Path
    values: np.ndarray
    line_numbers: np.ndarray  # of the lines that hold numbers
    line_ends: np.ndarray  # how many values there are up to the end of each such line

    def error(self, position: int, cause: str) -> InputError:
        """An error at the line of values[position], or at the last line if that is past the end."""
        line = np.searchsorted(self.line_ends[:-1], position, side="right")
        return InputError(f"{self.path}, line {self.line_numbers[line]}: {cause}")


def parse_numbers(path: Path, text: str) -> Numbers:
    """Comments and blank lines are passed over, and so are title lines above the numbers."""
    values, line_numbers, line_ends = array("q"), array("q"), array("q")
    for number, line in enumerate(_COMMENT.sub("", text).translate(_SEPARATORS).split("\n"), 1):
        words = line.split()
        if not words or (not values and re.search(r"[^\W\d_]{2}", line)):
            continue
        try:
            values.fromlist(list(map(int, words)))
        except (ValueError, OverflowError):
            values.extend(_whole(word, f"{path}, line {number}") for word in words)
        line_numbers.append(number)
        line_ends.append(len(values))
    if not values:
        raise InputError(f"{path}: holds no numbers, so no matrix.")
    return Numbers(path, *(np.frombuffer(a, np.int64) for a in (values, line_numbers, line_ends)))


def _whole(word: str, where: str) -> int:
    try:
        value = float(word)
    except ValueError:
        value = np.nan
    if not value.is_integer():
        raise InputError(f"{where}: '{word[:40]}' is not a whole number.")
    if abs(value) >= 2**53:
        raise InputError(f"{where}: {word[:40]} is too large.")
    return int(value)
