import array
import ctypes
import mmap
import pickle
import tracemalloc

import ml_dtypes
import numpy as np
import pandas as pd
import pytest
import torch

import huffkraft
from huffkraft import compress, decompress, decompress_into

TYPES = [
    *("?", "u1", "i2", ">i2", "f2", "u4", "f4", ">f8", "i8", "c8", "c16", "g", "S3", "U2"),
    *("M8[ns]", "m8[s]", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn),
    [("Oxygen", "f4"), ("Z", "u1")],
    [("when", "M8[s]"), ("value", "f4")],
]
VIEWS = {
    "whole": lambda a: a,
    "transposed": lambda a: a.T,
    "reversed": lambda a: a[::-1, :, ::-1],
    "stepped": lambda a: a[::2, 1::3, ::2],
    "rows": lambda a: a[:, 2:5],
    "column": lambda a: a[:, 3, 1],
    "new axis": lambda a: a[:, None, 2:3, :],
    "empty": lambda a: a[::2, :0],
    "no dimensions": lambda a: a[1, 1, 1, ...],
}


def filled(dtype, shape=(9, 7, 5)):
    size = np.prod(shape) * np.dtype(dtype).itemsize
    return np.random.default_rng(1).integers(0, 2, size, np.uint8).view(dtype).reshape(shape)


def raw(a):
    """The bytes in C order, with any padding."""
    return a.view(f"V{a.itemsize}").tobytes()


@pytest.mark.parametrize("dtype", TYPES, ids=str)
def test_any_view_of_any_type_is_coded_in_c_order(dtype):
    for name, view in VIEWS.items():
        source = view(filled(dtype))
        packed = compress(source)
        assert decompress(packed) == raw(source), name
        assert packed == compress(source.view(f"V{source.itemsize}").copy().view(dtype)), name

        whole, expected = np.zeros((9, 7, 5), dtype), np.zeros((9, 7, 5), dtype)
        assert decompress_into(packed, view(whole)) == source.nbytes
        np.copyto(view(expected).view(f"V{whole.itemsize}"), source.view(f"V{whole.itemsize}"))
        assert raw(whole) == raw(expected), name


@pytest.mark.parametrize("dtype", ["u1", "S3", "f4"])
def test_strided_arrays_cross_blocks(dtype):
    whole = filled(dtype, (70, 90, 50))
    for source in whole.T, whole[:, ::-1, 1:], np.broadcast_to(whole[0, 0], (3000, 50)):
        assert decompress(compress(source, threads=2)) == source.tobytes()
    out = np.empty_like(whole.T, order="C").T
    decompress_into(compress(whole), out, threads=2)
    assert out.tobytes() == whole.tobytes()


def test_other_buffers(tmp_path):
    text = b"mississippi " * 100
    (tmp_path / "file").write_bytes(text)
    anonymous = mmap.mmap(-1, len(text))
    anonymous.write(text)
    mapped = np.memmap(tmp_path / "file", np.uint16, "r")
    c_array = (ctypes.c_uint16 * 2 * 300).from_buffer_copy(text)
    for data in text, bytearray(text), array.array("i", text), anonymous, mapped, c_array:
        assert decompress(compress(data)) == text
    assert decompress(compress(memoryview(text)[::-3])) == text[::-3]
    assert decompress(np.repeat(np.frombuffer(compress(text), np.uint8), 2)[::2]) == text
    for short in b"", b"a", np.float32(1.5).tobytes():
        assert decompress(compress(short)) == short
    assert decompress(compress(np.float32(1.5))) == np.float32(1.5).tobytes()


def test_buffers_are_released_after_success_and_failure():
    data, out = bytearray(compress(b"banana")), bytearray(3)
    compress(data)
    with pytest.raises(ValueError, match="too small"):
        decompress_into(data, out)
    data.clear()
    out.extend(b"resized")
    assert len(out) == 10
    # The exception's frames must hold no view either, or the map could not be closed.
    with pytest.raises(huffkraft.Error), mmap.mmap(-1, 99) as mapped:
        decompress_into(mapped, out)


def test_only_the_result_is_allocated(weights):
    packed, out = compress(weights), np.empty_like(weights)
    tracemalloc.start()
    try:
        decompress_into(packed, out)
        assert tracemalloc.get_traced_memory()[1] < 10_000
        result = compress(weights)
        held, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held < len(result) + 10_000
    assert peak < weights.nbytes + 10_000


def test_the_rest_of_a_longer_output_is_left_alone(weights):
    out = bytearray(b"x" * (weights.nbytes + 1000))
    assert decompress_into(compress(weights) + compress(b"!"), out) == weights.nbytes + 1
    assert out == weights.tobytes() + b"!" + b"x" * 999


