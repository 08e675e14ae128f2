"""An open model, whose tensors are read one by one, in slices, or all at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._native import Error
from . import _header as header
from ._data import Data, cores
from ._frameworks import framework_named, swap_if_big_endian
from ._index import select

if TYPE_CHECKING:
    from typing_extensions import Self

    from .._types import Base, Path


class safe_open:
    """A `.safetensors` file, compressed by huffkraft or plain, that is open for reading.

    Threads read it side by side, and so do forked processes.

    Args:
        path: The file. As in the safetensors library, it may be given as `filename`.
        framework: "numpy" or "np" for NumPy arrays, "pt" or "torch" for PyTorch tensors.
        device: Where PyTorch's tensors go.
        backend: "mmap" or "pread", as in that library. The file is read either way.
        base: The base that the file was compressed against.

    Raises:
        huffkraft.Error: The file is damaged, or its header disagrees with it.
    """

    __module__ = "huffkraft.safetensors"

    def __init__(
        self,
        path: Path | None = None,
        framework: str = "numpy",
        device: Any = "cpu",
        *,
        filename: Path | None = None,
        backend: str = "mmap",
        base: Base | None = None,
    ) -> None:
        if path is not None and filename is not None:
            raise TypeError("give the file as path or as filename, and not as both")
        if (path := filename if path is None else path) is None:
            raise TypeError("safe_open needs a file")
        if backend not in ("mmap", "pread"):
            raise ValueError(f"backend is 'mmap' or 'pread', not {backend!r}")
        self._framework = framework_named(framework, device)
        data = Data(path, base)
        try:
            prefix = data.read(0, min(header.LENGTH_LEN, data.size))
            length = header.header_len(prefix, data.size)
            self._start = header.LENGTH_LEN + length
            text = data.read(header.LENGTH_LEN, length)
            self._tensors, self._metadata = header.parse(text, data.size - self._start)
        except Error as error:
            if data.is_compressed:
                raise
            raise Error(f"not a huffkraft file, nor a plain safetensors file: {error}") from None
        self._open_data: Data | None = data

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file. Tensors and slices that were taken stay valid."""
        self._open_data = None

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
        return self._load(self._data(), [name], threads=1)[name]

    def get_tensors(self) -> dict[str, Any]:
        """Return every tensor by its name, in the order of the file. This uses every core."""
        data, names = self._data(), self.offset_keys()
        if self._framework.is_on_cpu:
            return self._load(data, names, cores())
        return {name: self._load(data, [name], cores())[name] for name in names}

    def get_slice(self, name: str) -> Slice:
        """Return an object whose indexing, as in `[2, 4:8]`, decodes just that part of a tensor."""
        return Slice(self, self._data(), name)

    def _data(self) -> Data:
        if (data := self._open_data) is None:
            raise ValueError("I/O operation on closed file")
        return data

    def _load(self, data: Data, names: Sequence[str], threads: int) -> dict[str, Any]:
        entries = [self._tensors[name] for name in names]
        made = [(entry, *self._framework.empty(entry.dtype, entry.shape)) for entry in entries]
        data.fill([(self._start + entry.start, raw) for entry, _, raw in made], threads)
        for entry, _, raw in made:
            swap_if_big_endian(raw, entry.dtype)
        return dict(zip(names, (self._framework.place(new) for _, new, _ in made), strict=True))


class Slice:
    """A tensor that is not decoded yet. It keeps the file open."""

    def __init__(self, model: safe_open, data: Data, name: str) -> None:
        self._model, self._data, self._name = model, data, name
        self._entry = model._tensors[name]

    def get_shape(self) -> list[int]:
        """Return the shape of the whole tensor."""
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        """Return the type as the header names it, such as "F32"."""
        return self._entry.dtype

    def __getitem__(self, index: Any) -> Any:
        model, entry = self._model, self._entry
        item_len, odd_bits = divmod(header.TYPES[entry.dtype].bits, 8)
        selection = None if odd_bits else select(index, entry.shape)
        if selection is None:
            return model._load(self._data, [self._name], threads=1)[self._name][index]
        result, raw = model._framework.empty(entry.dtype, selection.shape)
        if raw.size:
            position, strides = model._start + entry.start, []
            for axis, chosen in enumerate(selection.ranges):
                stride = item_len * math.prod(entry.shape[axis + 1 :])
                position += chosen.start * stride
                strides.append(chosen.step * stride if len(chosen) > 1 else 0)
            items = raw.view(f"u{item_len}").reshape([len(chosen) for chosen in selection.ranges])
            self._data.gather(items, position, strides)
            swap_if_big_endian(raw, entry.dtype)
        return model._framework.place(result)
