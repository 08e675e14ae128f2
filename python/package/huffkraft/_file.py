"""Compressed files, in the manner of the `gzip` module."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
import weakref
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from . import _native
from ._append import check_end
from ._base import opened, refuse_overwriting
from ._descriptor import is_asked_by_bypasser
from ._reader import PEEK_LEN, Reader
from ._writer import Writer

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

    from ._types import Data, FileOptions, PathOrFile

BinaryMode = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode = Literal["rt", "wt", "at", "xt"]

# The same as the command's.
LEAST_BEST_LEVEL = 9


class HuffkraftFile(io.BufferedIOBase):
    """A `.hk` file that is open for reading or for writing, in binary mode.

    The arguments are those of `huffkraft.open`. A file object that is given stays open.
    """

    __module__ = "huffkraft"

    # A file that is not open for reading has nothing at hand.
    _quick = _native.Decompressor(1, None, None)
    _quick.pause(True)
    # These stay so if `__init__` fails.
    _half: Reader | Writer | None = None
    _opened: io.FileIO | None = None
    # The text file above this one, if that holds text back.
    _text: weakref.ref[io.TextIOWrapper] | None = None

    def __init__(
        self, filename: PathOrFile, mode: str = "rb", **options: Unpack[FileOptions]
    ) -> None:
        if mode not in ("r", "rb", "w", "wb", "a", "ab", "x", "xb"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._mode = mode[0] + "b"
        keywords: dict[str, Any] = {**options, "base": opened(options.get("base"))}
        if mode[0] != "r":
            refuse_overwriting(options.get("base"), filename)
        # A wrong option must not cost the file that is there.
        self._compressor = None if mode[0] == "r" else _native.Compressor(**keywords)

        with contextlib.ExitStack() as on_failure:
            self._file: Any = filename
            if isinstance(filename, str | bytes | os.PathLike):
                file = builtins.open(filename, self._mode, buffering=0)  # noqa: SIM115
                self._file = self._opened = on_failure.enter_context(cast(io.FileIO, file))
            elif not hasattr(filename, "write" if self._compressor else "read"):
                raise TypeError("filename must be a path or a binary file")
            if mode[0] == "a":
                check_end(self._file, is_given=self._opened is None)
            if self._compressor:
                self._half = Writer(self._file, self._compressor)
            else:
                self._half = Reader(self._file, **keywords)
                self._quick = self._half.decompressor
            on_failure.pop_all()

    @property
    def _reader(self) -> Reader:
        if not isinstance(self._half, Reader):
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._half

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
        if not hasattr(self._file, "fileno") or is_asked_by_bypasser():
            raise io.UnsupportedOperation("fileno")
        descriptor = int(self._file.fileno())
        if self._half and not self._half.closed:
            self._half.lend(descriptor)
        return descriptor

    def readable(self) -> bool:
        """Tell whether the file was opened for reading."""
        return self._mode == "rb"

    def writable(self) -> bool:
        """Tell whether the file was opened for writing."""
        return self._mode != "rb"

    def seekable(self) -> bool:
        """Return True, although a pipe, or a file that is being written, seeks only forwards."""
        return True

    # Like Python's own files, these two give None if the underlying file has nothing yet.
    def read(self, size: int | None = -1, /) -> bytes:
        """Read `size` bytes or what is left, or everything if `size` is negative."""
        return self._quick.quick_read(size) or self._reader.read(size)  # type: ignore[return-value]

    def readinto(self, out: Buffer, /) -> int:
        """Fill `out` as far as the data goes, and return the number of bytes."""
        return self._quick.quick_readinto(out) or self._reader.readinto(out)  # type: ignore[return-value]

    def read1(self, size: int = -1, /) -> bytes:
        """Read up to `size` bytes, and decode at most one block."""
        return self._quick.quick_read(size) or self._reader.read1(size)

    def readline(self, size: int | None = -1, /) -> bytes:
        """Read one line, of at most `size` bytes unless that is negative."""
        line = self._quick.quick_line() if size == -1 else self._quick.quick_line_within(size)
        return line or self._reader.readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes, and leave them unread."""
        return self._quick.quick_peek(PEEK_LEN) or self._reader.peek()

    if TYPE_CHECKING:

        def write(self, data: Data, /) -> int:
            """See below the class."""

    def _write(self, data: Data) -> int:
        if not isinstance(self._half, Writer):
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._half.write(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a position in the original bytes. While writing, the gap is filled with zeros."""
        assert self._half
        return self._half.seek(offset, whence)

    def tell(self) -> int:
        """Return the position in the original bytes."""
        assert self._half
        return self._half.tell()

    def flush(self) -> None:
        """End the current block, so that a reader can decode all that was written."""
        super().flush()
        if self._half and not self._half.closed:
            self._half.flush()

    def close(self) -> None:
        """End the frame, and close the underlying file if it was opened from a path.

        After a `BlockingIOError` the file is still open: call this again.
        """
        try:
            if self._half:
                self._half.close()
        finally:
            if not self._half or self._half.closed:
                self._release()

    def _release(self) -> None:
        try:
            super().close()
        finally:
            if self._opened:
                self._opened.close()


# It gathers short writes by itself, and passes the others to `_write`.
HuffkraftFile.write = _native.write_method(HuffkraftFile)  # type: ignore[method-assign]


class _UnderText(HuffkraftFile):
    """Lies under a `TextIOWrapper`, which drops what it holds when a call raises."""

    # The wrapper asks for each line, and an attribute is quicker than the inherited property.
    closed = False

    def _wrapped(self, encoding: str, errors: str | None, newline: str | None) -> io.TextIOWrapper:
        # `BlockingIOError` must concern just the string that is being written, and all of it.
        write_through = self.writable() and not _never_stalls(self._file)
        text = io.TextIOWrapper(self, encoding, errors, newline, write_through=write_through)
        if isinstance(self._half, Writer):
            self._half.splits_writes = False
            self._text = None if write_through else weakref.ref(text)
        return text

    def read(self, size: int | None = -1, /) -> bytes:
        return self._quick.quick_read(size) or self._reader.read(size, False) or b""

    def read1(self, size: int = -1, /) -> bytes:
        return self._quick.quick_lines(size) or self._reader.read_lines(size)

    def close(self) -> None:
        try:
            super().close()
        finally:
            self.closed = super().closed


def _never_stalls(file: Any) -> bool:
    raw = file.raw if type(file) in (io.BufferedWriter, io.BufferedRandom) else file
    if type(raw) is io.FileIO:
        return not hasattr(os, "O_NONBLOCK") or os.get_blocking(raw.fileno())
    return type(raw) is io.BytesIO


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
    return _UnderText(filename, mode[0], **options)._wrapped(encoding, errors, newline)
