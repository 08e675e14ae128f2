"""Whole models as NumPy arrays, as in `safetensors.numpy`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy

from . import _header, _open, _save

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from .._types import Base, EncoderOptions, Path

__all__ = ["load_file", "save_file"]


def load_file(
    filename: Path, *, backend: str = "mmap", base: Base | None = None
) -> dict[str, NDArray[Any]]:
    """Return the arrays of a compressed or plain file by their names. This uses every core."""
    with _open.safe_open(filename, "numpy", backend=backend, base=base) as file:
        return file.get_tensors()


def save_file(
    tensor_dict: Mapping[str, NDArray[Any]],
    filename: Path,
    metadata: Mapping[str, str] | None = None,
    **options: Unpack[EncoderOptions],
) -> None:
    """Write arrays as a compressed safetensors file. Only a whole one replaces an older file.

    The `options` are those of `huffkraft.compress`, but the default is a thread on each core.
    """
    kinds = {}
    for name, array in tensor_dict.items():
        if not isinstance(array, numpy.ndarray | numpy.generic):
            raise TypeError(f"{name!r} is a {type(array).__name__}, and not a NumPy array")
        kinds[name] = _header.Kind(_header.type_named(array.dtype.name, name), list(array.shape))
    _save.save(kinds, lambda name: numpy.asanyarray(tensor_dict[name]), filename, metadata, options)
