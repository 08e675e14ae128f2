"""Sends a frame to a file. No byte goes twice, and none goes after one that may be missing."""

from __future__ import annotations

import io
import operator
import sys
from typing import Any

from . import _native
from ._buffers import readable
from ._descriptor import WriteWatch, is_regular
from ._exclusive import Exclusive, exclusive, not_ready

ZEROS_LEN = 128 << 10


class Writer(Exclusive):
    """The writing half of `HuffkraftFile`."""

    def __init__(self, file: Any, compressor: _native.Compressor) -> None:
        super().__init__(compressor)
        # A text file cannot tell its caller that a part of a string was taken.
        self.splits_writes = True
        self._file = file
        self._compressor = compressor
        self._sent = 0
        # For a write to the file that is not counted yet: its offset, its length, and any result.
        self._receipt: list[Any] = []
        # Why nothing more may be sent.
        self._cut_by: BaseException | None = None
        self._is_ending = False
        self._watch: WriteWatch | None = None

    @exclusive
    def write(self, data: Any) -> int:
        return self._write(readable(data))

    def tell(self) -> int:
        return self._compressor.quick_position() or self._tell()

    @exclusive
    def _tell(self) -> int:
        return self._compressor.position

    @exclusive
    def seek(self, offset: int, whence: int) -> int:
        position, offset = self._compressor.position, operator.index(offset)
        if whence == io.SEEK_CUR:
            offset += position
        elif whence != io.SEEK_SET:
            raise ValueError("cannot seek from the end while writing")
        if offset < position:
            raise io.UnsupportedOperation("cannot seek backwards while writing")
        if self._watch and offset > position and self._watch.suspects_skip(position, offset):
            self._refuse_strangers()
        while position < offset:
            position += self._write(bytes(min(offset - position, ZEROS_LEN)))
        return offset

    @exclusive
    def flush(self) -> None:
        if not self._is_failing():
            self._compressor.flush()
            self._send_and_flush()

    @exclusive
    def close(self) -> None:
        """End the frame. If the file would block, this stays open for another try."""
        self.closed = self._is_ending = self._stays_paused = True
        try:
            if not self._is_failing():
                self._compressor.finish()
                self._send_and_flush()
        except BlockingIOError:
            self.closed = False
            raise

    def lend(self, descriptor: int) -> None:
        """Note that others have the file's descriptor, and could write to it."""
        if is_regular(descriptor):
            self._start_watching(descriptor)

    @exclusive
    def _start_watching(self, descriptor: int) -> None:
        self._watch = self._watch or WriteWatch(self._file, descriptor)
        self._watch.lent_at = self._compressor.position

    def _write(self, buffer: Any) -> int:
        compressor = self._compressor
        if self._is_ending:
            raise ValueError("I/O operation on closed file")
        if compressor.is_torn or self._cut_by:
            raise self._refusal()
        # Most exceptions come from these two, and so before any of the buffer is taken.
        compressor.spill()
        self._send()
        start, left = compressor.position, 1
        while left:
            left = compressor.take(buffer, compressor.position - start)
            try:
                self._send()
            except BlockingIOError:
                if left and self.splits_writes:
                    raise not_ready(compressor.position - start) from None
        return compressor.position - start

    def _send_and_flush(self) -> None:
        self._send()
        try:
            getattr(self._file, "flush", lambda: None)()
        except BlockingIOError:
            raise not_ready() from None

    def _send(self) -> None:
        """Write all the output that is waiting."""
        self._count_receipt()
        if self._cut_by:
            raise self._refusal()
        while piece := self._compressor.output(self._sent):
            if self._watch:
                self._send_watched(piece, self._watch)
            else:
                self._send_piece(piece)

    def _send_watched(self, piece: bytes, watch: WriteWatch) -> None:
        if watch.sees_strangers(is_frame_begun=self._sent > 0):
            self._refuse_strangers()
        watch.forget()
        try:
            self._send_piece(piece)
        finally:
            watch.note()

    def _send_piece(self, piece: bytes) -> None:
        receipt = self._receipt = [self._sent, len(piece)]
        try:
            # No signal handler can run between the write and the storing of its result.
            receipt.extend(map(self._file.write, [piece]))
        except BlockingIOError as error:
            receipt.append(getattr(error, "characters_written", 0))
            self._count_receipt()
            raise not_ready() from None
        except BaseException as error:
            self._count_receipt(error)
            raise
        self._count_receipt()
        if self._cut_by:
            raise self._refusal()
        if self._sent == receipt[0]:
            raise not_ready() if receipt[2] is None else OSError("the file took no bytes")

    def _count_receipt(self, error: BaseException | None = None) -> None:
        """Count the latest write to the file. If this is interrupted, it can be done again."""
        match self._receipt:
            case [start, length, None]:
                # A raw file would have blocked. Simple sinks take everything, and return nothing.
                self._sent = start if isinstance(self._file, io.RawIOBase) else start + length
            case [start, length, count] if hasattr(count, "__index__") and count >= 0:
                self._sent = start + min(operator.index(count), length)
            case [_, _, result]:
                self._cut(TypeError(f"the file's write returned {result!r}"))
            # Only the system's own write is sure to have taken nothing when it fails.
            case [_, _] if type(self._file) is not io.FileIO:
                self._cut(error or InterruptedError())
        self._receipt = []

    def _refuse_strangers(self) -> None:
        error = OSError(
            "the file is damaged: something wrote to its fileno(), which bypasses the compression"
        )
        self._cut(error)
        raise error

    def _cut(self, cause: BaseException) -> None:
        self._stays_paused, self._cut_by = True, cause

    def _is_failing(self) -> bool:
        """Tell whether the exception that cut the frame is still on its way. It needs no second."""
        self._count_receipt()
        current = sys.exc_info()[1]
        return bool(self._cut_by and current) and (
            current is self._cut_by or not isinstance(current, Exception)
        )

    def _refusal(self) -> BaseException:
        current = sys.exc_info()[1]
        if current and not isinstance(current, Exception):
            # Ctrl-C stays Ctrl-C when a layer above flushes on its way out.
            return current
        if self._cut_by:
            error = OSError(f"the frame is cut short by an earlier error: {self._cut_by!r}")
        else:
            error = OSError("an earlier write was interrupted partway, so the file takes no more")
        error.__cause__ = self._cut_by
        return error
