"""The arrays that the races run on.

The arrays are the files in the folder `HUFFKRAFT_ARRAYS`, or made-up ones if that is unset. A file
is raw, and is named like `signals.ecg.i16x12`: its group, its own name, and its type with any
channels. It is little-endian unless its type ends in `be`.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Types that NumPy lacks are read as unsigned integers or as bytes. The last is a point of LAS.
TYPES = {"bf16": "<u2", "e4m3": "u1", "i24be": "V3", "las28": "i4,i4,i4,u2,u1,u1,i1,u1,u2,f8"}
I24_PARTS = np.dtype([("high", "i1"), ("low", ">u2")])


class Case(NamedTuple):
    """An array, and what it is called."""

    group: str
    name: str
    kind: str
    array: NDArray[Any]


def cases() -> Iterator[Case]:
    """Those of `HUFFKRAFT_ARRAYS`, or made-up ones."""
    folder = os.environ.get("HUFFKRAFT_ARRAYS")
    return read_cases(Path(folder)) if folder else made_cases()


def read_cases(folder: Path) -> Iterator[Case]:
    """The files of a folder."""
    for path in sorted(folder.iterdir()):
        group, name, layout = path.name.split(".")
        kind, _, channels = layout.partition("x")
        order = ">" if kind.endswith("be") else "<"
        dtype = TYPES.get(kind) or f"{order}{kind[0]}{int(kind[1:].removesuffix('be')) // 8}"
        array = np.fromfile(path, dtype)
        shaped = array.reshape(-1, int(channels)) if channels else array
        yield Case(group, f"{name}.{layout}", kind, shaped)


def made_cases() -> Iterator[Case]:
    """Arrays that resemble weights, signals and columns."""
    rng = np.random.default_rng(0)
    weights = rng.normal(0, 0.02, 1 << 22).astype("<f4")
    yield Case("weights", "normal.f32", "f32", weights)
    yield Case("weights", "normal.bf16", "bf16", (weights.view("<u4") >> 16).astype("<u2"))
    walks = rng.normal(0, 8, (1 << 18, 6)).cumsum(axis=0)
    yield Case("signals", "walk.i16x6", "i16", walks.astype("<i2"))
    yield Case("signals", "walk.f32", "f32", walks[:, 0].astype("<f4"))
    yield Case("columns", "prices.f64", "f64", (200 + walks[:, 1] / 100).round(2))


def places(array: NDArray[Any]) -> list[NDArray[Any]]:
    """A view of each field or channel."""
    if array.dtype.names:
        return [array[name] for name in array.dtype.names]
    return list(array.T) if array.ndim > 1 else [array]


def split(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """A copy of each field or channel, as native numbers. Those of 24 bits become `int32`."""
    for place in places(array):
        if place.dtype.kind == "V":
            parts = place.view(I24_PARTS)
            yield parts["high"].astype("i4") << 16 | parts["low"]
        else:
            yield place.astype(place.dtype.newbyteorder("="))


def join(columns: Iterable[NDArray[Any]], out: NDArray[Any]) -> NDArray[Any]:
    """Undoes `split`, into `out`."""
    for place, column in zip(places(out), columns, strict=True):
        if place.dtype.kind == "V":
            parts = place.view(I24_PARTS)
            parts["high"], parts["low"] = column >> 16, column
        else:
            place[:] = column
    return out
