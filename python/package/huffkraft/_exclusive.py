"""The one lock of an open file."""

from __future__ import annotations

import errno
import functools
import os
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from . import _native

Method = TypeVar("Method", bound=Callable[..., Any])


class Exclusive:
    """Drives a native coder, for one thread at a time.

    A short read or write is one native call, and needs no lock. The coder is paused to turn those
    away while a longer call is under way, and once the file takes no more.
    """

    def __init__(self, coder: _native.Compressor | _native.Decompressor) -> None:
        self.closed = False
        self._coder = coder
        self._stays_paused = False
        self._lock: Any = threading.RLock()
        self._process = os.getpid()

    def _usable_lock(self) -> Any:
        """Return the lock, unless waiting for it would never end."""
        if self._lock._is_owned():
            raise RuntimeError("reentrant call on a huffkraft file")
        if self._process != os.getpid() or sys.is_finalizing():
            if not self._lock.acquire(blocking=False):
                raise RuntimeError("the file was in use by a thread that a fork or the exit ended")
            self._lock.release()
            self._process = os.getpid()
        return self._lock


def exclusive(method: Method) -> Method:
    """Make a method of an `Exclusive` run under its lock, and refuse a closed file."""

    @functools.wraps(method)
    def locked(self: Exclusive, *arguments: object) -> Any:
        with self._usable_lock():
            if self.closed and method.__name__ == "close":
                return None
            if self.closed:
                raise ValueError("I/O operation on closed file")
            try:
                self._coder.pause(True)
                return method(self, *arguments)
            finally:
                self._coder.pause(self.closed or self._stays_paused)
                if self.closed:
                    self._coder.close()

    return cast(Method, locked)


def not_ready(written: int = 0) -> BlockingIOError:
    """Return the error for an underlying file that would block."""
    return BlockingIOError(errno.EAGAIN, "the underlying file is not ready", written)
