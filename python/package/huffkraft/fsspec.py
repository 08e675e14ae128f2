"""Importing this module gives fsspec the compression "huffkraft", which it infers from `.hk`."""

from typing import Any

from fsspec.compression import register_compression

from . import _file

__all__: list[str] = []


class _OwningFile(_file.HuffkraftFile):
    """Closes the file below it too: a file system's `open` gives no other way to end an upload."""

    def __init__(self, file: Any, mode: str = "rb", **options: Any) -> None:
        super().__init__(file, mode, **options)
        self._owned = file

    def close(self) -> None:
        try:
            super().close()
        finally:
            # It is missing if the arguments were refused.
            if hasattr(self, "_owned"):
                self._owned.close()


register_compression("huffkraft", _OwningFile, "hk", force=True)
