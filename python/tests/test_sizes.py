"""Kinds of array that need no option, each with the most that it may take, in % of its bytes."""

import numpy as np
import pytest

import huffkraft

N = 10**5


def table(r):
    return np.c_[
        np.arange(N) * 1000, r.integers(0, 2, N), r.integers(0, 10**6, N), np.full(N, 2024)
    ]


def records(r):
    columns = np.arange(N) * 1000, 100 + r.normal(size=N).cumsum() / 100
    return np.rec.fromarrays(columns, dtype="i8,f4")


def channels(r, count):
    return (r.normal(size=(5000, count)).cumsum(0) * 5 + r.normal(size=count) * 3000).astype("i2")


KINDS = {
    "unlike columns": (table, 10),
    "records": (records, 16),
    "65 channels": (lambda r: channels(r, 65), 29),
    "384 channels": (lambda r: channels(r, 384), 29),
    "a repeated row": (lambda r: np.tile(r.normal(size=768).astype("f4"), (600, 1)), 3),
    "repeated pixels": (lambda r: np.tile(r.integers(0, 256, (3001, 3), "u1"), (14, 1, 1)), 15),
    "long rows": (lambda r: r.normal(size=(256, 2100)).cumsum(0).cumsum(1).astype("i2"), 22),
    "scaled bytes": (lambda r: r.integers(0, 256, 2**18) / 255, 13),
    "signed zeros": (lambda r: r.normal(size=N).astype("f4") * (r.random(N) < 0.1), 14.3),
}


@pytest.mark.parametrize("kind", KINDS)
def test_size(kind):
    make, most = KINDS[kind]
    array = make(np.random.default_rng(0))
    packed = huffkraft.compress(array)
    assert huffkraft.decompress(packed) == array.tobytes()
    assert 100 * len(packed) / array.nbytes <= most
