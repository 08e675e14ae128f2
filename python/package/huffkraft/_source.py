"""The coded bytes of a file that is being read: in order, or by their position."""

from __future__ import annotations

import io
import os
from typing import Any

from . import _native
from ._exclusive import not_ready

# Pieces grow as a file proves long. Threads run dry at the end of each, and so get longer ones.
MIN_PIECE_LEN = 64 << 10
MAX_PIECE_LEN = 1 << 20
MAX_THREADED_PIECE_LEN = 4 << 20


class Source:
    """A file, from the position that it has now."""

    def __init__(self, file: Any, threads: int = 1) -> None:
        # Where the frames begin, if the file can seek.
        self.start = position_if_seekable(file)
        self._file = file
        self._max_piece_len = MAX_PIECE_LEN if threads == 1 else MAX_THREADED_PIECE_LEN
        # How far from `start` the file stands, if that is known.
        self._offset: int | None = 0

    def may_wait(self) -> bool:
        """Tell whether a read is known to wait for a writer."""
        try:
            return self.start is None and os.get_blocking(self._file.fileno())
        except (AttributeError, OSError):
            return False

    def feed(self, decompressor: _native.Decompressor) -> None:
        """Give the next piece to `decompressor`. Never wait for more than it needs.

        Each piece passes through `map`, so that no signal handler runs before it is counted.
        """
        file, (fed, size) = self._file, decompressor.appetite
        offset, self._offset = self._offset, None
        if self.start is not None and offset != fed:
            file.seek(self.start + fed, io.SEEK_SET)
        if self.start is not None:
            size = max(size, MIN_PIECE_LEN, min(fed, self._max_piece_len))
        elif isinstance(file, io.RawIOBase):
            size = max(size, MIN_PIECE_LEN)
        elif type(file) is io.BufferedReader:
            # Only `read` can tell the end from a file that is not ready.
            pieces = filter(None, map(file.read1, [max(size, MIN_PIECE_LEN)]))
            if any(map(decompressor.feed, pieces)):
                return
        if not any(map(decompressor.feed, map(file.read, [size]))):
            raise not_ready()
        self._offset = decompressor.appetite[0]

    def open_index(self, decompressor: _native.Decompressor, size: int | None = None) -> None:
        """Let `decompressor` read by position, in the first `size` bytes or in all."""
        assert self.start is not None
        self._offset = None
        if size is None:
            self._file.seek(0, io.SEEK_END)
            size = max(self._file.tell() - self.start, 0)
        decompressor.use_index(self._fetch, size)

    def _fetch(self, position: int, size: int) -> bytes:
        assert self.start is not None
        self._file.seek(self.start + position, io.SEEK_SET)
        piece = self._file.read(size)
        if piece is None:
            raise not_ready()
        return piece if type(piece) is bytes else bytes(memoryview(piece))


def position_if_seekable(file: Any) -> int | None:
    try:
        return file.tell() if getattr(file, "seekable", lambda: hasattr(file, "seek"))() else None
    except (AttributeError, OSError):
        return None
