"""Fast lossless compression for arrays of numbers, model weights and files.

>>> import huffkraft
>>> huffkraft.decompress(huffkraft.compress(b"banana"))
b'banana'

Each submodule needs the extra of the same name.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._file import HuffkraftFile, open
from ._native import VERSION, Error
from ._one_shot import compress, decompress, decompress_into

__all__ = ["Error", "HuffkraftFile", "compress", "decompress", "decompress_into", "open"]
__version__: str = VERSION
del VERSION

# A pickle of a function holds the name of its module.
compress.__module__ = decompress.__module__ = decompress_into.__module__ = __name__
open.__module__ = __name__

if TYPE_CHECKING:
    from . import fsspec as fsspec
    from . import hdf5 as hdf5
    from . import numcodecs as numcodecs
    from . import safetensors as safetensors
    from . import transformers as transformers
    from . import zarr as zarr
else:

    def __getattr__(name: str) -> ModuleType:
        if name in ("fsspec", "hdf5", "numcodecs", "safetensors", "transformers", "zarr"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
