"""The same calls, through the safetensors library and through ours."""

import os
import random
import tracemalloc

import ml_dtypes
import numpy as np
import pytest
import safetensors.numpy
import safetensors.torch
import torch

import huffkraft

ours = huffkraft.safetensors
TORCH_TYPES = [
    *("bool", "uint8", "int8", "int16", "uint16", "int32", "uint32", "int64", "uint64"),
    *("float16", "bfloat16", "float32", "float64", "complex64", "float8_e4m3fn", "float8_e5m2"),
    *("float8_e4m3fnuz", "float8_e5m2fnuz", "float8_e8m0fnu", "float4_e2m1fn_x2"),
]


def described(tensor):
    if isinstance(tensor, torch.Tensor):
        contents = tensor.reshape(-1).clone(memory_format=torch.contiguous_format)
        return (
            type(tensor),
            tensor.dtype,
            tensor.shape,
            contents.view(torch.uint8).numpy().tobytes(),
        )
    return type(tensor), tensor.dtype, tensor.shape, tensor.tobytes()


def all_described(tensors):
    return {name: described(tensor) for name, tensor in tensors.items()}


@pytest.fixture(params=["numpy", "torch"])
def framework(request):
    return request.param


@pytest.fixture
def tensors(framework, weights):
    arrays = {
        "large": weights.reshape(10, 3, 11_000).copy(),
        'naïve "name"\n': np.arange(120, dtype="i2").reshape(2, 3, 4, 5),
        "empty": np.zeros((0, 4), "f4"),
        "scalar": np.array(2.5),
    }
    if framework == "numpy":
        return arrays | {dtype: np.arange(6).astype(dtype) for dtype in ("?", "u8", ">f4", "c8")}
    bits = torch.arange(32, dtype=torch.uint8).reshape(2, 16) % 2
    typed = {name: bits.clone().view(getattr(torch, name)) for name in TORCH_TYPES}
    return typed | {name: torch.from_numpy(array) for name, array in arrays.items()}


@pytest.fixture
def files(tmp_path, framework, tensors):
    plain, packed = tmp_path / "plain", tmp_path / "packed"
    getattr(safetensors, framework).save_file(tensors, plain, {"clé": "value"})
    getattr(ours, framework).save_file(tensors, packed, {"clé": "value"})
    return plain, packed


def test_a_saved_file_is_the_librarys_file_compressed(files):
    plain, packed = files
    assert packed.read_bytes() == huffkraft.compress(plain.read_bytes())


def test_loading(files, framework):
    expected = all_described(getattr(safetensors, framework).load_file(files[0]))
    for path in files:
        assert all_described(getattr(ours, framework).load_file(filename=path)) == expected
        keywords = {"framework": framework, "device": None, "backend": "pread"}
        theirs = safetensors.safe_open(filename=files[0], **keywords)
        with ours.safe_open(filename=path, **keywords) as file:
            assert (file.keys(), file.metadata()) == (theirs.keys(), theirs.metadata())
            assert list(file.get_tensors()) == file.offset_keys() == theirs.offset_keys()
            for name in file.offset_keys():
                mine, other = file.get_slice(name), theirs.get_slice(name)
                assert (mine.get_shape(), mine.get_dtype()) == (
                    other.get_shape(),
                    other.get_dtype(),
                )
                assert described(mine[...]) == described(file.get_tensor(name)) == expected[name]
    assert ours.safe_open(path=files[1]).metadata() == {"clé": "value"}


def test_slices(files, framework, tensors):
    def item(length):
        start = rng.randrange(length)
        step = rng.choice([1, 1, 2, 7])
        return rng.choice([start, -1, slice(None), slice(start, rng.randint(start, length), step)])

    rng = random.Random(1)
    file, theirs = ours.safe_open(files[1], framework), safetensors.safe_open(files[0], framework)
    for name in ["large", 'naïve "name"\n'] * 100:
        index = [item(length) for length in tensors[name].shape]
        cut = rng.randint(0, len(index))
        index = rng.choice([tuple(index[:cut]), (..., *index[cut:]), index[0]])
        assert described(file.get_slice(name)[index]) == described(theirs.get_slice(name)[index])
    large = file.get_slice("large")
    for index in (None, 2), [3, 1], slice(8, 99), np.int64(3), (slice(0, 1, 2**62), 1):
        assert described(large[index]) == described(tensors["large"][index])
    for index in 10, (0, 0, 0, 0), (..., ...):
        with pytest.raises(IndexError):
            large[index]
    with pytest.raises(ValueError, match="step"):
        large[::-1]


