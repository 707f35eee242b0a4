"""The memory of the vector decoder: a row for each node or edge, a lane for each frame."""

from typing import NamedTuple

import numpy as np

from ldpcpipe.code import Code, Graph
from ldpcpipe.decode.lanes import WIDTH, aligned


class Occupancy(NamedTuple):
    """What each lane is doing."""

    frame: np.ndarray
    iterations: np.ndarray
    admitted: np.ndarray  # the mask of the lane that each new frame is bound for


class Workspace(NamedTuple):
    graph: Graph
    lanes: Occupancy
    channel: np.ndarray  # a row a variable
    beliefs: np.ndarray  # a row a variable: the channel and all its messages
    messages: np.ndarray  # a row an edge, from check to variable
    scratch: np.ndarray  # the rule's notes on one check
    ones: np.ndarray  # an integer a variable, a bit a lane: decided for 1
    ties: np.ndarray  # likewise: undecided
    llrs: np.ndarray  # one frame, as the channel gives it
    arrivals: np.ndarray  # a frame a lane, on its way into `channel`


def allocate(code: Code) -> Workspace:
    # Noise is drawn four vectors at a time.
    frame_rows = -(-code.n // (4 * WIDTH)) * 4
    work = Workspace(
        # Unsigned indices spare numba its test for negative ones.
        graph=Graph(*(array.view(np.uint32) for array in code.graph)),
        lanes=Occupancy(*np.zeros((3, WIDTH), np.int64)),
        channel=aligned(code.n),
        beliefs=aligned(code.n),
        messages=aligned(code.edges),
        scratch=aligned(2 * int(code.check_degrees.max())),
        ones=np.zeros(code.n, np.uint16),
        ties=np.zeros(code.n, np.uint16),
        llrs=aligned(frame_rows).reshape(-1),
        arrivals=aligned(WIDTH * frame_rows).reshape(WIDTH, -1),
    )
    for rows in work.channel, work.beliefs, work.messages:
        rows.fill(1)  # idle lanes iterate too, and must hold valid numbers
    return work
