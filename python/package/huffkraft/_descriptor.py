"""Guards against those who take `fileno()` for a way to the original bytes."""

from __future__ import annotations

import io
import os
import stat
import sys
from typing import Any

# These ask for a descriptor to learn whether they may bypass the file, and work well without one.
BYPASSERS = {("torch", "_should_read_directly"), ("numpy", "isfileobj")}

# The calls that `numpy.fromfile` makes around reading from the descriptor.
FROMFILE_CALLS = ("flush", "fileno", "tell", "fileno")


def is_asked_by_bypasser() -> bool:
    """Tell whether the caller of this function's caller would bypass the file."""
    asker = sys._getframe(1).f_back
    if asker is None:
        return False
    package = str(asker.f_globals.get("__name__")).partition(".")[0]
    return (package, asker.f_code.co_name) in BYPASSERS


def is_regular(descriptor: int) -> bool:
    try:
        return stat.S_ISREG(os.fstat(descriptor).st_mode)
    except OSError:
        return False


class ReadWatch:
    """Notices `numpy.fromfile`, which leaves no trace in the descriptor itself."""

    def __init__(self) -> None:
        # How many of its calls have come in a row, all at one position.
        self.matched = 0
        self._position = 0

    def note(self, call: str, position: int | None = None) -> None:
        """Note a call, and raise if it is the last of them."""
        if call == FROMFILE_CALLS[0]:
            self.matched, self._position = 1, position or 0
        elif call == FROMFILE_CALLS[self.matched] and position in (None, self._position):
            self.matched += 1
        else:
            self.matched = 0
        if self.matched == len(FROMFILE_CALLS):
            self.matched = 0
            raise io.UnsupportedOperation(
                "reading from fileno(), as numpy.fromfile does, gives the compressed bytes"
            )


class WriteWatch:
    """Notices that a regular file was written by others, between our own writes."""

    def __init__(self, file: Any, descriptor: int) -> None:
        # The position in the original bytes at which the descriptor was last asked for.
        self.lent_at = 0
        self._file = file
        self._descriptor = descriptor
        self._appends = "a" in str(getattr(file, "mode", ""))
        self._noted: tuple[int, int] | None = None
        self.note()

    def forget(self) -> None:
        self._noted = None

    def note(self) -> None:
        getattr(self._file, "flush", lambda: None)()
        self._noted = self._look()

    def sees_strangers(self, is_frame_begun: bool) -> bool:
        if self._noted is None:
            return False
        (noted_offset, noted_size), (offset, size) = self._noted, self._look()
        # Other processes may append frames of their own while this one waits for a lock.
        may_grow = self._appends and not is_frame_begun
        return offset != noted_offset or (size > noted_size and not may_grow)

    def suspects_skip(self, position: int, target: int) -> bool:
        """Tell whether a seek passes bytes that were written at `position`, as `tofile` does.

        It puts the descriptor's offset back, and the file need not have grown.
        """
        if self._noted is None or position != self.lent_at:
            return False
        size = self._look()[1]
        return size > self._noted[1] or (target <= size and not self._appends)

    def _look(self) -> tuple[int, int]:
        return os.lseek(self._descriptor, 0, os.SEEK_CUR), os.fstat(self._descriptor).st_size
