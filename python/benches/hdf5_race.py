"""Races HDF5's filters in h5py, and prints their geometric means as a table in Markdown.

    pip install ./python h5py hdf5plugin
    python python/benches/hdf5_race.py

Each array of `arrays.py` is written to a file in memory, in chunks of 1 MiB, on one thread.
"""

import math
import sys
import time
from collections.abc import Mapping
from statistics import geometric_mean
from typing import Any

import h5py
import hdf5plugin
from arrays import cases
from numpy.typing import NDArray

import huffkraft.hdf5

ROUNDS = 3
CHUNK_LEN = 1 << 20
FILTERS: dict[str, Mapping[str, Any]] = {
    "huffkraft": huffkraft.hdf5.Filter(),
    "gzip, shuffle": {"compression": "gzip", "shuffle": True},
    "Blosc2": hdf5plugin.Blosc2(),
    "Blosc2, LZ4": hdf5plugin.Blosc2(cname="lz4"),
    "Blosc2, zstd 1": hdf5plugin.Blosc2(cname="zstd", clevel=1),
    "Zstd": hdf5plugin.Zstd(),
    "Zstd, shuffle": {**hdf5plugin.Zstd(), "shuffle": True},
}


def measure(array: NDArray[Any], name: str) -> tuple[float, float, float]:
    """The size as a share of the array's, and the seconds to write and to read each GB."""
    rows = min(len(array), math.ceil(CHUNK_LEN / array[:1].nbytes))
    with h5py.File("race", "w", driver="core", backing_store=False, rdcc_nbytes=0) as file:
        chunks = (rows, *array.shape[1:])
        dataset = file.create_dataset("x", array.shape, array.dtype, chunks=chunks, **FILTERS[name])
        start = time.perf_counter_ns()
        dataset[...] = array
        middle = time.perf_counter_ns()
        restored = dataset[...]
        end = time.perf_counter_ns()
        if restored.tobytes() != array.tobytes():
            sys.exit(f"{name} does not restore an array")
        size = dataset.id.get_storage_size()
    return size / array.nbytes, (middle - start) / array.nbytes, (end - middle) / array.nbytes


def main() -> None:
    """Keeps each filter's best round. They take turns."""
    results: dict[str, list[tuple[float, ...]]] = {name: [] for name in FILTERS}
    for case in cases():
        rounds = [{name: measure(case.array, name) for name in FILTERS} for _ in range(ROUNDS)]
        for name, found in results.items():
            found.append(tuple(map(min, *(each[name] for each in rounds))))
    print("| Filter | Size, % | Writing, GB/s | Reading, GB/s |\n| --- | ---: | ---: | ---: |")
    for name, found in results.items():
        size, writing, reading = map(geometric_mean, zip(*found, strict=True))
        print(f"| {name} | {100 * size:.1f} | {1 / writing:.2f} | {1 / reading:.2f} |")


if __name__ == "__main__":
    main()
