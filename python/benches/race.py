"""Races huffkraft against other compressors on arrays of numbers, and prints a table in Markdown.

    pip install ./python blosc2 numpy pcodec zstandard && pip install --no-deps zipnn==0.5.4
    python python/benches/race.py [CHART.svg]

`arrays.py` says where the arrays come from.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import blosc2
import numpy as np
import pcodec
import zipnn_core
import zstandard
from arrays import Case, cases, join, split
from chart import Point, draw
from numpy.typing import NDArray

import huffkraft

ROUNDS = 7
OURS = "huffkraft"
OURS_BEST = "huffkraft, best"
# ZipNN's settings for each type: whether it moves the sign, and how it groups bytes.
ZIPNN_MODES = {"f32": (1, 220), "bf16": (1, 10), "f16": (0, 10), "e4m3": (1, 10)}


class Codec(NamedTuple):
    """A compressor that has been told an array's type."""

    pack: Callable[[NDArray[Any]], Any]
    unpack: Callable[[Any], Any]


class Result(NamedTuple):
    """A size as a share of the array's, and speeds in GB/s."""

    size: float
    encoding: float
    decoding: float


def codecs(case: Case) -> dict[str, Codec]:
    """Everyone who can code this array, each on one thread."""
    width, nbytes = case.array.itemsize, case.array.nbytes

    def blosc(*filters: Any) -> Codec:
        settings = {"codec": blosc2.Codec.ZSTD, "clevel": 1, "typesize": width, "nthreads": 1}
        settings |= {"filters": list(filters), "filters_meta": [0] * len(filters)}
        return Codec(
            lambda array: blosc2.compress2(array, **settings),
            lambda packed: blosc2.decompress2(packed, nthreads=1),
        )

    def ours(*, best: bool) -> Codec:
        return Codec(
            lambda array: huffkraft.compress(array, threads=1, best=best),
            lambda packed: huffkraft.decompress(packed, threads=1),
        )

    config = pcodec.ChunkConfig(enable_8_bit=True)
    found = {
        OURS: ours(best=False),
        OURS_BEST: ours(best=True),
        "Blosc2": blosc(blosc2.Filter.SHUFFLE),
        "Blosc2, bytedelta": blosc(blosc2.Filter.SHUFFLE, blosc2.Filter.BYTEDELTA),
        "zstd": Codec(zstandard.ZstdCompressor(level=1).compress, zstandard.decompress),
    }
    pack, unpack = pcodec.standalone.simple_compress, pcodec.standalone.simple_decompress
    has_native_numbers = case.array.dtype.kind != "V" and case.array.dtype.isnative
    if has_native_numbers:
        found["pcodec"] = Codec(lambda array: pack(array.reshape(-1), config), unpack)
    if case.array.ndim > 1 or not has_native_numbers:
        found["pcodec, by column"] = Codec(
            lambda array: [pack(column, config) for column in split(array)],
            lambda parts: join(map(unpack, parts), np.empty_like(case.array)),
        )
    if case.kind in ZIPNN_MODES:
        mode, header_len = (width, *ZIPNN_MODES[case.kind]), 32
        chunk = (128 if width == 1 else 256) * 1024
        found["ZipNN"] = Codec(
            lambda array: zipnn_core.zipnn_core(
                bytearray(header_len), array.data.cast("B"), *mode, 0, chunk, 0.95, 10, 1
            ),
            lambda packed: zipnn_core.combine_dtype(
                memoryview(packed)[header_len:], *mode, chunk, nbytes, 1
            ),
        )
    return found


def race(case: Case) -> dict[str, Result]:
    """Each codec's best round. They take turns, and allocate their output inside the timing."""
    entrants, original = codecs(case), case.array.tobytes()
    results = dict.fromkeys(entrants, Result(0, 0, 0))
    for _ in range(ROUNDS):
        for name, codec in entrants.items():
            # ZipNN changes the array that it is given.
            array = case.array.copy()
            start = time.perf_counter_ns()
            packed = codec.pack(array)
            middle = time.perf_counter_ns()
            restored = codec.unpack(packed)
            end = time.perf_counter_ns()
            if bytes(restored) != original:
                sys.exit(f"{name} does not restore {case.name}")
            results[name] = Result(
                sum(map(len, packed if isinstance(packed, list) else [packed])) / len(original),
                max(results[name].encoding, len(original) / (middle - start)),
                max(results[name].decoding, len(original) / (end - middle)),
            )
            del packed, restored
    return results


def peers(results: dict[str, Result]) -> dict[str, Result]:
    """The results that are not ours."""
    return {name: result for name, result in results.items() if not name.startswith(OURS)}


def row(case: Case, results: dict[str, Result]) -> str:
    """Our figures for one array, beside the best that any peer has for each."""
    ours, others = results[OURS], peers(results)
    smallest = min(others, key=lambda name: others[name].size)
    cells = [
        f"{case.group}.{case.name}",
        f"{100 * ours.size:.2f}",
        f"{100 * results[OURS_BEST].size:.2f}",
        f"{100 * others[smallest].size:.2f} ({smallest})",
        f"{ours.encoding:.2f}",
        f"{max(result.encoding for result in others.values()):.2f}",
        f"{ours.decoding:.2f}",
        f"{max(result.decoding for result in others.values()):.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def ratios(results: dict[str, Result]) -> list[float]:
    """Sizes ÷ the smallest peer's, speeds ÷ the fastest's, and encoding ÷ the smallest's."""
    ours, others = results[OURS], peers(results).values()
    smallest = min(others)
    return [
        ours.size / smallest.size,
        results[OURS_BEST].size / smallest.size,
        ours.encoding / max(result.encoding for result in others),
        ours.decoding / max(result.decoding for result in others),
        ours.encoding / smallest.encoding,
    ]


def points(races: list[dict[str, Result]]) -> list[Point]:
    """Each codec's geometric means, with sizes as multiples of the smallest peer's."""
    found = []
    for name in dict.fromkeys(name for results in races for name in results):
        own = [results for results in races if name in results]
        if 2 * len(own) > len(races):
            least = [min(result.size for result in peers(results).values()) for results in own]
            size = geometric_mean(r[name].size / size for r, size in zip(own, least, strict=True))
            encoding = geometric_mean(results[name].encoding for results in own)
            decoding = geometric_mean(results[name].decoding for results in own)
            found.append(Point(name, name.startswith(OURS), size, encoding, decoding))
    return found


def main() -> None:
    """Prints the table, and draws the chart if it is given a name."""
    print("| Array | Size | Best | Smallest peer | Encoding | Peer | Decoding | Peer |")
    print("| --- | ---: | ---: | --- | ---: | ---: | ---: | ---: |")
    groups: dict[str, list[dict[str, Result]]] = {}
    for case in cases():
        results = race(case)
        groups.setdefault(case.group, []).append(results)
        print(row(case, results), flush=True)
    print("\n| Geometric mean | Size | Best | Encoding | Decoding | Encoding ÷ the smallest peer |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for group, races in groups.items():
        means = map(geometric_mean, zip(*map(ratios, races), strict=True))
        print(f"| {group} | {' | '.join(f'{mean:.3f}' for mean in means)} |")
    if len(sys.argv) > 1:
        chart = draw({group: points(races) for group, races in groups.items()})
        Path(sys.argv[1]).write_text(chart, encoding="utf-8")


if __name__ == "__main__":
    main()
