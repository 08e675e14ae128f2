import json
import multiprocessing
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy as np
import pytest
from safetensors.numpy import save_file

import huffkraft
from huffkraft.safetensors import safe_open


@pytest.fixture(scope="module")
def tensors(weights):
    types = ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f8", "c8"]
    return {
        **{f"as {dtype}": np.arange(6).reshape(2, 3).astype(dtype) for dtype in types},
        "large": weights.reshape(330, -1),
        "brain": weights[:999].astype(ml_dtypes.bfloat16),
        "empty": np.zeros((0, 4), np.float32),
        "scalar": np.array(2.5, np.float32),
    }


@pytest.fixture(scope="module")
def model(tmp_path_factory, tensors, command):
    path = tmp_path_factory.mktemp("model") / "model.safetensors"
    save_file(tensors, path, {"format": "np"})
    command(path)
    return path.with_suffix(".safetensors.hk")


def made_up(tmp_path, header, data=b"", length=None):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    prefix = (len(text) if length is None else length).to_bytes(8, "little")
    (tmp_path / "made").write_bytes(huffkraft.compress(prefix + text + data))
    return tmp_path / "made"


def entry(shape, start, end, dtype="U8"):
    return {"dtype": dtype, "shape": shape, "data_offsets": [start, end]}


def test_every_tensor_comes_back(model, tensors):
    with safe_open(model, framework="numpy") as file:
        assert file.keys() == sorted(tensors) == sorted(file.offset_keys())
        assert file.metadata() == {"format": "np"}
        for name, expected in tensors.items():
            tensor = file.get_tensor(name)
            assert (tensor.dtype, tensor.shape) == (expected.dtype, expected.shape)
            assert tensor.tobytes() == expected.tobytes()
            assert tensor.flags.writeable
        with pytest.raises(KeyError):
            file.get_tensor("absent")
    with pytest.raises(ValueError, match="closed"):
        file.get_tensor("scalar")
    with pytest.raises(ValueError, match="framework"):
        safe_open(model, "tf")


def test_narrow_floats(tmp_path):
    header = {"eight": entry([1], 0, 1, "F8_E4M3"), "four": entry([2], 1, 2, "F4")}
    with safe_open(made_up(tmp_path, header, b"\x38\0")) as file:
        assert file.metadata() is None
        assert file.get_tensor("eight").astype(float) == [1.0]
        with pytest.raises(TypeError, match="F4"):
            file.get_tensor("four")


def test_only_a_tensors_own_blocks_are_decoded(model, tensors, tmp_path):
    damaged = bytearray(model.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    (tmp_path / "damaged").write_bytes(damaged)
    with safe_open(tmp_path / "damaged") as file:
        with pytest.raises(huffkraft.Error, match="block"):
            file.get_tensor("large")
        assert file.get_tensor("brain").tobytes() == tensors["brain"].tobytes()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_share_a_file(model, tensors):
    def check(_=None):
        for _ in range(3):
            assert np.array_equal(file.get_tensor("large"), tensors["large"])

    with safe_open(model) as file:
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(check, range(3)))
        children = [multiprocessing.get_context("fork").Process(target=check) for _ in range(3)]
        for child in children:
            child.start()
        for child in children:
            child.join()
        assert [child.exitcode for child in children] == [0, 0, 0]


@pytest.mark.parametrize(
    ("header", "length", "reason"),
    [
        ({}, 2**63, "above the limit"),
        ({}, 90_000_000, "longer than the file"),
        (b"{", None, "not JSON"),
        (b"\xff", None, "not JSON"),
        pytest.param(b"[" * 100_000, None, "not JSON", id="deep"),
        ([], None, "not a JSON object"),
        (b'{"a": 1, "a": 2}', None, "repeated"),
        ({"__metadata__": {"a": 1}}, None, "metadata"),
        ({"a": {"dtype": "U8"}}, None, "lacks"),
        ({"a": entry([4], 0, 4, "U7")}, None, "unknown type"),
        ({"a": entry([-2, -2], 0, 4)}, None, "no count"),
        ({"a": entry([4.0], 0, 4)}, None, "no count"),
        ({"a": entry([1] * 64 + [4], 0, 4)}, None, "dimensions"),
        ({"a": entry([2**40], 0, 4)}, None, "disagrees"),
        ({"a": entry([4], 4, 0)}, None, "disagrees"),
        ({"a": entry([0, 2**62, 2**62], 0, 0)}, None, "disagrees"),
        ({"a": entry([2**40], 0, 2**40)}, None, "the file has 4"),
        ({"a": entry([3], 0, 3)}, None, "the file has 4"),
        ({"a": entry([3], 1, 4)}, None, "does not start"),
        ({"a": entry([3], 0, 3), "b": entry([2], 2, 4)}, None, "does not start"),
    ],
)
def test_a_bad_header_is_refused_before_any_allocation(tmp_path, header, length, reason):
    path = made_up(tmp_path, header, b"data", length)
    tracemalloc.start()
    try:
        with pytest.raises(huffkraft.Error, match=reason):
            safe_open(path)
        assert tracemalloc.get_traced_memory()[1] < 5 << 20
    finally:
        tracemalloc.stop()


def test_other_files_are_refused(model, tmp_path):
    with pytest.raises(huffkraft.Error, match="not a huffkraft file"):
        safe_open(__file__)
    for contents in (
        b"",
        huffkraft.compress(b""),
        huffkraft.compress(b"\0"),
        model.read_bytes()[:-1],
    ):
        (tmp_path / "other").write_bytes(contents)
        with pytest.raises(huffkraft.Error):
            safe_open(tmp_path / "other")
