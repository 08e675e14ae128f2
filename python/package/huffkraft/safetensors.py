"""Read single tensors from a compressed `.safetensors` file."""

from __future__ import annotations

import io
import os
import sys
import threading
from typing import TYPE_CHECKING, Any

from . import _native
from . import _safetensors_header as header

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._types import Path

__all__ = ["safe_open"]


class safe_open:
    """A `.safetensors` file that huffkraft compressed, open for reading.

    It may be shared between threads, and with forked processes.

    Args:
        path: The compressed file.
        framework: "numpy" or "np" for NumPy arrays, "pt" or "torch" for PyTorch tensors.
        device: Where PyTorch's tensors go.

    Raises:
        huffkraft.Error: The file is damaged, or its header disagrees with it.
    """

    def __init__(self, path: Path, framework: str = "numpy", device: Any = "cpu") -> None:
        if framework not in ("numpy", "np", "pt", "torch", "pytorch"):
            raise ValueError(f"framework is 'numpy' or 'pt', not {framework!r}")
        self._uses_torch = framework not in ("numpy", "np")
        if not self._uses_torch and device != "cpu":
            raise ValueError(f"NumPy has no device {device!r}")
        self._device = device
        self._lock = threading.Lock()
        self._file = _UnsharedFile(path) if hasattr(os, "pread") else io.FileIO(path)
        try:
            self._reader = _native.RangeReader(self._file, 0, None)
            size = self._reader.size
            length = header.header_len(self._read(0, min(header.LENGTH_LEN, size)), size)
            self._data_start = header.LENGTH_LEN + length
            text = self._read(header.LENGTH_LEN, length)
            self._tensors, self._metadata = header.parse(text, size - self._data_start)
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file. Tensors that were read stay valid."""
        with self._lock:
            self._file.close()

    def keys(self) -> list[str]:
        """Return the names of the tensors, sorted."""
        return sorted(self._tensors)

    def offset_keys(self) -> list[str]:
        """Return the names of the tensors, in the order of the file."""
        return list(self._tensors)

    def metadata(self) -> dict[str, str] | None:
        """Return the header's free text, if it has any."""
        return None if self._metadata is None else dict(self._metadata)

    def get_tensor(self, name: str) -> Any:
        """Decode the blocks that hold one tensor, and return it in memory of its own.

        Raises:
            KeyError: There is no such tensor.
            TypeError: The framework lacks the tensor's type.
            huffkraft.Error: One of its blocks is damaged.
        """
        tensor = self._tensors[name]
        allocate = _torch_tensor if self._uses_torch else _numpy_array
        result, raw = allocate(tensor)
        self._read_into(self._data_start + tensor.start, memoryview(raw))
        if sys.byteorder == "big":
            width = 4 if tensor.dtype == "C64" else header.TYPES[tensor.dtype].bits // 8
            raw.view(f"u{width}").byteswap(inplace=True)
        return result.to(self._device) if self._uses_torch else result

    def _read(self, position: int, length: int) -> bytes:
        contents = bytearray(length)
        self._read_into(position, memoryview(contents))
        return bytes(contents)

    def _read_into(self, position: int, out: memoryview) -> None:
        with self._lock:
            if self._file.closed:
                raise ValueError("I/O operation on closed file")
            done = 0
            while done < len(out):
                done += self._reader.readinto(position + done, out[done:])


class _UnsharedFile(io.FileIO):
    """Keeps its own position, since forked processes share the descriptor's."""

    _position = 0

    def read(self, size: int | None = -1, /) -> bytes:
        assert size is not None
        contents = os.pread(self.fileno(), size, self._position)
        self._position += len(contents)
        return contents

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_END:
            offset += os.fstat(self.fileno()).st_size
        self._position = offset + (self._position if whence == io.SEEK_CUR else 0)
        return self._position

    def tell(self) -> int:
        return self._position


def _numpy_array(tensor: header.Tensor) -> tuple[Any, Any]:
    """Return an empty array, and its bytes."""
    import numpy

    name = header.TYPES[tensor.dtype].name
    if tensor.dtype.startswith(("BF", "F8")):
        import ml_dtypes

        dtype = _find_type(ml_dtypes, tensor)
    else:
        dtype = numpy.bool_ if name == "bool" else _find_type(numpy, tensor)
    array = numpy.empty(tensor.shape, dtype)
    return array, array.reshape(-1).view(numpy.uint8)


def _torch_tensor(tensor: header.Tensor) -> tuple[Any, Any]:
    """Return an empty tensor, and its bytes."""
    import torch

    result = torch.empty(tensor.shape, dtype=_find_type(torch, tensor), device="cpu")
    return result, result.view(-1).view(torch.uint8).numpy()


def _find_type(module: Any, tensor: header.Tensor) -> Any:
    name = header.TYPES[tensor.dtype].name
    if name is None or not hasattr(module, name):
        raise TypeError(f"{module.__name__} has no type for {tensor.dtype}")
    return getattr(module, name)
