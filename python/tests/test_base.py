"""Coding against a base."""

import gc
import gzip
import io
import os

import numpy as np
import pytest
import safetensors.numpy
import torch

import huffkraft
from huffkraft import compress, decompress, decompress_into

ours = huffkraft.safetensors


@pytest.fixture
def tuned(weights):
    changed = weights.copy()
    changed[::50] *= 1.001
    return changed


@pytest.fixture
def path(tmp_path, weights):
    (tmp_path / "base").write_bytes(weights)
    return tmp_path / "base"


def test_every_form_of_a_base_gives_the_same_frame(path, weights, tuned):
    packed, raw = compress(tuned, base=weights), weights.tobytes()
    assert len(packed) < len(compress(tuned)) / 10
    path.with_suffix(".hk").write_bytes(compress(weights))
    arrays = (
        np.repeat(weights, 2)[::2],
        weights.view("M8[s]"),
        torch.tensor(weights).view(torch.bfloat16),
    )
    with open(path, "rb") as file:
        for base in path, str(path), path.with_suffix(".hk"), file, io.BytesIO(raw), raw, *arrays:
            assert compress(tuned, base=base, threads=2) == packed
            assert decompress(packed, base=base) == tuned.tobytes()
        assert file.tell() == 0
    for out in np.empty_like(tuned), np.empty(2 * len(tuned), "f4")[::2]:
        decompress_into(packed, out, base=compress(weights), threads=2)
        assert np.array_equal(out, tuned)
    assert compress(tuned, base=None) == compress(tuned)
    assert decompress(compress(np.repeat(tuned, 2)[::2], base=raw), base=raw) == tuned.tobytes()


def test_a_base_that_does_not_help_is_harmless(weights):
    rng = np.random.default_rng(1)
    for data in b"", b"a", rng.bytes(300), rng.bytes(300_000):
        for base in b"", b"a", weights:
            assert decompress(compress(data, base=base), base=base) == data


def test_a_frame_of_a_vast_ratio_keeps_its_base():
    zeros = np.zeros(65 << 20, np.uint8)
    zeros[::1000] = np.random.default_rng(1).integers(0, 256, len(zeros[::1000]))
    assert decompress(compress(zeros, base=zeros), base=zeros) == zeros.tobytes()


def test_a_missing_or_wrong_base_is_named(weights, tuned):
    packed, flipped = compress(tuned, base=weights), weights.copy()
    flipped.view(np.uint8)[700_001] ^= 1
    for base in None, flipped, weights[:-9000], b"", packed:
        with pytest.raises(huffkraft.Error, match="base"):
            decompress(packed, base=base)
        with pytest.raises(huffkraft.Error, match="base"):
            huffkraft.open(io.BytesIO(packed), base=base).read()


def test_files_stream_and_seek(tmp_path, path, tuned):
    with huffkraft.open(tmp_path / "new", "wb", base=path, threads=2) as file:
        file.write(tuned)
    assert (tmp_path / "new").stat().st_size < tuned.nbytes / 10
    with huffkraft.open(tmp_path / "new", "ab") as file:
        file.write(b"!")
    with huffkraft.open(tmp_path / "new", base=path) as file:
        assert file.read() == tuned.tobytes() + b"!"
        file.seek(400_000)
        assert file.read(8) == tuned[100_000:100_002].tobytes()


def test_a_buffer_is_held_for_just_as_long_as_it_is_used(weights):
    base = bytearray(weights)
    packed = compress(weights, base=base)
    file = huffkraft.open(io.BytesIO(packed), base=base)
    with pytest.raises(BufferError):
        base.clear()
    assert file.read() == decompress(packed, base=base)
    file.close()
    base.clear()


def test_a_view_that_the_collector_shows_cannot_be_released(weights):
    base = bytearray(weights)
    with memoryview(base) as given:
        file = huffkraft.open(io.BytesIO(compress(weights, base=base)), base=given)
    views = [view for view in gc.get_objects() if type(view) is memoryview and view == base]
    (ours,) = [view for view in views if view.obj is base]
    with pytest.raises(BufferError):
        ours.release()
    assert file.read() == weights.tobytes()


def test_nothing_overwrites_the_base(tmp_path, path, weights, tuned):
    (tmp_path / "link").symlink_to(path)
    with open(path, "rb") as reading, open(path, "ab") as appending:
        for base in path, tmp_path / "link", reading, np.memmap(path, mode="r"):
            for output, mode in (path, "wb"), (bytes(path), "wt"), (appending, "ab"):
                with pytest.raises(ValueError, match="is the base"):
                    huffkraft.open(output, mode, base=base)
            with pytest.raises(ValueError, match="is the base"):
                ours.numpy.save_file({"a": tuned}, path, base=base)
    assert path.read_bytes() == weights.tobytes()
    out = weights.copy()
    with pytest.raises(ValueError, match="overlaps the base"):
        decompress_into(compress(tuned, base=out), out, base=out)
    with huffkraft.open(io.BytesIO(compress(tuned, base=out)), base=out) as file:
        for part in out, out[:9]:
            file.peek()
            with pytest.raises(ValueError, match="overlaps the base"):
                file.readinto(part)
        assert file.read() == tuned.tobytes()
    shared = huffkraft._native.SharedFile(path, False, huffkraft._native.Base.of_buffer(out))
    with pytest.raises(ValueError, match="overlaps the base"):
        shared.readinto(0, out)


def test_a_bad_base_or_option_leaves_the_output_alone(tmp_path, path):
    output = tmp_path / "output"
    output.write_bytes(b"precious")
    os.mkfifo(tmp_path / "pipe")
    for error, options in [
        (ValueError, {"base": path, "checksums": False}),
        (ValueError, {"base": path, "compatibility": "0.2"}),
        (ValueError, {"base": tmp_path}),
        (ValueError, {"base": tmp_path / "pipe"}),
        (FileNotFoundError, {"base": tmp_path / "absent"}),
        (TypeError, {"base": 5}),
        (TypeError, {"base": np.array([None])}),
        (TypeError, {"base": gzip.GzipFile(fileobj=io.BytesIO())}),
    ]:
        with pytest.raises(error):
            huffkraft.open(output, "wb", **options)
        with pytest.raises(error):
            compress(b"data", **options)
    assert output.read_bytes() == b"precious"


def test_models_are_paired_by_their_tensors(tmp_path, weights, tuned):
    old = {"bert.a": weights[:200_000], "bert.b": weights[200_000:], "bert.0": np.ones(7, "f8")}
    new = {"a": tuned[:200_000], "b": tuned[200_000:], "head": np.ones(5, "f2")}
    safetensors.numpy.save_file(old, tmp_path / "plain")
    ours.numpy.save_file(old, tmp_path / "packed")
    for base in tmp_path / "plain", tmp_path / "packed":
        ours.torch.save_file(
            {k: torch.tensor(v) for k, v in new.items()}, tmp_path / "new", base=base
        )
        assert (tmp_path / "new").stat().st_size < tuned.nbytes / 10
        for module in ours.numpy, ours.torch:
            loaded = module.load_file(tmp_path / "new", base=base)
            assert all(np.array_equal(loaded[name], new[name]) for name in new)
        with ours.safe_open(tmp_path / "new", base=base) as file:
            assert np.array_equal(file.get_slice("b")[90_000:90_009], new["b"][90_000:90_009])
    with pytest.raises(huffkraft.Error, match="base"):
        ours.numpy.load_file(tmp_path / "new")
