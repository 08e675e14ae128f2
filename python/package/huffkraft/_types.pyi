"""Types for the signatures, which exist only for type checkers."""

import io
import os
from typing import Literal, Protocol, TypeAlias, TypedDict

from typing_extensions import Buffer

class Array(Protocol):
    """A NumPy array, a tensor, or their like."""

    def __array__(self) -> object: ...

class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...

class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...

Compatibility: TypeAlias = Literal["0.1", "0.2"] | None

class EncoderOptions(TypedDict, total=False):
    threads: int
    best: bool
    checksums: bool
    width: int | None
    channels: int | None
    layout: Literal["auto", "streams", "pivot"]
    compatibility: Compatibility
    base: Base | None

class FileOptions(EncoderOptions, total=False):
    limit: int | None

Data: TypeAlias = Buffer | Array
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Base: TypeAlias = str | os.PathLike[str] | io.IOBase | Data
PathOrFile: TypeAlias = Path | Readable | Writable
