"""The codec for Zarr's format 3. Its name is "huffkraft"."""

from __future__ import annotations

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zarr.abc.codec import BytesBytesCodec

from ._one_shot import compress, decompress

if TYPE_CHECKING:
    from typing_extensions import Self
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer

    from ._types import Compatibility

__all__ = ["HuffkraftCodec"]

_NAME = "huffkraft"

# Zarr does not tell a codec which others come before it, so a chunk's limit allows for the worst.
# A text encoding may double the bytes, and a shard may give each item a header and an index entry.
_MAX_GROWTH = 2
_MAX_ITEM_OVERHEAD = 64
_MAX_CHUNK_OVERHEAD = 64 << 10


@dataclass(frozen=True, kw_only=True)
class HuffkraftCodec(BytesBytesCodec):
    """Compresses each chunk as one frame, guided by the array's type and the chunk's shape.

    Args:
        best: Search harder for a small result.
        checksums: Give each block a checksum.
        compatibility: "0.1" or "0.2" writes only what that release reads. It is left out of a
            store's metadata, where that release would refuse it.
    """

    is_fixed_size = False

    best: bool = False
    checksums: bool = True
    compatibility: Compatibility = None

    def __post_init__(self) -> None:
        for name, value in self.to_dict()["configuration"].items():
            if not isinstance(value, bool):
                raise TypeError(f"{name} is True or False, not {value!r}")
        compress(b"", compatibility=self.compatibility)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Make the codec that an array's metadata describes."""
        if data.get("name") != _NAME:
            raise ValueError(f"the codec's name is {_NAME!r}, not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Describe the codec for an array's metadata."""
        return {"name": _NAME, "configuration": {"best": self.best, "checksums": self.checksums}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raise NotImplementedError, as Zarr expects when the size depends on the data."""
        raise NotImplementedError

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data, dtype = chunk.as_numpy_array(), spec.dtype.to_native_dtype()
        # Strings, and what another codec has made, are not the array's items.
        if not dtype.hasobject and 0 < data.nbytes == dtype.itemsize * math.prod(spec.shape):
            data = data.view(dtype).reshape(spec.shape)
        packed = compress(
            data, best=self.best, checksums=self.checksums, compatibility=self.compatibility
        )
        return spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        data = decompress(chunk.as_numpy_array(), limit=_most_bytes(spec))
        return spec.prototype.buffer.from_bytes(data)

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)


def _most_bytes(spec: ArraySpec) -> int | None:
    """Bound the length of a decoded chunk, unless its items are strings of any length."""
    dtype = spec.dtype.to_native_dtype()
    if dtype.hasobject:
        return None
    item_len = _MAX_GROWTH * dtype.itemsize + _MAX_ITEM_OVERHEAD
    return item_len * math.prod(spec.shape) + _MAX_CHUNK_OVERHEAD
