"""Finds low-weight codewords by information-set decoding.

The method is that of Stern 1989, with the incremental elimination of Canteaut & Chabaud 1998. In a
systematic generator matrix, a codeword with one information bit is a row, and a codeword with two
is the sum of two rows. One *trial* has these steps:

1. Exchange a few information bits with parity bits. Each exchange is one step of elimination.
2. Choose a random window of parity bits. A low-weight codeword is likely to be zero there.
3. Find the weight of every row, and of its sum with up to eight earlier rows that agree with it on
   the window.

The low-weight codewords of an irregular code lie on its columns of low degree, and are found when
few of those are information bits. So an exchange that would make a column of lower degree an
information bit is accepted only with the probability (ratio of the degrees)^β. The *bias* β cycles
through 0, 1, 2 and 3. At 0 every exchange is accepted, which gives other codewords a chance too.
"""

from typing import NamedTuple

import numpy as np

from ldpcpipe.algebra.encoder import Encoder
from ldpcpipe.code import Code
from ldpcpipe.kernels.jit import count_ones, inline, kernel, lowest_set_bit
from ldpcpipe.kernels.random_numbers import random_below, seeded_state, uniform
from ldpcpipe.structures.set_store import SetStore, SetType
from ldpcpipe.structures.symmetry import hash64

WEIGHT_SPAN = 4  # codewords are kept up to this far above the least weight found

_GENERATOR_BITS = 2**27  # the most bits of a generator matrix that are held, which is 16 MB
_KERNEL_CALLS = 32  # a default budget is split into at most about this many, so Ctrl-C is heard
# These are heuristic. The tests check that the search finds the known codewords of public codes.
_DEFAULT_WORK = 5_000_000_000  # the default budget, in trials times the 64-bit words of a trial
_EXCHANGES = 4  # in one trial
_PARTNERS = 8  # the most earlier rows that a row is summed with
_BIASES = 4  # β takes the values from 0 up to this, exclusive
_TRIALS_PER_BIAS = 512


class Basis(NamedTuple):
    """A systematic generator matrix. Row i is 1 at information[i] and at its parity bits."""

    bits: np.ndarray  # bits[w, i] holds the parity bits 64w to 64w + 63 of row i
    information: np.ndarray
    parity: np.ndarray


class _WordBuffer(NamedTuple):
    """Where the kernel writes the codewords that it finds, and how it avoids repeating them."""

    max_weight: np.ndarray  # one number: the heaviest weight that is wanted
    hashes: np.ndarray  # of each bit position; a codeword's hash is the sum over its bits
    seen: np.ndarray  # a table of the hashes of codewords that were written lately
    words: np.ndarray  # for each codeword, its weight and then its bit positions