def test_options_do_their_job_and_do_not_linger(weights):
    plain = compress(weights)
    assert len(compress(weights, checksums=False)) < len(plain) < len(compress(weights, width=1))
    assert len(compress(weights, best=True)) < len(plain)
    assert compress(weights, layout="streams") != compress(weights, layout="pivot")
    assert compress(weights, threads=2) == compress(weights, threads=0) == plain
    assert compress(weights, width=None, channels=None) == plain
    assert decompress(plain, threads=2) == weights.tobytes()


def test_a_type_is_only_a_candidate(weights):
    data = weights[:60_000].tobytes()
    for dtype in "u1", "u2", "f4", "M8[s]", "c8", "c16", "S3", "i2,f4", "u1,3u1", "40f4,":
        typed = np.frombuffer(data, dtype)
        assert len(compress(typed)) < 1.01 * len(compress(data)), dtype
        assert compress(typed, width=2) == compress(data, width=2), dtype
    pairs = np.frombuffer(data, "c8")
    assert compress(memoryview(pairs)) == compress(pairs)


def test_records_are_known_by_their_numbers_however_they_nest():
    steps = np.random.default_rng(1).integers(-3, 4, (4000, 6))
    flat = np.rec.fromarrays(steps.cumsum(0).T, dtype="i8,f4,f4,i2,i2,u1").view(np.ndarray)
    nested = [("a", [("b", "i8"), ("c", "c8")]), ("d", "i2", 2), (("title", "e"), "u1")]
    assert compress(flat.view(nested)) == compress(flat)
    for dtype in "1000000u1,u1", {"names": ["a", "b"], "formats": ["i8", "i4"], "offsets": [0, 2]}:
        assert decompress(compress(np.zeros(2, dtype))) == np.zeros(2, dtype).tobytes()


def test_channels_that_detection_misses_can_be_given():
    rng = np.random.default_rng(1)
    steps = rng.integers(-2, 3, (20, 5000))
    series = (steps.cumsum(axis=0) + rng.integers(3000, size=5000)).astype("i2")
    unaided = len(compress(series.ravel(), channels=1))
    assert len(compress(series.ravel(), channels=5000)) < 0.5 * unaided
    assert len(compress(series)) < 0.5 * unaided


def test_compatibility_keeps_to_what_the_first_release_reads():
    rare_ones = np.random.default_rng(1).random(100_000) < 0.02
    old = compress(rare_ones, compatibility="0.1")
    # Its frames have version 1, and its codes take a bit or more for each byte.
    assert old[4] & 15 == 1
    assert len(compress(rare_ones)) < rare_ones.size / 8 < len(old)


def test_the_command_and_the_package_read_each_other(command, weights):
    assert command("-dc", input=compress(weights)) == weights.tobytes()
    assert decompress(command("-c", input=weights.tobytes())) == weights.tobytes()