def test_a_slice_decodes_only_the_blocks_that_it_needs(tmp_path):
    array = np.random.default_rng(1).integers(0, 256, (3, 500_000), np.uint8)
    ours.numpy.save_file({"a": array}, tmp_path / "file")
    damaged = bytearray((tmp_path / "file").read_bytes())
    damaged[750_000] ^= 1
    (tmp_path / "file").write_bytes(damaged)
    part = ours.safe_open(tmp_path / "file").get_slice("a")
    for index in np.s_[::2], np.s_[:, :1000], np.s_[:, ::499_999], np.s_[1, 490_000::3]:
        assert np.array_equal(part[index], array[index])
    with pytest.raises(huffkraft.Error, match="block"):
        part[1]


def test_large_models_take_no_second_copy_and_damage_is_raised(tmp_path, weights):
    path, model = tmp_path / "file", {"a": np.tile(weights, (20, 1)).T, "b": weights}
    tracemalloc.start()
    try:
        ours.numpy.save_file(model, path)
        assert tracemalloc.get_traced_memory()[1] < 4 << 20
        loaded = ours.numpy.load_file(path)
        assert tracemalloc.get_traced_memory()[1] < 21 * weights.nbytes + (4 << 20)
    finally:
        tracemalloc.stop()
    assert all_described(loaded) == all_described(model)
    sound = path.read_bytes()
    for at in range(len(sound) // 9, len(sound) - 9000, len(sound) // 5):
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :])
        with pytest.raises(huffkraft.Error, match="block"):
            ours.numpy.load_file(path)


def test_narrow_floats_pass_between_the_frameworks(tmp_path):
    types = [ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn, ml_dtypes.float8_e5m2]
    ours.numpy.save_file({t.__name__: np.array([1.5, -2], t) for t in types}, tmp_path / "file")
    for name, tensor in ours.torch.load_file(tmp_path / "file").items():
        assert (tensor.dtype, tensor.float().tolist()) == (getattr(torch, name), [1.5, -2])
    assert ours.torch.load_file(tmp_path / "file", "meta")["bfloat16"].is_meta


def test_only_a_whole_file_replaces_the_old_one(tmp_path):
    path, one = tmp_path / "file", torch.ones(300_000)
    path.write_bytes(b"precious")
    path.chmod(0o600)
    for error, save, tensors, metadata in [
        (NotImplementedError, ours.torch.save_file, {"a": one, "b": one.to("meta")}, None),
        (RuntimeError, ours.torch.save_file, {"a": one, "b": one[5:]}, None),
        (ValueError, ours.torch.save_file, {"a": one.to_sparse()}, None),
        (ValueError, ours.torch.save_file, {"__metadata__": one}, None),
        (TypeError, ours.torch.save_file, {"a": one}, {"step": 1}),
        (TypeError, ours.numpy.save_file, {"a": np.array(["text"])}, None),
        (TypeError, ours.numpy.save_file, {"a": [1]}, None),
    ]:
        with pytest.raises(error):
            save(tensors, path, metadata)
        assert (os.listdir(tmp_path), path.read_bytes()) == (["file"], b"precious")
    ours.torch.save_file({"a": one[:5], "b": one[5:]}, path, best=True)
    assert (os.listdir(tmp_path), path.stat().st_mode & 0o777) == (["file"], 0o600)
    assert ours.numpy.load_file(path)["a"].tolist() == [1] * 5
    with pytest.raises(FileNotFoundError, match="absent/file"):
        ours.numpy.save_file({}, tmp_path / "absent" / "file")
