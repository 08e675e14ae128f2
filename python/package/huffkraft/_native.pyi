from typing import final

from typing_extensions import Buffer, Unpack

from ._types import Data, EncoderOptions, Readable, Writable

VERSION: str

class Error(Exception):
    """The data is damaged, cut short, of another format, or above the limit that was set."""

def compress(data: Data, **options: Unpack[EncoderOptions]) -> bytes:
    """Compress any buffer or NumPy array, and return the contents of a `.hk` file."""

def decompress(packed: Data, *, threads: int = 1, limit: int | None = None) -> bytes:
    """Return the original bytes of one frame, or of several in a row."""

def decompress_into(packed: Data, out: Data, *, threads: int = 1, limit: int | None = None) -> int:
    """Decompress into the front of a writable buffer or array, and return the number of bytes."""

@final
class Reader:
    def __new__(cls, file: Readable, threads: int, limit: int | None) -> Reader: ...
    def readinto(self, out: Buffer) -> int: ...

@final
class RangeReader:
    def __new__(cls, file: Readable, start: int, limit: int | None) -> RangeReader: ...
    @property
    def size(self) -> int: ...
    def readinto(self, position: int, out: Buffer) -> int: ...

@final
class Writer:
    def __new__(cls, file: Writable, **options: Unpack[EncoderOptions]) -> Writer: ...
    def write(self, data: Buffer) -> int: ...
    def flush(self) -> None: ...
    def finish(self) -> None: ...
