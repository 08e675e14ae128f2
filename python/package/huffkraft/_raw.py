"""The unbuffered files under `HuffkraftFile`. Each call codes at most one block."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Buffer

BLOCK_LEN = 128 << 10


class RawReader(io.RawIOBase):
    """Reads forwards, so that pipes and cut files work, and uses the index after a seek."""

    def __init__(self, file: Any, threads: int = 1, limit: int | None = None) -> None:
        self._file = file
        self._limit = limit
        self._stream = _native.Reader(file, threads, limit)
        self._ranges: _native.RangeReader | None = None
        self._position = 0
        self._start = _position_if_seekable(file)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, out: Buffer, /) -> int:
        if self._ranges is None:
            count = self._stream.readinto(out)
        else:
            count = self._ranges.readinto(self._position, out)
        self._position += count
        return count

    def readall(self) -> bytes:
        contents, block = io.BytesIO(), memoryview(bytearray(BLOCK_LEN))
        while count := self.readinto(block):
            contents.write(block[:count])
        return contents.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_CUR:
            offset += self._position
        elif whence == io.SEEK_END:
            offset += self._size()
        elif whence != io.SEEK_SET:
            raise ValueError(f"whence cannot be {whence}")
        # As with gzip, a position outside the data means the nearer end.
        offset = max(offset, 0)
        if offset == self._position:
            return offset
        if self._start is None:
            self._skip_to(offset)
        else:
            self._position = min(offset, self._size())
        return self._position

    def _size(self) -> int:
        if self._start is None:
            while self.read(BLOCK_LEN):
                pass
            return self._position
        if self._ranges is None:
            resume = self._file.tell()
            try:
                self._ranges = _native.RangeReader(self._file, self._start, self._limit)
            except BaseException:
                self._file.seek(resume)
                raise
        return self._ranges.size

    def _skip_to(self, position: int) -> None:
        if position < self._position:
            raise io.UnsupportedOperation("the underlying file cannot seek backwards")
        while self._position < position and self.read(min(position - self._position, BLOCK_LEN)):
            pass


def _position_if_seekable(file: Any) -> int | None:
    try:
        return file.tell() if getattr(file, "seekable", lambda: hasattr(file, "seek"))() else None
    except (AttributeError, OSError):
        return None


class RawWriter(io.RawIOBase):
    """Closing it leaves the frame unfinished, so that a failed file never passes for whole."""

    def __init__(self, writer: _native.Writer) -> None:
        self._writer = writer
        self._position = 0

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: Buffer, /) -> int:
        count = self._writer.write(data)
        self._position += count
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_CUR:
            offset += self._position
        elif whence != io.SEEK_SET:
            raise ValueError("cannot seek from the end while writing")
        if offset < self._position:
            raise io.UnsupportedOperation("cannot seek backwards while writing")
        while self._position < offset:
            self.write(bytes(min(offset - self._position, BLOCK_LEN)))
        return offset
