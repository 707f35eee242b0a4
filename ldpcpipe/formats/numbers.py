"""The whole numbers of a text file, each with the line that it came from."""

import re
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ldpcpipe.errors import InputError

_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?])|%|//).*")  # not a spreadsheet's #DIV/0!
_SEPARATORS = str.maketrans(
    dict.fromkeys(",;[](){}\"'\x1a\u200b\ufeff", " ") | {"−": "-", "–": "-"}
)
_WORDS = re.compile(r"[^\W\d_]{2}|[^\W\d_]\s*=|^\W*[^\W\d_]|^[\s=*`-]+$")
_CELL = re.compile(r"-?(\d[\d.e+-]*|nan?|n/a|inf\w*|#\S+)", re.IGNORECASE)
_EMPTY_CELL = re.compile(r"\d *([,;]) *\1[ ,;]*-?\d")


class LineError(InputError):
    """A fault whose message starts with its line."""


@dataclass(frozen=True)
class Numbers:
    """Lines are counted among those that hold numbers."""

    values: np.ndarray
    widths: np.ndarray  # how many values each line holds
    line_numbers: np.ndarray  # in the file

    def error(self, position: int, cause: str) -> LineError:
        """An error at the line of values[position], or at the last line if that is past the end."""
        line = np.searchsorted(np.cumsum(self.widths[:-1]), position, side="right")
        return LineError(f"line {self.line_numbers[line]}: {cause}")

    @contextmanager
    def blaming(self, position: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(position, str(error)) from None

    def refuse(self, faulty: np.ndarray, cause: str) -> None:
        """Raise at the first value that a mask marks. `cause` may quote it as {}."""
        if faulty.any():
            position = int(faulty.argmax())
            raise self.error(position, cause.format(self.values[position]))

    def after(self, lines: int) -> "Numbers":
        """All but the first lines."""
        skipped = int(self.widths[:lines].sum())
        if lines >= len(self.widths):
            raise self.error(skipped, "the file ends after its header.")
        return Numbers(self.values[skipped:], self.widths[lines:], self.line_numbers[lines:])

    def table(self) -> np.ndarray:
        """The values as a matrix, if all lines are of one width."""
        usual = np.bincount(self.widths).argmax()
        if (odd := np.flatnonzero(self.widths != usual)).size:
            cause = f"it has {self.widths[odd[0]]} entries, where other lines have {usual}."
            raise self.error(int(self.widths[: odd[0]].sum()), cause)
        return self.values.reshape(-1, usual)

    @property
    def lines(self) -> np.ndarray:
        """The line of each value."""
        return np.repeat(np.arange(len(self.widths)), self.widths)


def parse_numbers(text: str) -> Numbers:
    """Comments and blank lines are passed over, and so are lines of words above the numbers."""
    values, widths, line_numbers = array("q"), array("q"), array("q")
    text = _COMMENT.sub("", text)
    if empty := _EMPTY_CELL.search(text):
        number = text.count("\n", 0, empty.start()) + 1
        raise LineError(f"line {number}: a cell is empty.")
    text = text.translate(_SEPARATORS)
    # Dense rows may have nothing between their digits. No other layout ends in two such lines.
    bare_digits = re.search(r"\n\s*[01]{4,}\s*\n\s*[01]+\s*$", "\n" + text.rstrip()[-200_000:])
    for number, line in enumerate(text.split("\n"), 1):
        if not values:
            line = re.sub(r"^\s*[A-Za-z]\w*\s*=(?=[-\d\s]{8,}$)", "", line)  # H = [1 0 1 1 ...
        words = line.split()
        if not words or (not values and _is_title(line, words)):
            continue
        if bare_digits:
            words = list("".join(words))
        try:
            values.fromlist(list(map(int, words)))
        except (ValueError, OverflowError):
            values.extend(_whole(word, number) for word in words)
        widths.append(len(words))
        line_numbers.append(number)
    if not values:
        raise InputError("holds no numbers, so no matrix.")
    numbers = Numbers(*(np.frombuffer(a, np.int64) for a in (values, widths, line_numbers)))
    numbers.refuse((numbers.values > 2**40) | (numbers.values < -(2**40)), "{} is too large.")
    return numbers


def _is_title(line: str, words: list[str]) -> bool:
    """A first row of data with one spoilt cell must be refused, not dropped."""
    cells = sum(bool(_CELL.fullmatch(word)) for word in words)
    return bool(_WORDS.search(line)) and (":" in line or cells < 0.8 * len(words))


def _whole(word: str, line: int) -> int:
    try:
        value = -1.0 if word == "-" else float(word)  # standards print a zero block as a dash
    except ValueError:
        value = np.nan
    if not value.is_integer():
        raise LineError(f"line {line}: '{word[:40]}' is not a whole number.")
    if abs(value) > 2**40:
        raise LineError(f"line {line}: {word[:40]} is too large.")
    return int(value)
