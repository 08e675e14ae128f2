"""Checks that a frame can be read if it is appended to a file."""

from __future__ import annotations

import contextlib
import io
import os
from typing import Any

from . import _native
from ._source import Source, position_if_seekable

MAGIC = b"\x89HKF"


def check_end(file: Any, is_given: bool) -> None:
    """Raise `Error` unless whole frames come before the position of `file`.

    A file object that `is_given` may hold a format of the caller's own, and is then left alone. So
    is any file that cannot be read.
    """
    size = position_if_seekable(file)
    if not size:
        return
    with contextlib.ExitStack() as stack:
        if getattr(file, "readable", lambda: False)():
            stack.callback(file.seek, size)
        elif same := _opened_for_reading(file, size):
            file = stack.enter_context(same)
        else:
            return
        file.seek(0)
        is_framed = MAGIC.startswith(file.read(min(size, len(MAGIC))) or b"?")
        if is_given and not is_framed:
            return
        file.seek(0)
        try:
            Source(file).open_index(_native.Decompressor(1, None, None), size)
        except _native.Error as error:
            cause = "the file is cut short or damaged, so " if is_framed else ""
            raise _native.Error(f"{cause}what is appended could not be read: {error}") from None


def _opened_for_reading(file: Any, size: int) -> io.FileIO | None:
    with contextlib.suppress(AttributeError, OSError, TypeError):
        name = os.fspath(file.name)
        file.flush()
        # A file that is a layer over another has that one's name, but not its size.
        if os.path.samefile(name, file.fileno()) and os.path.getsize(name) == size:
            return io.FileIO(name)
    return None
