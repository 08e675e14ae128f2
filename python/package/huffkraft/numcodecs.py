"""The codec for numcodecs, and so for Zarr's format 2. Its id is "huffkraft"."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy
from numcodecs.abc import Codec

from ._one_shot import compress, decompress, decompress_into

if TYPE_CHECKING:
    from ._types import Compatibility

__all__ = ["Huffkraft"]


class Huffkraft(Codec):  # type: ignore[misc]
    """Compresses each buffer as one frame.

    Args:
        best: Search harder for a small result.
        checksums: Give each block a checksum.
        compatibility: "0.1" or "0.2" writes only what that release reads. It is left out of a
            store's metadata, where that release would refuse it.
    """

    codec_id = "huffkraft"
    # For a codec that release 0.2 pickled.
    compatibility: Compatibility = None

    def __init__(
        self, best: bool = False, checksums: bool = True, *, compatibility: Compatibility = None
    ) -> None:
        compress(b"", compatibility=compatibility)
        self.best = best
        self.checksums = checksums
        self.compatibility = compatibility

    def get_config(self) -> dict[str, Any]:
        """Describe the codec for an array's metadata."""
        return {"id": self.codec_id, "best": self.best, "checksums": self.checksums}

    def encode(self, buf: Any) -> bytes:
        """Compress `buf`. As in all of numcodecs, a Fortran array is taken as it lies in memory."""
        return compress(
            _in_memory_order(buf),
            best=self.best,
            checksums=self.checksums,
            compatibility=self.compatibility,
        )

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Return the original bytes, or put them in `out`, which must have exactly their size."""
        if out is None:
            return decompress(buf)
        size = out.nbytes if isinstance(out, numpy.ndarray) else memoryview(out).nbytes
        written = decompress_into(buf, _in_memory_order(out))
        if written != size:
            raise ValueError(f"the output has {size} bytes, and the data {written}")
        return out


def _in_memory_order(buf: Any) -> Any:
    return buf.T if isinstance(buf, numpy.ndarray) and buf.flags.fnc else buf
