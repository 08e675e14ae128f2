"""Measure the package's calls and threads on a model.

    python figures.py MODEL.safetensors [sizes] [calls] [threads] [tensor]

With no part named, it measures them all. A time is the best of five rounds, and the gain from
threads the median of nine.
"""

import sys
import tempfile
import timeit
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import ml_dtypes
import numpy as np

import huffkraft
from huffkraft.safetensors import safe_open


def seconds(work: Callable[[], object], number: int = 1, rounds: int = 5) -> float:
    """Time one call."""
    return min(timeit.repeat(work, number=number, repeat=rounds)) / number


def sizes(model: bytes, path: Path) -> None:
    """Code the whole file, and its float32 tensors rounded to bfloat16, on one thread."""
    with safe_open(path) as file:
        tensors = map(file.get_tensor, file.offset_keys())
        rounded = [t.astype(ml_dtypes.bfloat16).ravel() for t in tensors if t.dtype == np.float32]
    print("| Data | MB | Size | `compress` | `decompress` | `decompress_into` |")
    arrays = {"The file": np.frombuffer(model, np.uint8), "As bfloat16": np.concatenate(rounded)}
    for name, array in arrays.items():
        packed, out = huffkraft.compress(array), np.empty_like(array)
        works: list[partial[Any]] = [
            partial(huffkraft.compress, array),
            partial(huffkraft.decompress, packed),
            partial(huffkraft.decompress_into, packed, out),
        ]
        speeds = [f"{array.nbytes / seconds(work) / 1e9:.1f} GB/s" for work in works]
        assert np.array_equal(out.view(np.uint8), array.view(np.uint8))
        size = f"{len(packed) / array.nbytes:.1%}"
        print(f"| {name} | {array.nbytes / 1e6:.0f} | {size} |", " | ".join(speeds), "|")


def calls(model: bytes, path: Path) -> None:
    """Time whole calls on four bytes, which bounds what Python adds."""
    for data in bytes(4), np.zeros(1, np.float32), np.zeros(2, ml_dtypes.bfloat16):
        packed, out = huffkraft.compress(data), bytearray(4) if isinstance(data, bytes) else data
        works: list[partial[Any]] = [
            partial(huffkraft.compress, data, threads=1),
            partial(huffkraft.decompress, packed, threads=1),
            partial(huffkraft.decompress_into, packed, out, threads=1),
        ]
        times = [f"{work.func.__name__} {1e6 * seconds(work, 20_000):.2f} µs" for work in works]
        print(f"{getattr(data, 'dtype', 'bytes')}:", ", ".join(times))


def threads(model: bytes, path: Path) -> None:
    """Code the file in pieces of 4 MiB, on one Python thread and on two."""
    pieces = [memoryview(model)[at : at + (4 << 20)] for at in range(0, len(model), 4 << 20)]
    packed = [memoryview(huffkraft.compress(piece)) for piece in pieces]

    def run(count: int, call: Callable[..., bytes], inputs: list[memoryview]) -> None:
        def work(first: int) -> None:
            for piece in inputs[first::count]:
                call(piece)

        with ThreadPoolExecutor(count) as pool:
            list(pool.map(work, range(count)))

    # Decoding is the quicker, and repeats its pieces so that a round is as long.
    for call, inputs in (huffkraft.compress, pieces), (huffkraft.decompress, 4 * packed):
        # The two take turns, so that drift hits both alike.
        alone, together = (partial(run, count, call, inputs) for count in (1, 2))
        ratio = np.median(
            [seconds(alone, rounds=1) / seconds(together, rounds=1) for _ in range(9)]
        )
        print(f"{call.__name__}: two threads are {ratio:.2f} times as fast as one")


def tensor(model: bytes, path: Path) -> None:
    """Open the file and read its smallest tensor, beside decoding it all from memory."""
    with safe_open(path) as file:
        name = min(file.keys(), key=lambda name: file.get_tensor(name).nbytes)

    def read() -> object:
        with safe_open(path) as file:
            return file.get_tensor(name)

    one, whole = seconds(read), seconds(partial(huffkraft.decompress, path.read_bytes()))
    print(f"{name}: {1e3 * one:.2f} ms, {one / whole:.2%} of the whole file's {1e3 * whole:.0f} ms")


def main() -> None:
    """Measure the parts that the arguments name."""
    parts = {part.__name__: part for part in (sizes, calls, threads, tensor)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    model = Path(sys.argv[1]).read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.safetensors.hk")
        path.write_bytes(huffkraft.compress(model))
        for name in sys.argv[2:] or parts:
            parts[name](model, path)


if __name__ == "__main__":
    main()
