"""Compressed files, in the manner of the `gzip` module."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._raw import RawReader, RawWriter

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

    from ._types import FileOptions, PathOrFile

BinaryMode = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode = Literal["rt", "wt", "at", "xt"]

# The same as the command's.
LEAST_BEST_LEVEL = 9


class HuffkraftFile(io.BufferedIOBase):
    """A `.hk` file that is open for reading or for writing, in binary mode.

    The arguments are those of `huffkraft.open`. A file object that is given stays open.
    """

    __module__ = "huffkraft"

    def __init__(
        self, filename: PathOrFile, mode: str = "rb", **options: Unpack[FileOptions]
    ) -> None:
        self._closers = contextlib.ExitStack()
        self._writer: _native.Writer | None = None
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._mode = mode[0] + "b"
        keywords: dict[str, Any] = dict(options)
        if mode[0] != "r":
            # A wrong option must not cost the file that is there.
            _native.Writer(io.BytesIO(), **keywords)

        with contextlib.ExitStack() as closers:
            self._file: Any = filename
            if isinstance(filename, str | bytes | os.PathLike):
                self._file = closers.enter_context(builtins.open(filename, self._mode))
            elif not hasattr(filename, "read" if mode[0] == "r" else "write"):
                raise TypeError("filename must be a path or a binary file")
            self._buffer: io.BufferedIOBase
            if mode[0] == "r":
                self._buffer = io.BufferedReader(RawReader(self._file, **keywords))
            else:
                self._writer = _native.Writer(self._file, **keywords)
                self._buffer = io.BufferedWriter(RawWriter(self._writer))
            closers.enter_context(self._buffer)
            self._closers = closers.pop_all()

    @property
    def name(self) -> Any:
        """The name of the underlying file, or "" if it has none."""
        return getattr(self._file, "name", "")

    @property
    def mode(self) -> str:
        """One of "rb", "wb", "ab" and "xb"."""
        return self._mode

    def fileno(self) -> int:
        """Return the descriptor of the underlying, compressed file."""
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return int(self._file.fileno())

    def readable(self) -> bool:
        """Tell whether the file was opened for reading."""
        return self._mode == "rb"

    def writable(self) -> bool:
        """Tell whether the file was opened for writing."""
        return self._mode != "rb"

    def seekable(self) -> bool:
        """Return True, although a pipe, or a file that is being written, seeks only forwards."""
        return True

    def read(self, size: int | None = -1, /) -> bytes:
        """Read `size` bytes or what is left, or everything if `size` is negative."""
        return self._buffer.read(-1 if size is None or size < 0 else size)

    def read1(self, size: int = -1, /) -> bytes:
        """Read up to `size` bytes, from at most one block."""
        return self._buffer.read1(size)

    def readinto(self, out: Buffer, /) -> int:
        """Fill `out` as far as the data goes, and return the number of bytes."""
        return self._buffer.readinto(out)

    def readline(self, size: int | None = -1, /) -> bytes:
        """Read one line, of at most `size` bytes unless that is negative."""
        return self._buffer.readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes, and leave them unread."""
        if not isinstance(self._buffer, io.BufferedReader):
            raise io.UnsupportedOperation("peek")
        return self._buffer.peek(size)

    def write(self, data: Buffer, /) -> int:
        """Write all of `data`, and return the number of bytes."""
        return self._buffer.write(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a position in the original bytes. While writing, the gap is filled with zeros."""
        return self._buffer.seek(offset, whence)

    def tell(self) -> int:
        """Return the position in the original bytes."""
        if self.closed:
            raise ValueError("I/O operation on closed file")
        return self._buffer.tell()

    def flush(self) -> None:
        """End the current block, so that a reader can decode all that was written."""
        super().flush()
        if self._writer is not None:
            self._buffer.flush()
            self._writer.flush()

    def close(self) -> None:
        """End the frame, and close the underlying file if it was opened from a path."""
        writer, self._writer = self._writer, None
        with self._closers:
            super().close()
            if writer is not None:
                self._buffer.flush()
                writer.finish()


@overload
def open(
    filename: PathOrFile,
    mode: BinaryMode = "rb",
    compresslevel: int | None = None,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    **options: Unpack[FileOptions],
) -> HuffkraftFile: ...
@overload
def open(
    filename: PathOrFile,
    mode: TextMode,
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: PathOrFile,
    mode: str,
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> HuffkraftFile | io.TextIOWrapper: ...
def open(
    filename: PathOrFile,
    mode: str = "rb",
    compresslevel: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> HuffkraftFile | io.TextIOWrapper:
    """Open a `.hk` file, as `gzip.open` opens a `.gz` file.

    Args:
        filename: A path, or a binary file object, which is used from its position on.
        mode: "r", "w", "a" or "x", alone or with "b" for bytes, or with "t" for text.
        compresslevel: 9 and above mean `best=True`.
        encoding: For text, as in the built-in `open`, and so are `errors` and `newline`.
        **options: The keywords of `compress` for writing, or of `decompress` for reading.

    Reading raises `huffkraft.Error` where it meets damage.
    """
    if compresslevel is not None and not mode.startswith("r"):
        options.setdefault("best", compresslevel >= LEAST_BEST_LEVEL)
    if mode not in ("rt", "wt", "at", "xt"):
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline need a text mode")
        return HuffkraftFile(filename, mode, **options)

    encoding = io.text_encoding(encoding)
    # A wrong encoding must not cost the file that is there.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    return io.TextIOWrapper(HuffkraftFile(filename, mode[0], **options), encoding, errors, newline)
