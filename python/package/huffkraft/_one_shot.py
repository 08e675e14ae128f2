"""From one buffer to another."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native
from ._base import opened
from ._buffers import fill, readable

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._types import Base, Data, EncoderOptions


def compress(data: Data, **options: Unpack[EncoderOptions]) -> bytes:
    """Compress any buffer, array or CPU tensor, and return the contents of a `.hk` file.

    The bytes are taken in the order of `data.tobytes()`. An array's type and shape guide the
    coding, but are not stored.

    Args:
        threads: The most threads to use, or 0 for one on each core. The default is 1.
        best: Search harder for a small result.
        checksums: Give each block a checksum, as is the default.
        width: The bytes in each number: 1, 2, 4 or 8, or 0 to detect it.
        channels: How many series are interleaved, or 0 to detect it.
        layout: How the coded bits are arranged: "auto", "streams" or "pivot".
        compatibility: "0.1" or "0.2" writes only what that release reads.
        base: An earlier version of the data, as a path, a file or a buffer. Only the differences
            are stored, and decompressing needs the same base.

    Raises:
        TypeError: `data` is no buffer, an array of objects, or a tensor on another device.
    """
    keywords = {**options, "base": opened(options["base"])} if "base" in options else options
    return _native.compress(readable(data), keywords)


def decompress(
    packed: Data, *, threads: int = 1, limit: int | None = None, base: Base | None = None
) -> bytes:
    """Return the original bytes of one frame, or of several in a row.

    Args:
        threads: The most threads to use, or 0 for one on each core.
        limit: The most bytes to return. Set it for data from strangers.
        base: The base that the data was compressed against.

    Raises:
        Error: The data is damaged, holds more than `limit` bytes, or lacks its base.
    """
    return _native.decompress(readable(packed), threads, limit, opened(base))


def decompress_into(
    packed: Data, out: Data, *, threads: int = 1, limit: int | None = None, base: Base | None = None
) -> int:
    """Decompress into the front of a writable buffer, array or tensor, and return the byte count.

    The bytes are placed in the order of `out.tobytes()`. After an `Error`, `out` may hold anything.

    Args:
        threads: The most threads to use, or 0 for one on each core.
        limit: The most bytes to write.
        base: The base that the data was compressed against.

    Raises:
        Error: The data is damaged, holds more than `limit` bytes, or lacks its base.
        TypeError: `out` is read-only, an array of objects, or a tensor on another device.
        ValueError: `out` is too small, or overlaps `packed` or `base`.
    """
    frames = readable(packed)
    return fill(
        out, lambda buffer: _native.decompress_into(frames, buffer, threads, limit, opened(base))
    )
