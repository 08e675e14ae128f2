"""Print the speeds of `huffkraft.open` on a file of 256 MiB, in MB/s.

    python files.py [FOLDER]

To compare two builds, run it with each on `PYTHONPATH`. A time is the best of three rounds.
"""

import random
import sys
import tempfile
import timeit
from collections import deque
from functools import partial
from pathlib import Path
from typing import Any

import huffkraft

PIECE_LEN = 1 << 20
PIECES = 256


def made_lines() -> list[bytes]:
    """One piece, as lines of 64 bytes."""
    rng = random.Random(1)
    letters = b"eeeeetttaaooiinnsshrdlucmfwyp    "
    return [bytes(rng.choices(letters, k=63)) + b"\n" for _ in range(PIECE_LEN // 64)]


def write(path: Path, mode: str, parts: list[Any]) -> None:
    """Write the `parts` of a piece, over and over."""
    path.unlink(missing_ok=True)
    with huffkraft.open(path, mode) as file:
        for _ in range(PIECES):
            for part in parts:
                file.write(part)


def read_pieces(path: Path) -> None:
    """Read a piece at a time."""
    with huffkraft.open(path) as file:
        while file.read(PIECE_LEN):
            pass


def read_lines(path: Path, mode: str) -> None:
    """Read a line at a time."""
    with huffkraft.open(path, mode) as file:
        deque(file, maxlen=0)


def main() -> None:
    """Time each way to write and to read."""
    lines = made_lines()
    with tempfile.TemporaryDirectory(dir=sys.argv[1] if sys.argv[1:] else None) as folder:
        path = Path(folder, "file.hk")
        works = {
            "Writing pieces of 1 MiB": partial(write, path, "wb", [b"".join(lines)]),
            "Writing lines": partial(write, path, "wb", lines),
            "Writing lines of text": partial(write, path, "wt", [line.decode() for line in lines]),
            "Reading pieces of 1 MiB": partial(read_pieces, path),
            "Reading lines": partial(read_lines, path, "rb"),
            "Reading lines of text": partial(read_lines, path, "rt"),
        }
        for name, work in works.items():
            seconds = min(timeit.repeat(work, number=1, repeat=3))
            print(f"| {name} | {PIECES * PIECE_LEN / seconds / 1e6:.0f} |")


if __name__ == "__main__":
    main()
