"""Reads a file's original bytes into fresh arrays, with no lock that a fork could copy."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from .. import _native
from .._append import MAGIC
from .._base import opened

if TYPE_CHECKING:
    from .._types import Base, Path

BLOCK_LEN = 128 << 10
# One native call reads this much. Each end of a piece costs a block and a huge page.
MIN_PIECE_LEN = 2 << 20
MAX_PIECE_LEN = 32 << 20
# So many that no thread waits long for the last.
PIECES_PER_THREAD = 4
# The most that is decoded at once for a slice that keeps only some of it.
MAX_SCRATCH_LEN = 1 << 20


class Data:
    """The original bytes of a file, which may be compressed or plain."""

    def __init__(self, path: Path, base: Base | None) -> None:
        with open(path, "rb") as file:
            # As the length of a header, these bytes would be above the limit.
            self.is_compressed = file.read(len(MAGIC)) == MAGIC
        self._file = _native.SharedFile(os.fsdecode(path), self.is_compressed, opened(base))
        self.size = self._file.size

    def read(self, position: int, length: int) -> bytearray:
        contents = bytearray(length)
        self.fill([(position, memoryview(contents))])
        return contents

    def fill(self, outputs: Sequence[tuple[int, Any]], threads: int = 1) -> None:
        """Fill each flat array of bytes from its position on."""
        for _, out in outputs:
            self._file.prepare(out)
        share = sum(len(out) for _, out in outputs) // (threads * PIECES_PER_THREAD)
        step = MAX_PIECE_LEN if threads == 1 else min(max(share, MIN_PIECE_LEN), MAX_PIECE_LEN)
        pieces = [
            (position + at, out[at : at + step])
            for position, out in outputs
            for at in range(0, len(out), step)
        ]
        # Each thread takes the next piece, and the short ones come last.
        pieces.sort(key=lambda piece: -len(piece[1]))
        left = iter(pieces)

        def work() -> None:
            try:
                for position, out in left:
                    self._file.readinto(position, out)
            finally:
                pieces.clear()

        helpers = min(threads, len(pieces), share // MIN_PIECE_LEN * PIECES_PER_THREAD + 1) - 1
        if helpers <= 0:
            return work()
        with ThreadPoolExecutor(helpers, "huffkraft") as pool:
            results = []
            # If the system refuses a thread, or the interpreter is ending, go on without it.
            with contextlib.suppress(RuntimeError):
                for _ in range(helpers):
                    results.append(pool.submit(work))
            work()
        for result in results:
            result.result()

    def gather(self, out: Any, position: int, strides: Sequence[int]) -> None:
        """Fill an array with items that lie `strides` apart. No block is decoded in vain."""
        import numpy

        span, widest_gap = out.itemsize, 0
        for length, stride in zip(reversed(out.shape), reversed(strides), strict=True):
            if length > 1:
                widest_gap = max(widest_gap, stride - span)
                span += (length - 1) * stride
        if widest_gap == 0:
            self.fill([(position, out.reshape(-1).view(numpy.uint8))])
        elif widest_gap < BLOCK_LEN and span <= MAX_SCRATCH_LEN:
            out[...] = numpy.ndarray(out.shape, out.dtype, self.read(position, span), 0, strides)
        else:
            axis = next(axis for axis, length in enumerate(out.shape) if length > 1)
            half = out.shape[axis] // 2
            front, back = numpy.split(out, [half], axis)
            self.gather(front, position, strides)
            self.gather(back, position + half * strides[axis], strides)


def cores() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
