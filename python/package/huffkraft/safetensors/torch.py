"""Whole models as PyTorch tensors, as in `safetensors.torch`."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import torch

from . import _header, _open, _save

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._types import Base, EncoderOptions, Path

__all__ = ["load_file", "save_file"]


def load_file(
    filename: Path, device: Any = "cpu", *, backend: str = "mmap", base: Base | None = None
) -> dict[str, torch.Tensor]:
    """Return the tensors of a compressed or plain file by their names. This uses every core."""
    with _open.safe_open(filename, "pt", device, backend=backend, base=base) as file:
        return file.get_tensors()


def save_file(
    tensors: Mapping[str, torch.Tensor],
    filename: Path,
    metadata: Mapping[str, str] | None = None,
    **options: Unpack[EncoderOptions],
) -> None:
    """Write tensors as a compressed safetensors file. Only a whole one replaces an older file.

    The `options` are those of `huffkraft.compress`, but the default is a thread on each core.
    Tensors on another device come to the CPU one at a time.

    Raises:
        ValueError: A value is not a dense tensor.
        RuntimeError: Two tensors share memory, which they would not after loading.
    """
    kinds = {name: _kind(name, tensor) for name, tensor in tensors.items()}
    _refuse_shared(tensors)
    _save.save(kinds, lambda name: tensors[name].detach().cpu(), filename, metadata, options)


def _kind(name: str, tensor: Any) -> _header.Kind:
    if not isinstance(tensor, torch.Tensor) or tensor.layout != torch.strided:
        raise ValueError(f"{name!r} is not a dense tensor")
    dtype, shape = (
        _header.type_named(str(tensor.dtype).removeprefix("torch."), name),
        list(tensor.shape),
    )
    if dtype == _header.PACKED_TYPE:
        shape = [*shape[:-1], 2 * shape[-1]] if shape else [2]
    return _header.Kind(dtype, shape)


def _refuse_shared(tensors: Mapping[str, torch.Tensor]) -> None:
    spans = sorted(
        (str(tensor.device), tensor.data_ptr(), tensor.nbytes, name)
        for name, tensor in tensors.items()
        if tensor.data_ptr() and tensor.nbytes and tensor.is_contiguous()
    )
    for (device, start, size, name), (*place, _, other) in itertools.pairwise(spans):
        if tuple(place) < (device, start + size):
            raise RuntimeError(f"{name!r} and {other!r} share memory: save one, or clone it")
