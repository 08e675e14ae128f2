"""Hands out the original bytes of a file. A read that raises has taken none of them."""

from __future__ import annotations

import contextlib
import io
import operator
import sys
from typing import Any

from . import _native
from ._descriptor import ReadWatch
from ._exclusive import Exclusive, exclusive
from ._source import Source

# From here on, a read decodes straight into its result.
MIN_DIRECT_LEN = 64 << 10
# A result grows by at most this much, since the data may end long before the size asked for.
MAX_GROWTH = 1 << 20
# No more than this is held back to keep a line of text whole.
MAX_LINE_LEN = 1 << 20
PEEK_LEN = io.DEFAULT_BUFFER_SIZE
MAX_POSITION = 2**63 - 1


class Reader(Exclusive):
    """The reading half of `HuffkraftFile`.

    It goes forwards, so that pipes and cut files work, and uses the index after a seek.
    """

    def __init__(
        self,
        file: Any,
        threads: int = 1,
        limit: int | None = None,
        base: _native.Base | None = None,
    ) -> None:
        self.decompressor = _native.Decompressor(threads, limit, base)
        super().__init__(self.decompressor)
        self._source = Source(file, threads)
        self._lacks_index = False
        self._watch = ReadWatch()

    @exclusive
    def read(self, size: int | None, allows_part: bool = True) -> bytes | None:
        """If the file would block, give what there is, or None, unless only the whole will do."""
        size = _most(size)
        try:
            if size >= MIN_DIRECT_LEN:
                return self._read_direct(size, allows_part)
            self._hold(size)
        except BlockingIOError:
            if not allows_part:
                raise
            if not self.decompressor.held:
                return None
        return self.decompressor.take(size)

    @exclusive
    def readinto(self, out: Any) -> int | None:
        with memoryview(out) as view:
            if view.readonly or not view.c_contiguous:
                raise TypeError("the output must be writable and contiguous")
            start = self.decompressor.position
            try:
                if view.nbytes < MIN_DIRECT_LEN:
                    self._hold(view.nbytes)
                self._move(view, start)
            except BlockingIOError:
                if self.decompressor.held:
                    self.decompressor.readinto(view, self.decompressor.position - start)
                return self.decompressor.position - start or None
            except BaseException:
                self._put_back(view, start)
                raise
            return self.decompressor.position - start

    @exclusive
    def read1(self, size: int) -> bytes:
        self._hold(min(_most(size), 1))
        return self.decompressor.take(_most(size))

    @exclusive
    def read_lines(self, size: int) -> bytes:
        """Like `read1`, but end at a line's end: a text file drops a part of one if we raise."""
        size, decompressor = _most(size), self.decompressor
        self._line_len(min(size, 1) if self._source.may_wait() or not size else MAX_LINE_LEN)
        return decompressor.take(decompressor.lines_len(size) or size)

    @exclusive
    def readline(self, size: int | None) -> bytes:
        return self.decompressor.take(self._line_len(_most(size)))

    @exclusive
    def peek(self) -> bytes:
        self._hold(1)
        return self.decompressor.peek(PEEK_LEN)

    def tell(self) -> int:
        position = self.decompressor.quick_position() or self._tell()
        if self._watch.matched:
            self._watch.note("tell", position)
        return position

    @exclusive
    def _tell(self) -> int:
        return self.decompressor.position

    @exclusive
    def flush(self) -> None:
        self._watch.note("flush", self.decompressor.position)

    def lend(self, descriptor: int) -> None:
        """Note that the descriptor is asked for. A progress bar may, while another thread reads."""
        self._watch.note("fileno")

    @exclusive
    def seek(self, offset: int, whence: int) -> int:
        decompressor, offset = self.decompressor, operator.index(offset)
        before = decompressor.position
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"whence cannot be {whence}")
        try:
            if whence == io.SEEK_END:
                self._go_to(MAX_POSITION)
            # As with gzip, a position outside the data means the nearer end.
            origin = 0 if whence == io.SEEK_SET else decompressor.position
            self._go_to(min(max(origin + offset, 0), MAX_POSITION))
        except BaseException:
            self._go_back(before)
            raise
        return decompressor.position

    @exclusive
    def close(self) -> None:
        self.closed = True

    def _fill(self) -> int:
        while (count := self.decompressor.fill()) is None:
            self._source.feed(self.decompressor)
        return count

    def _hold(self, size: int) -> None:
        while self.decompressor.held < size and self._fill():
            pass

    def _line_len(self, most: int) -> int:
        """Hold the next line, or the `most` bytes that are wanted of it."""
        decompressor, searched = self.decompressor, 0
        while (length := decompressor.line_len(searched)) is None:
            searched = decompressor.held
            if searched >= most or not self._fill():
                return min(searched, most)
        return min(length, most)

    def _move(self, out: memoryview, start: int) -> bool:
        """Fill the rest of `out`, which begins at the position `start`. Tell whether it is full."""
        decompressor, size = self.decompressor, out.nbytes
        while (done := decompressor.position - start) < size:
            count = decompressor.readinto(out, done)
            if count is None:
                self._source.feed(decompressor)
            elif count == 0:
                return False
        return True

    def _put_back(self, out: memoryview, start: int) -> None:
        if count := self.decompressor.position - start:
            self.decompressor.unread(out.cast("B")[:count].tobytes())

    def _read_direct(self, size: int, allows_part: bool) -> bytes:
        decompressor, start = self.decompressor, self.decompressor.position
        room = MIN_DIRECT_LEN if size == sys.maxsize else min(size, MAX_GROWTH)
        # Nobody else holds these bytes, so they are filled in place and returned with no copy.
        result = io.BytesIO(bytes(room))
        try:
            while True:
                with result.getbuffer() as view:
                    if not self._move(view, start) or room == size:
                        break
                room = min(room + min(room, MAX_GROWTH), size)
                result.seek(room - 1)
                result.write(b"\0")
        except BaseException as error:
            is_stall = isinstance(error, BlockingIOError)
            if not (is_stall and allows_part and decompressor.position > start):
                self._put_back(result.getbuffer(), start)
                raise
        result.truncate(decompressor.position - start)
        return result.getvalue()

    def _go_to(self, position: int) -> None:
        decompressor = self.decompressor
        if decompressor.holds(position):
            decompressor.jump(position)
        elif self._has_index():
            decompressor.jump(min(position, decompressor.extent))
        elif position < decompressor.extent and self._source.start is None:
            raise io.UnsupportedOperation("the underlying file cannot seek backwards")
        else:
            # Holding the byte before shows that the data goes so far, and needs no later block.
            last = max(position - 1, 0)
            (decompressor.restart if last < decompressor.extent else decompressor.jump)(last)
            self._hold(position - last)
            decompressor.jump(min(position, decompressor.extent))

    def _go_back(self, position: int) -> None:
        """Undo a seek that failed, as far as that can be done."""
        decompressor = self.decompressor
        if decompressor.has_index or decompressor.holds(position):
            decompressor.jump(position)
        elif self._source.start is not None:
            decompressor.restart(position)
        else:
            decompressor.jump(decompressor.extent)

    def _has_index(self) -> bool:
        if not (self.decompressor.has_index or self._lacks_index or self._source.start is None):
            # Going forwards meets the same fault, but after the blocks that come before it.
            with contextlib.suppress(_native.Error):
                self._source.open_index(self.decompressor)
            self._lacks_index = not self.decompressor.has_index
        return self.decompressor.has_index


def _most(size: int | None) -> int:
    return sys.maxsize if size is None or size < 0 else min(operator.index(size), sys.maxsize)
