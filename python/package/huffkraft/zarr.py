"""The codec for Zarr's format 3. Its name is "huffkraft"."""

from __future__ import annotations

import asyncio
import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from zarr.abc.codec import BytesBytesCodec

from ._native import compress, decompress

if TYPE_CHECKING:
    from typing_extensions import Self
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer

__all__ = ["HuffkraftCodec"]

_NAME = "huffkraft"


@dataclass(frozen=True, kw_only=True)
class HuffkraftCodec(BytesBytesCodec):
    """Compresses each chunk as one frame, guided by the array's type and the chunk's shape.

    Args:
        best: Search harder for a small result.
        checksums: Give each block a checksum.
    """

    is_fixed_size = False

    best: bool = False
    checksums: bool = True

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if not isinstance(value, bool):
                raise TypeError(f"{name} is True or False, not {value!r}")

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Make the codec that an array's metadata describes."""
        if data.get("name") != _NAME:
            raise ValueError(f"the codec's name is {_NAME!r}, not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Describe the codec for an array's metadata."""
        return {"name": _NAME, "configuration": asdict(self)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raise NotImplementedError, as Zarr expects when the size depends on the data."""
        raise NotImplementedError

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data, dtype = chunk.as_numpy_array(), spec.dtype.to_native_dtype()
        # Strings, and what another codec has made, are not the array's items.
        if not dtype.hasobject and 0 < data.nbytes == dtype.itemsize * math.prod(spec.shape):
            data = data.view(dtype).reshape(spec.shape)
        packed = compress(data, best=self.best, checksums=self.checksums)
        return spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array()))

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)
