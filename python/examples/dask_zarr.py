"""Write a Zarr array of many chunks on a Dask cluster, read it back, and compare.

    python dask_zarr.py STORE [--scheduler ADDRESS] [--rows N]

Without an address it starts two worker processes on this machine. With one, every worker needs
`huffkraft[dask]` installed, and must reach STORE under the same name.
"""

import argparse
import contextlib
import sys
from collections.abc import Iterator
from typing import Any

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster

from huffkraft.zarr import HuffkraftCodec

CHANNELS = 12
CHUNK_ROWS = 50_000


def readings(rows: int) -> Any:
    """Make up a noisy wave for each sensor. The workers compute it, chunk by chunk."""
    chunks = (CHUNK_ROWS, CHANNELS)
    time = da.arange(rows, chunks=CHUNK_ROWS)[:, None]
    noise = da.random.default_rng(1).normal(0, 4, (rows, CHANNELS), chunks=chunks)
    return (1000 * da.sin(time / np.linspace(200, 900, CHANNELS)) + noise).astype(np.int16)


@contextlib.contextmanager
def connect(scheduler: str | None) -> Iterator[Client]:
    """Use the scheduler at an address, or a cluster of our own."""
    with contextlib.ExitStack() as stack:
        cluster = scheduler or stack.enter_context(
            LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # Even without a dashboard the scheduler serves HTTP, by default on every interface.
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            )
        )
        yield stack.enter_context(Client(cluster))


def main() -> None:
    """Run the example."""
    parser = argparse.ArgumentParser(description="Write and read a Zarr array on a Dask cluster.")
    parser.add_argument("store", help="a folder or URL that holds no array yet")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster")
    parser.add_argument("--rows", type=int, default=4_000_000)
    arguments = parser.parse_args()
    if arguments.rows < 1:
        parser.error("--rows must be at least 1")

    source = readings(arguments.rows)
    with connect(arguments.scheduler) as client:
        try:
            array = zarr.create_array(
                arguments.store,
                shape=source.shape,
                chunks=source.chunksize,
                dtype=source.dtype,
                compressors=HuffkraftCodec(),
            )
        except (OSError, ValueError) as error:
            sys.exit(f"{parser.prog}: {error}")
        # Each task writes one whole chunk, so none needs a lock.
        source.store(array, lock=False)
        if not (da.from_zarr(arguments.store) == source).all().compute():
            sys.exit(f"{parser.prog}: the array came back changed")
        workers = len(client.nthreads())
    print(f"{array.nchunks} chunks on {workers} workers:", end=" ")
    print(f"{array.nbytes} bytes -> {array.nbytes_stored()} bytes, restored exactly")


if __name__ == "__main__":
    main()