def systematic_basis(code: Code) -> tuple[Basis, int]:
    """Return a systematic generator matrix of the code, and the code's dimension k.

    For a long code, the matrix has only the rows of the information bits of lowest degree. It then
    spans a shortened code.
    """
    encoder = Encoder(code)
    lightest = np.argsort(code.variable_degrees[encoder.information], kind="stable")
    rows = lightest[: _GENERATOR_BITS // code.n]
    parity = np.setdiff1d(np.arange(code.n), encoder.information)
    packed = np.zeros((len(rows), 8 * (len(parity) // 64 + 1)), np.uint8)
    for first in range(0, len(rows), 64):
        words = encoder.encode(rows[first : first + 64, None] == np.arange(encoder.k))
        block = np.packbits(words[:, parity], axis=1, bitorder="little")
        packed[first : first + 64, : block.shape[1]] = block
    information = encoder.information[rows].astype(np.int64)
    return Basis(packed.view("<i8").T.copy(), information, parity), encoder.k


class InformationSetSearch:
    """A random search that can be continued. It changes `basis`, and adds to `store`."""

    def __init__(self, code: Code, basis: Basis, store: SetStore, seed: int) -> None:
        self._basis = basis
        self._store = store
        self._state = seeded_state(seed)
        self._done = 0  # trials
        self._degrees = code.variable_degrees + 0.5  # so that a zero column can be exchanged too
        hashes = hash64(np.arange(code.n)).view(np.int64)
        seen = np.zeros(2**18, np.int64)
        words = np.zeros(2 * code.n + 2**16, np.int64)
        self._buffer = _WordBuffer(np.array([code.n]), hashes, seen, words)
        # Beside reading the matrix, a trial is charged a heuristic 8 words for each row.
        affordable = _DEFAULT_WORK // (basis.bits.size + 8 * len(basis.information))
        self.default_trials = min(affordable, code.n**2)
        self._trials_per_call = affordable // _KERNEL_CALLS + 1

    def run(self, trials: int) -> None:
        """Make `trials` more trials, and store the codewords that they find."""
        end = self._done + trials
        buffer = self._buffer
        while self._done < end:
            last = min(end, self._done + self._trials_per_call)
            self._done, used = _make_trials(
                self._basis, self._degrees, self._state, buffer, self._done, last
            )
            entries = buffer.words[:used].tolist()
            index = 0
            while index < used:
                weight = entries[index]
                word = tuple(sorted(entries[index + 1 : index + 1 + weight]))
                self._store.add(SetType(unsatisfied=0, size=weight), [word])
                index += weight + 1
            # Stop looking for the weights that the store has no more room for. For those,
            # `wanted_below` is 0: not even a set without unsatisfied checks is wanted.
            while buffer.max_weight[0] and not self._store.wanted_below(
                buffer.max_weight[0], max_unsatisfied=0
            ):
                buffer.max_weight[0] -= 1


@kernel
def _make_trials(
    basis: Basis, degrees: np.ndarray, state: np.ndarray, buffer: _WordBuffer, first: int, last: int
) -> tuple[int, int]:
    """Make the trials from number `first` up to `last`, or until the buffer is half full.

    Returns the number of the next trial, and how many entries of the buffer were written.
    """
    bits, rows = basis.bits, len(basis.information)
    width = 1  # of the window: about as many values as rows
    while 1 << width < rows:
        width += 1
    weights, previous_row = np.empty(rows, np.int64), np.empty(rows, np.int64)
    # Rows that agree on the window form a linked list, through `previous_row`.
    last_row_with_key = np.empty(1 << width, np.int64)
    used = 0
    for trial in range(first, last):
        for _ in range(_EXCHANGES):
            _exchange(basis, degrees, state, trial // _TRIALS_PER_BIAS % _BIASES, weights)
        for row in range(rows):
            weights[row] = 1
        for word in range(len(bits)):
            for row in range(rows):
                weights[row] += count_ones(bits[word, row])
        for key in range(len(last_row_with_key)):
            last_row_with_key[key] = -1
        # The window must lie within one 64-bit word, and is moved down if it would cross its end.
        start = random_below(state, max(len(basis.parity) - width, 0) + 1)
        window_word, shift = start // 64, min(start % 64, 64 - width)
        for row in range(rows):
            key = bits[window_word, row] >> shift & (len(last_row_with_key) - 1)
            previous_row[row], last_row_with_key[key] = last_row_with_key[key], row
            partner, weight = row, weights[row]  # the row alone, and then with each partner
            for _ in range(_PARTNERS + 1):
                if weight <= buffer.max_weight[0]:
                    used = _write_word(basis, buffer, row, partner, weight, used)
                partner = previous_row[partner]
                if partner < 0:
                    break
                weight = _weight_of_sum(bits, row, partner, buffer.max_weight[0])
        if 2 * used > len(buffer.words):
            return trial + 1, used
    return last, used


@inline
def _exchange(
    basis: Basis, degrees: np.ndarray, state: np.ndarray, bias: int, masks: np.ndarray
) -> None:
    """Swap a random row's information bit with a random one of its parity bits, in place.

    The swap may be rejected, by the `bias` on degrees. `masks` is scratch, with an entry for each
    row.
    """
    bits, rows = basis.bits, len(basis.information)
    pivot = random_below(state, rows)
    ones = 0
    for word in range(len(bits)):
        ones += count_ones(bits[word, pivot])
    if ones == 0:
        return
    # Find a random one of the pivot row's parity bits: its 64-bit word, and then its position.
    skipped = random_below(state, ones)
    index = 0
    while skipped >= count_ones(bits[index, pivot]):
        skipped -= count_ones(bits[index, pivot])
        index += 1
    rest = bits[index, pivot]
    for _ in range(skipped):
        rest &= rest - 1
    bit = lowest_set_bit(rest)
    leaving, entering = basis.information[pivot], basis.parity[64 * index + bit]
    for _ in range(bias):
        if uniform(state) * degrees[leaving] > degrees[entering]:
            return
    basis.information[pivot], basis.parity[64 * index + bit] = entering, leaving
    for row in range(rows):
        masks[row] = -(bits[index, row] >> bit & 1)
    masks[pivot] = 0
    for word in range(len(bits)):
        # The rows that take the pivot row keep that bit, which now stands for the leaving column.
        added = bits[word, pivot] & ~(int(word == index) << bit)
        if added:
            for row in range(rows):
                bits[word, row] ^= added & masks[row]


@inline
def _weight_of_sum(bits: np.ndarray, row: int, partner: int, max_weight: int) -> int:
    """Return the weight of the sum of two rows, or stop early at a value above `max_weight`."""
    weight = 2
    for word in range(len(bits)):
        weight += count_ones(bits[word, row] ^ bits[word, partner])
        if weight > max_weight:
            break
    return weight


@inline
def _write_word(
    basis: Basis, buffer: _WordBuffer, row: int, partner: int, weight: int, used: int
) -> int:
    """Append a row, or the sum of two, to the buffer, unless it was written lately.

    `partner` equals `row` for a row alone. Returns the number of entries now used.
    """
    words = buffer.words
    is_sum = partner != row
    end = used + (3 if is_sum else 2)
    if used + weight + 2 > len(words):
        return used
    words[used], words[used + 1] = weight, basis.information[row]
    words[end - 1] = basis.information[partner]
    for word in range(len(basis.bits)):
        rest = basis.bits[word, row] ^ (basis.bits[word, partner] if is_sum else 0)
        while rest:
            words[end] = basis.parity[64 * word + lowest_set_bit(rest)]
            end += 1
            rest &= rest - 1
    key = 0
    for index in range(used + 1, end):
        key += buffer.hashes[words[index]]
    slot = key & (len(buffer.seen) - 1)
    if buffer.seen[slot] == key:
        return used
    buffer.seen[slot] = key
    buffer.max_weight[0] = min(buffer.max_weight[0], weight + WEIGHT_SPAN)
    return end
