"""Makes the tensors of NumPy and of PyTorch, each of which is imported when it is first needed."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

from ._header import PACKED_TYPE, TYPES


class NumPy:
    is_on_cpu = True

    def __init__(self, device: Any) -> None:
        if device not in ("cpu", None):
            raise ValueError(f"NumPy has no device {device!r}")

    def empty(self, dtype: str, shape: Sequence[int]) -> tuple[Any, Any]:
        """Return a new tensor, and its bytes as a flat NumPy array."""
        import numpy

        if dtype.startswith(("BF", "F8")):
            import ml_dtypes

            array = numpy.empty(shape, _find_type(ml_dtypes, dtype))
        else:
            array = numpy.empty(shape, bool if dtype == "BOOL" else _find_type(numpy, dtype))
        return array, array.reshape(-1).view(numpy.uint8)

    def place(self, tensor: Any) -> Any:
        return tensor


class PyTorch:
    def __init__(self, device: Any) -> None:
        import torch

        self._device = torch.device("cpu" if device is None else device)
        self.is_on_cpu = self._device.type == "cpu"

    def empty(self, dtype: str, shape: Sequence[int]) -> tuple[Any, Any]:
        """Return a new tensor, and its bytes as a flat NumPy array."""
        import torch

        if dtype == PACKED_TYPE:
            if not shape or shape[-1] % 2:
                raise TypeError(f"torch holds {dtype} in pairs, and the shape is {shape}")
            shape = [*shape[:-1], shape[-1] // 2]
        tensor = torch.empty(shape, dtype=_find_type(torch, dtype), device="cpu")
        return tensor, tensor.view(-1).view(torch.uint8).numpy()

    def place(self, tensor: Any) -> Any:
        return tensor.to(self._device)


def framework_named(name: str, device: Any) -> NumPy | PyTorch:
    if name in ("numpy", "np"):
        return NumPy(device)
    if name in ("pt", "torch", "pytorch"):
        return PyTorch(device)
    raise ValueError(f"framework is 'numpy' or 'pt', not {name!r}")


def swap_if_big_endian(raw: Any, dtype: str) -> None:
    """Turn the file's bytes into this CPU's, in place."""
    if sys.byteorder == "big":
        raw.view(f"u{TYPES[dtype].number_len}").byteswap(inplace=True)


def _find_type(module: Any, dtype: str) -> Any:
    name = TYPES[dtype].name
    if name is None or not hasattr(module, name):
        raise TypeError(f"{module.__name__} has no type for {dtype}")
    return getattr(module, name)
