"""Puts a decoder together from a study's settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ldpcpipe.code import Code
from ldpcpipe.decode.compressed import Compressed
from ldpcpipe.decode.engine import VectorDecoder
from ldpcpipe.decode.linked_list import LinkedList
from ldpcpipe.decode.min_sum import FixedMinSum, MinSum
from ldpcpipe.decode.ranges import MIN_SUM_LIMIT, SCALE_BITS
from ldpcpipe.decode.scalar_rules import Minima, Ratios
from ldpcpipe.decode.schedules import Flooding, Layered
from ldpcpipe.decode.sum_product import SumProduct
from ldpcpipe.decode.workspace import allocate

Decoder = VectorDecoder | Compressed | LinkedList


def make_decoder(code: Code, settings: Mapping[str, Any]) -> Decoder:
    """With its own memory, so for one thread. The settings must have been validated."""
    exact, iterations = _scalar_rule(settings), settings["max_iterations"]
    layered = settings["schedule"] == "layered"
    if settings["implementation"] == "compressed":
        return Compressed.of(code, exact, iterations, layered)
    if settings["implementation"] == "linked_list":
        return LinkedList.of(code, exact, iterations)
    rule = _vector_rule(exact)
    dtype = np.int16 if isinstance(rule, FixedMinSum) else np.float32
    work = allocate(code, dtype, not layered, excess=layered and isinstance(rule, SumProduct))
    return VectorDecoder(rule, iterations, work, Layered() if layered else Flooding())


def _scalar_rule(settings: Mapping[str, Any]) -> Ratios | Minima:
    if settings["rule"] == "sum_product":
        return Ratios()
    correction = float(settings["scale"]), float(settings["offset"])
    if "message_bits" not in settings:
        return Minima(*correction, MIN_SUM_LIMIT)
    step = 2.0 ** -settings["fraction_bits"]
    message, belief = (
        (2 ** (settings[f"{k}_bits"] - 1) - 1) * step for k in ("message", "posterior")
    )
    return Minima(*correction, message, belief, step)


def _vector_rule(exact: Ratios | Minima) -> SumProduct | MinSum:
    if isinstance(exact, Ratios):
        return SumProduct()
    values = exact.offset, exact.certainty, exact.belief_limit
    if not exact.step:
        return MinSum(*map(np.float32, (exact.scale, *values, 1)))
    offset, limit, belief_limit = (np.int16(value / exact.step) for value in values)
    scale = np.int16(exact.scale * 2**SCALE_BITS)
    return FixedMinSum(scale, offset, limit, belief_limit, np.float32(1 / exact.step))
