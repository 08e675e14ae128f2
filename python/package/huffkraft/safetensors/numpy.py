"""Whole models as NumPy arrays, as in `safetensors.numpy`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy

from ._header import Kind, type_named
from ._open import safe_open
from ._save import save

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from .._types import Base, EncoderOptions, Path

__all__ = ["load_file", "save_file"]


def load_file(
    filename: Path, *, backend: str = "mmap", base: Base | None = None
) -> dict[str, NDArray[Any]]:
    """Return the arrays of a compressed or plain file by their names. This uses every core."""
    with safe_open(filename, "numpy", backend=backend, base=base) as file:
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
        kinds[name] = Kind(type_named(array.dtype.name, name), list(array.shape))
    save(kinds, lambda name: numpy.asanyarray(tensor_dict[name]), filename, metadata, options)