@pytest.mark.parametrize(
    "wrong",
    [
        {"threads": -1},
        {"width": 3},
        {"width": -2},
        {"channels": -1},
        {"layout": "tree"},
        {"compatibility": "9"},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        compress(b"", **wrong)


def test_what_holds_no_data_is_refused():
    objects = [
        np.array([1, "a"], object),
        np.zeros(2, [("a", "i4"), ("b", "O")]),
        np.zeros(2, [("a", "M8[s]"), ("b", "O")]),
        np.array(["text"], np.dtypes.StringDType()),
        np.zeros(2, [("a", "i4"), ("b", "O"), ("c", "i4")])[["a", "c"]],
        memoryview(np.array([None])),
        (ctypes.py_object * 2)(1, 2),
    ]
    for data in "text", 5, None, [1, 2], *objects:
        with pytest.raises(TypeError):
            compress(data)
        with pytest.raises(TypeError):
            decompress_into(compress(b"12345678"), data)
    with pytest.raises(TypeError, match="level"):
        compress(b"", level=3)


def test_a_bad_output_is_refused_untouched(weights):
    packed = compress(b"banana")
    for out in b"123456", weights, weights[::2]:
        with pytest.raises(TypeError, match="read-only"):
            decompress_into(packed, out)
    small = bytearray(5)
    with pytest.raises(ValueError, match="has 5 bytes, and needs 6"):
        decompress_into(packed, small)
    assert small == bytes(5)

    both = np.frombuffer(bytearray(packed + bytes(20)), np.uint8)
    source = both[: len(packed)]
    for out in both, both[len(packed) - 1 :], both[::-2]:
        with pytest.raises(ValueError, match="overlaps"):
            decompress_into(source, out)
    assert decompress_into(source, both[len(packed) :]) == 6


def test_damage_raises_the_librarys_message(weights):
    packed = compress(weights[:200])
    for length in range(len(packed)):
        with pytest.raises(huffkraft.Error):
            decompress(packed[:length])
    for at in range(len(packed)):
        damaged = bytearray(packed)
        damaged[at] ^= 0x40
        with pytest.raises(huffkraft.Error):
            decompress_into(damaged, bytearray(1 << 20))
    with pytest.raises(huffkraft.Error, match="it looks like gzip") as caught:
        decompress(b"\x1f\x8b\x08" + bytes(20))
    assert type(pickle.loads(pickle.dumps(caught.value))) is huffkraft.Error


def test_the_limit_is_exact():
    packed = compress(bytes(1000))
    assert decompress(packed, limit=1000) == bytes(1000)
    with pytest.raises(huffkraft.Error, match="above the limit of 999"):
        decompress(packed, limit=999)
    with pytest.raises(huffkraft.Error, match="above the limit of 0"):
        decompress_into(packed, bytearray(1000), limit=0)


def test_a_length_that_is_only_claimed_gets_no_memory():
    damaged = bytearray(compress(bytes(1 << 17)))
    damaged[-9] ^= 1  # In the block's checksum, which the headers do not cover.
    tracemalloc.start()
    try:
        with pytest.raises(huffkraft.Error, match="checksum"):
            decompress(damaged * 10_000)
        assert tracemalloc.get_traced_memory()[1] < 10 << 20
    finally:
        tracemalloc.stop()
    assert decompress(compress(bytes(1 << 17)) * 600) == bytes(600 << 17)


def test_a_masked_array_gives_what_tobytes_gives():
    masked = np.ma.array([1, 2, 3], mask=[0, 1, 0], fill_value=9)
    assert decompress(compress(masked)) == masked.tobytes() == np.array([1, 9, 3]).tobytes()


@pytest.mark.parametrize("align", [False, True])
def test_fields_outside_a_view_are_left_alone(align):
    dtype = np.dtype([("x", "u1"), ("y", "f8"), ("z", "i2", 2)], align=align)
    out = np.zeros(5, dtype)
    out["y"] = 7
    assert decompress_into(compress(b"\1" * (4 * dtype.itemsize)), out[["x", "z"]])
    assert (out["x"].tolist(), out["y"].tolist()) == ([1, 1, 1, 1, 0], [7] * 5)
    assert out["z"].tolist() == [[257, 257]] * 4 + [[0, 0]]


def test_an_arrays_own_padding_is_restored():
    out = np.zeros(5, np.dtype("u1,f8", align=True))
    decompress_into(compress(bytes(range(80))), out)
    assert raw(out) == bytes(range(80))


def test_a_dtype_that_an_object_makes_up_is_not_believed():
    class Array(np.ndarray):
        dtype = np.dtype("f8")

    class Pointers(ctypes.py_object * 2):
        dtype = np.dtype("f8")

    class Shrinking(np.ndarray):
        @property
        def dtype(self):
            self.resize(0, refcheck=False)
            return np.dtype("f8")

    for liar in np.array([1, "a"], object).view(Array), Pointers(1, 2):
        with pytest.raises(TypeError, match="objects"):
            compress(liar)
        with pytest.raises(TypeError, match="objects"):
            decompress_into(compress(bytes(16)), liar)
    shrinking = Shrinking(100_000)
    shrinking[:] = 1
    assert decompress(compress(shrinking)) == np.ones(100_000).tobytes()


@pytest.mark.parametrize(
    "dtype", ["bool", "int64", "float16", "bfloat16", "float32", "float8_e4m3fn", "complex64"]
)
def test_tensors(dtype):
    whole = (torch.arange(600.0).reshape(20, 30) / 7).to(getattr(torch, dtype))
    for tensor in whole, whole.T, whole[3, 4], whole[:0], whole[:, ::2], whole.conj():
        expected = tensor.resolve_conj().clone().reshape(-1).view(torch.uint8).numpy().tobytes()
        assert decompress(compress(tensor)) == expected
    out = torch.zeros_like(whole)
    assert decompress_into(compress(whole.T), out.T) == whole.nbytes
    assert compress(out) == compress(whole)


def test_parameters_work_and_other_tensors_are_refused(weights):
    parameter = torch.nn.Parameter(torch.zeros(len(weights)))
    decompress_into(compress(weights), parameter)
    assert compress(parameter) == compress(weights)
    for tensor, why in (
        (torch.ones(2, device="meta"), "meta"),
        (torch.ones(2).to_sparse(), "sparse"),
    ):
        with pytest.raises(TypeError, match=why):
            compress(tensor)
        with pytest.raises(TypeError, match=why):
            decompress_into(compress(bytes(8)), tensor)


def test_what_offers_an_array(weights):
    class Holder:
        def __init__(self, give):
            self.__array__ = lambda *_, **__: give()

    array = np.zeros_like(weights)
    series, packed = pd.Series(array.copy()), compress(weights)
    for out in series, Holder(lambda: array):
        assert decompress_into(packed, out) == weights.nbytes
        assert compress(out) == packed
    with pytest.raises(TypeError, match="copies"):
        decompress_into(packed, Holder(array.copy))
    with pytest.raises(TypeError, match="objects"):
        compress(pd.Series(["text"]))
