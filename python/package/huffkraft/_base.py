"""The keyword `base`: an earlier file or array to code against."""

from __future__ import annotations

import contextlib
import io
import os
import stat
import sys
from typing import Any

from . import _native
from ._buffers import readable


def opened(base: Any) -> _native.Base | None:
    """Open a path, a file of the built-in `open`, or anything that `compress` takes."""
    if base is None:
        return None
    if isinstance(base, io.BytesIO):
        return _native.Base.of_buffer(base.getvalue())
    if isinstance(base, str | os.PathLike):
        _require_regular(base)
        # This names the file in any error.
        with open(base, "rb") as file:
            return _of_file(file)
    if isinstance(base, io.IOBase):
        if not (isinstance(getattr(base, "raw", base), io.FileIO) and base.readable()):
            raise TypeError("as a base, a file must come from the built-in open, for reading bytes")
        _require_regular(base.fileno())
        base.flush()
        return _of_file(base)
    return _native.Base.of_buffer(_contiguous(readable(base)))


def refuse_overwriting(base: Any, output: Any) -> None:
    """Raise ValueError if the path or file `output` is the base, or the file that it maps."""
    known = None if base is None else _identity(getattr(base, "filename", base))
    if known and known == _identity(os.fsdecode(output) if isinstance(output, bytes) else output):
        raise ValueError("the output is the base, without which it could not be read")


def _identity(file: Any) -> tuple[int, int] | None:
    with contextlib.suppress(AttributeError, OSError, ValueError):
        status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
        return status.st_dev, status.st_ino
    return None


def _require_regular(file: Any) -> None:
    if not stat.S_ISREG(os.stat(file).st_mode):
        raise ValueError(f"the base must be a regular file, and {file!r} is not")


def _of_file(file: Any) -> _native.Base:
    if sys.platform == "win32":
        return _native.Base.of_path(os.fsdecode(file.name))
    return _native.Base.of_descriptor(file.fileno())


def _contiguous(buffer: Any) -> Any:
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(buffer, numpy.ndarray | numpy.generic):
        if buffer.dtype.hasobject:
            raise TypeError("an array of objects holds pointers, and not data")
        # Some of NumPy's types have no format, which a view needs.
        items = numpy.asarray(buffer).view(f"V{buffer.itemsize}")
        return numpy.ascontiguousarray(items).reshape(-1).view(numpy.uint8)
    with memoryview(buffer) as view:
        return buffer if view.c_contiguous else view.tobytes()
