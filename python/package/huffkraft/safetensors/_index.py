"""What an index such as `[2, ..., 4:8]` selects of a tensor."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple


class Selection(NamedTuple):
    # One for each of the tensor's axes.
    ranges: list[range]
    shape: list[int]


def select(index: Any, shape: Sequence[int]) -> Selection | None:
    """Return None if the index holds more than integers, slices, None and an ellipsis."""
    items = list(index) if isinstance(index, tuple) else [index]
    if not all(map(_is_basic, items)):
        return None
    ellipses = [at for at, item in enumerate(items) if item is ...]
    spare = len(shape) - sum(item is not None and item is not ... for item in items)
    if len(ellipses) > 1:
        raise IndexError("an index can have only one ellipsis")
    if spare < 0:
        raise IndexError(f"too many indices for a tensor of {len(shape)} dimensions")
    at = ellipses[0] if ellipses else len(items)
    items[at : at + 1] = [slice(None)] * spare

    selection, lengths = Selection([], []), iter(shape)
    for item in items:
        if item is None:
            selection.shape.append(1)
        elif isinstance(item, slice):
            chosen = range(next(lengths))[item]
            if chosen.step < 0:
                raise ValueError(f"the step of a slice must be positive, not {chosen.step}")
            selection.ranges.append(chosen)
            selection.shape.append(len(chosen))
        else:
            length, number = next(lengths), operator.index(item)
            if not -length <= number < length:
                raise IndexError(f"index {number} is out of bounds for a dimension of {length}")
            selection.ranges.append(range(number % length, number % length + 1))
    return selection


def _is_basic(item: Any) -> bool:
    if item is None or item is ... or isinstance(item, slice):
        return True
    is_mask = "bool" in str(getattr(item, "dtype", type(item)))
    return hasattr(item, "__index__") and not is_mask and not getattr(item, "ndim", 0)
