"""Models in compressed `.safetensors` files, with the calls of the safetensors library.

The modules `numpy` and `torch` have `load_file` and `save_file`.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._open import safe_open

__all__ = ["safe_open"]

if TYPE_CHECKING:
    from . import numpy as numpy
    from . import torch as torch
else:

    def __getattr__(name: str) -> ModuleType:
        if name in ("numpy", "torch"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
