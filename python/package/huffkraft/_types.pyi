"""Types for the signatures, which exist only for type checkers."""

import os
from typing import Literal, Protocol, TypeAlias, TypedDict

from typing_extensions import Buffer

class Array(Protocol):
    """NumPy's types declare the buffer protocol only from Python 3.12."""

    @property
    def __array_interface__(self) -> object: ...

class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...

class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...

class EncoderOptions(TypedDict, total=False):
    threads: int
    best: bool
    checksums: bool
    width: int | None
    channels: int | None
    layout: Literal["auto", "streams", "pivot"]
    compatibility: Literal["0.1"] | None

class FileOptions(EncoderOptions, total=False):
    limit: int | None

Data: TypeAlias = Buffer | Array
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
PathOrFile: TypeAlias = Path | Readable | Writable
