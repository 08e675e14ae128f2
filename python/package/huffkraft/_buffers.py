"""Arrays, tensors and their like as plain buffers, which the native part reads with no help.

NumPy and PyTorch are looked up and never imported: whoever holds their objects has imported them.
"""

import math
import sys
from collections.abc import Callable
from typing import Any

PLAIN_TYPES = frozenset({bytes, bytearray, memoryview})


def readable(data: Any) -> Any:
    """Return a buffer of the bytes of `data`, which shares its memory if that can be."""
    if type(data) in PLAIN_TYPES:
        return data
    if numpy := sys.modules.get("numpy"):
        if type(data) is numpy.ndarray:
            return data
        if _is_a(data, "numpy.ma", "MaskedArray"):
            data = data.filled()
        if isinstance(data, numpy.ndarray | numpy.void):
            return numpy.asarray(data)
        if isinstance(data, numpy.generic):
            return data
    if _is_a(data, "torch", "Tensor"):
        return _tensor_as_array(data)
    if _is_only_array_like(data):
        return readable(data.__array__())
    return data


def fill(out: Any, write: Callable[[Any], int]) -> int:
    """Let `write` fill the front of a buffer that stands for `out`, and return its count."""
    numpy = sys.modules.get("numpy")
    if type(out) in PLAIN_TYPES:
        return write(out)
    if numpy and isinstance(out, numpy.ndarray):
        out = numpy.asarray(out)
        if out.dtype.names is not None and _skips_fields(out):
            return _fill_copy(out, write, lambda copy: _assign_fields(out, copy))
        return write(out)
    if _is_a(out, "torch", "Tensor"):
        if out.is_conj() or out.is_neg():
            raise TypeError("the output is a conjugate or negative view")
        out = _tensor_as_array(out)
    elif _is_only_array_like(out):
        return _fill_array_like(out, write)
    return write(readable(out))


def _is_a(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _is_only_array_like(value: Any) -> bool:
    if not hasattr(value, "__array__"):
        return False
    try:
        memoryview(value).release()
    except (TypeError, BufferError):
        return True
    return False


def _tensor_as_array(tensor: Any) -> Any:
    torch = sys.modules["torch"]
    if tensor.device.type != "cpu":
        raise TypeError(f"the tensor is on the device {tensor.device}, and must be on the CPU")
    if tensor.layout != torch.strided or tensor.is_quantized or tensor.is_nested:
        raise TypeError("a sparse, quantized or nested tensor is more than an array of numbers")
    tensor = tensor.detach().resolve_conj().resolve_neg()
    # NumPy lacks the narrow floats. Integers of their size guide the coding just as well.
    stand_ins = {1: torch.uint8, 2: torch.int16, 4: torch.int32}
    return tensor.view(stand_ins.get(tensor.element_size(), tensor.dtype)).numpy()


def _fill_array_like(out: Any, write: Callable[[Any], int]) -> int:
    import numpy

    array = numpy.asarray(out)
    # `__array__` may give a copy, or a view that is read-only.
    if array.flags.writeable and (not array.size or numpy.may_share_memory(array, out)):
        return fill(array, write)
    if not hasattr(out, "__setitem__"):
        raise TypeError("the output is read-only, or gives only copies of its array")
    whole = slice(None) if array.ndim else ()
    return _fill_copy(array, write, lambda copy: out.__setitem__(whole, copy))


def _fill_copy(array: Any, write: Callable[[Any], int], assign: Callable[[Any], None]) -> int:
    copy = array.copy()
    count = write(copy)
    assign(copy)
    return count


def _skips_fields(array: Any) -> bool:
    """Tell whether the gaps in a writable array's records may be another array's fields."""
    owner = array if array.base is None else array.base
    is_own = _is_a(owner, "numpy", "ndarray") and owner.base is None and owner.dtype == array.dtype
    return bool(array.flags.writeable and not is_own and _used_len(array.dtype) < array.itemsize)


def _used_len(dtype: Any) -> int:
    if dtype.names is None:
        return int(dtype.itemsize)
    fields = (dtype[name] for name in dtype.names)
    return sum(_used_len(field.base) * math.prod(field.shape) for field in fields)


def _assign_fields(out: Any, source: Any) -> None:
    if out.dtype.names is None:
        out[...] = source
    for name in out.dtype.names or ():
        _assign_fields(out[name], source[name])
