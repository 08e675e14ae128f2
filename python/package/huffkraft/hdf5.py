"""The HDF5 filter. Importing this module lets h5py read and write datasets that use it.

Other programs, netCDF4 among them, find it if the variable `HDF5_PLUGIN_PATH` holds `PLUGIN_PATH`.
That needs no h5py.
"""

import ctypes
import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING

__all__ = ["PLUGIN_PATH"]

PLUGIN_PATH: str = str(Path(__file__).absolute().with_name("hdf5-plugin"))

# The same as the command's.
_LEAST_BEST_LEVEL = 9


def _plugin_info() -> int:
    """The address of the plugin's description of its filter, which stays loaded."""
    for path in Path(PLUGIN_PATH).glob("*h5huffkraft.*"):
        get_info = ctypes.CDLL(str(path)).H5PLget_plugin_info
        get_info.restype = ctypes.c_void_p
        return int(get_info())
    raise ImportError(f"huffkraft was built without its HDF5 plugin: {PLUGIN_PATH} holds none")


if TYPE_CHECKING or importlib.util.find_spec("h5py"):
    import h5py

    __all__ += ["Filter"]
    h5py.h5z.register_filter(_plugin_info())

    class Filter(h5py.filters.FilterRefBase):  # type: ignore[misc]
        """The keywords that compress a dataset: `file.create_dataset("x", data=x, **Filter())`.

        Args:
            best: Search harder for a small result.
        """

        filter_id = 35144

        def __init__(self, *, best: bool = False) -> None:
            self.filter_options = (_LEAST_BEST_LEVEL if best else 0,)

else:

    def __getattr__(name: str) -> object:
        if name == "Filter":
            raise ModuleNotFoundError("huffkraft.hdf5.Filter needs h5py", name="h5py")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
