"""Lists and ranges in a study file, and the grids that they span."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import Any, get_args

from pydantic import BeforeValidator

from ldpcpipe.errors import InputError
from ldpcpipe.limits import MAX_GRID
from ldpcpipe.study.fields import BadKey, Section, at_key, choose, listed
from ldpcpipe.study.names import natural_order

_RANGE_KEYS = ("from", "to", "step")


def values(given: Any) -> list[Any]:
    """One value, a list, or {from, to, step} with both ends included, as a list."""
    if isinstance(given, dict) and any(key in given for key in _RANGE_KEYS):
        return _stepped(given)
    if not listed(given):
        raise InputError("the list is empty.")
    return list(listed(given))


def _stepped(given: dict[str, Any]) -> list[Any]:
    if set(given) != set(_RANGE_KEYS):
        raise InputError(
            f"a range has the keys from, to and step, not {', '.join(map(str, given))}."
        )
    try:
        # In decimal, so that a range gives the very numbers that a list would.
        start, stop, step = (Decimal(str(given[key])) for key in _RANGE_KEYS)
        count = math.floor((stop - start) / step) + 1
    except (ArithmeticError, ValueError):
        raise InputError("from, to and step must be numbers, and step cannot be 0.") from None
    if count < 1:
        raise InputError(f"steps of {step} do not lead from {start} to {stop}.")
    if count > MAX_GRID:
        raise InputError(f"the range has {count:,} values; the limit is {MAX_GRID:,}.")
    return [float(start + index * step) for index in range(count)]


def by_tag(tag: str, models: Any) -> dict[str, Any]:
    """The models of a union, by the one value that each allows for `tag`."""
    return {get_args(model.model_fields[tag].annotation)[0]: model for model in get_args(models)}


def grid(tag: str, models: Any, lists: Sequence[str] = ()) -> BeforeValidator:
    """Turn a group into all its combinations, each for the one of `models` that `tag` names.

    The keys in `lists` take a list as one value, so only a list of lists spans a grid.
    """
    kinds = tuple(by_tag(tag, models))

    def expand(group: Any) -> list[dict[str, Any]]:
        if not isinstance(group, dict):
            raise InputError(f"must be a mapping, such as {{{tag}: {kinds[0]}, ...}}.")
        if tag not in group:
            raise BadKey(tag, f"is required. Choose from: {', '.join(kinds)}.")
        axes = {}
        for key, given in group.items():
            inner = given if isinstance(given, list) else ()
            if key in lists and not any(isinstance(item, list | dict) for item in inner):
                given = [given]
            with at_key(key):
                axes[key] = [choose(v, kinds) if key == tag else v for v in values(given)]
        if (size := math.prod(map(len, axes.values()))) > MAX_GRID:
            raise InputError(f"the grid has {size:,} members; the limit is {MAX_GRID:,}.")
        return [dict(zip(axes, choice, strict=True)) for choice in product(*axes.values())]

    return BeforeValidator(expand)


def collapse(members: Sequence[Section]) -> dict[str, Any]:
    """The group that expands to these members."""
    axes: dict[str, list[Any]] = {}
    for member in members:
        for key, value in member.settings().items():
            if value not in axes.setdefault(key, []):
                axes[key].append(value)
    return {
        key: axis[0] if len(axis) == 1 else sorted(axis, key=lambda v: natural_order(str(v)))
        for key, axis in axes.items()
    }
