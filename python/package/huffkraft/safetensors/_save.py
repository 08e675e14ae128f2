"""Streams tensors into a compressed file, which takes the place of the old one only when whole."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, BinaryIO

from .._base import refuse_overwriting
from .._buffers import readable
from .._file import HuffkraftFile
from . import _header as header

if TYPE_CHECKING:
    from .._types import Path


def save(
    kinds: Mapping[str, header.Kind],
    contents: Callable[[str], Any],
    path: Path,
    metadata: Mapping[str, str] | None,
    options: Mapping[str, Any],
) -> None:
    """Write the tensors that have these `kinds`, asking for the `contents` of one at a time."""
    refuse_overwriting(options.get("base"), path)
    text, names = header.build(kinds, metadata)
    with _replacing(path) as sink, HuffkraftFile(sink, "wb", **{"threads": 0, **options}) as file:
        file.write(text)
        for name in names:
            file.write(_little_endian(readable(contents(name))))


def _little_endian(array: Any) -> Any:
    is_big = array.dtype.byteorder == ">" or (array.dtype.isnative and sys.byteorder == "big")
    return array.byteswap() if is_big else array


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    path = os.fsdecode(path)
    partial = os.path.join(os.path.dirname(path), f".huffkraft-{secrets.token_hex(8)}")
    try:
        with open(partial, "xb", buffering=0) as file:
            with contextlib.suppress(FileNotFoundError):
                shutil.copymode(path, partial)
            yield file
            os.fsync(file.fileno())
        os.replace(partial, path)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.remove(partial)
        if isinstance(error, OSError) and error.filename == partial:
            raise OSError(error.errno, error.strerror, path) from None
        raise
