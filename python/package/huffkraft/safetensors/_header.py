"""The header of a safetensors file: building it, and checking it against the file's size."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._native import Error

LENGTH_LEN = 8

# The limit of the safetensors library.
MAX_HEADER_LEN = 100_000_000

# The limits of NumPy.
MAX_DIMENSIONS = 64
MAX_BITS = 8 * (2**63 - 1)


class Type(NamedTuple):
    bits: int
    # In NumPy or ml_dtypes, and in PyTorch.
    name: str | None

    @property
    def number_len(self) -> int:
        return 4 if self.name == "complex64" else max(self.bits // 8, 1)


# In the order in which the safetensors library writes them, which keeps every tensor aligned.
TYPES = {
    "U64": Type(64, "uint64"),
    "I64": Type(64, "int64"),
    "F64": Type(64, "float64"),
    "C64": Type(64, "complex64"),
    "F32": Type(32, "float32"),
    "U32": Type(32, "uint32"),
    "I32": Type(32, "int32"),
    "BF16": Type(16, "bfloat16"),
    "F16": Type(16, "float16"),
    "U16": Type(16, "uint16"),
    "I16": Type(16, "int16"),
    "F8_E5M2FNUZ": Type(8, "float8_e5m2fnuz"),
    "F8_E4M3FNUZ": Type(8, "float8_e4m3fnuz"),
    "F8_E8M0": Type(8, "float8_e8m0fnu"),
    "F8_E4M3": Type(8, "float8_e4m3fn"),
    "F8_E5M2": Type(8, "float8_e5m2"),
    "I8": Type(8, "int8"),
    "U8": Type(8, "uint8"),
    "F6_E3M2": Type(6, None),
    "F6_E2M3": Type(6, None),
    "F4": Type(4, "float4_e2m1fn_x2"),
    "BOOL": Type(8, "bool"),
}
# PyTorch holds two of these in each item.
PACKED_TYPE = "F4"

METADATA_KEY = "__metadata__"


class Kind(NamedTuple):
    dtype: str
    shape: list[int]


@dataclass(frozen=True)
class Tensor:
    dtype: str
    shape: list[int]
    # From the end of the header.
    start: int
    end: int


def type_named(name: str, tensor: str) -> str:
    """Return the header's word for a framework's type."""
    for dtype, known in TYPES.items():
        if known.name == name:
            return dtype
    raise TypeError(f"safetensors has no type for {name}, which tensor {tensor!r} has")


def build(kinds: Mapping[str, Kind], metadata: Mapping[str, str] | None) -> tuple[bytes, list[str]]:
    """Return all that comes before the tensors, and the names in the order of their bytes."""
    texts = (*kinds, *(metadata or {}), *(metadata or {}).values())
    if not all(isinstance(text, str) for text in texts):
        raise TypeError("the names of tensors, and the keys and values of metadata, are strings")
    if METADATA_KEY in kinds:
        raise ValueError(f"no tensor can be named {METADATA_KEY}")
    entries: dict[str, Any] = {} if metadata is None else {METADATA_KEY: dict(metadata)}
    order, end = list(TYPES), 0
    names = sorted(kinds, key=lambda name: (order.index(kinds[name].dtype), name))
    for name in names:
        dtype, shape = kinds[name]
        start, end = end, end + TYPES[dtype].bits * math.prod(shape) // 8
        entries[name] = {"dtype": dtype, "shape": shape, "data_offsets": [start, end]}
    text = json.dumps(entries, ensure_ascii=False, separators=(",", ":")).encode()
    text += b" " * (-len(text) % LENGTH_LEN)
    if len(text) > MAX_HEADER_LEN:
        raise ValueError(f"the header's {len(text)} bytes are above the limit of {MAX_HEADER_LEN}")
    return len(text).to_bytes(LENGTH_LEN, "little") + text, names


def header_len(prefix: bytearray, file_len: int) -> int:
    """Check the length that the file's first bytes give."""
    length = int.from_bytes(prefix, "little")
    if length > MAX_HEADER_LEN:
        raise _invalid(f"its {length} bytes are above the limit of {MAX_HEADER_LEN}")
    if LENGTH_LEN + length > file_len:
        raise _invalid("it is longer than the file")
    return length


def parse(header: bytearray, data_len: int) -> tuple[dict[str, Tensor], dict[str, str] | None]:
    """Return the tensors in the order of their bytes, and the metadata."""
    try:
        entries = json.loads(header.decode(), object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise _invalid(f"it is not JSON: {error}") from None
    if not isinstance(entries, dict):
        raise _invalid("it is not a JSON object")
    metadata = entries.pop(METADATA_KEY, None)
    if metadata is not None and not (
        isinstance(metadata, dict) and all(isinstance(text, str) for text in metadata.values())
    ):
        raise _invalid("the metadata is not an object of strings")

    tensors = [(name, _tensor(name, entry)) for name, entry in entries.items()]
    tensors.sort(key=lambda pair: (pair[1].start, pair[1].end))
    end = 0
    for name, tensor in tensors:
        if tensor.start != end:
            raise _invalid(f"tensor {name!r} does not start where the one before it ends")
        end = tensor.end
    if end != data_len:
        raise _invalid(f"the tensors take {end} bytes, and the file has {data_len} for them")
    return dict(tensors), metadata


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        raise _invalid("a name is repeated")
    return entries


def _tensor(name: str, entry: object) -> Tensor:
    match entry:
        case {"dtype": str(dtype), "shape": list(shape), "data_offsets": [start, end]}:
            pass
        case _:
            raise _invalid(f"tensor {name!r} lacks a type, a shape or two offsets")
    if dtype not in TYPES:
        raise _invalid(f"tensor {name!r} has the unknown type {dtype!r}")
    if len(shape) > MAX_DIMENSIONS:
        raise _invalid(f"tensor {name!r} has more than {MAX_DIMENSIONS} dimensions")
    if not all(type(number) is int and 0 <= number < 2**63 for number in (*shape, start, end)):
        raise _invalid(f"tensor {name!r} has a dimension or an offset that is no count")
    bits = TYPES[dtype].bits * math.prod(filter(None, shape))
    if bits > MAX_BITS or (0 if 0 in shape else bits) != 8 * (end - start):
        raise _invalid(f"the shape of tensor {name!r} disagrees with its offsets")
    return Tensor(dtype, shape, start, end)


def _invalid(reason: str) -> Error:
    return Error(f"invalid safetensors header: {reason}")
