"""Real pipes and files, and programs that go around the file to its descriptor."""

import contextlib
import fcntl
import gc
import io
import os
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import torch

import huffkraft


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.hk"


def test_the_older_format_of_torch_works(path):
    tensors = {"a": torch.arange(50_000.0), "b": torch.ones(3)}
    with huffkraft.open(path, "wb") as file:
        torch.save(tensors, file, _use_new_zipfile_serialization=False)
    with huffkraft.open(path) as file:
        loaded = torch.load(file)
    assert all(torch.equal(loaded[name], tensors[name]) for name in tensors)


def test_numpy_works_through_pythons_buffers(path):
    array = np.random.default_rng(1).integers(0, 256, 50_000, np.uint8)
    with io.BufferedWriter(huffkraft.open(path, "wb")) as file:
        np.save(file, array)
    assert np.array_equal(np.load(io.BufferedReader(huffkraft.open(path))), array)


@pytest.mark.parametrize("layer", [lambda file: file, io.BufferedReader])
def test_fromfile_is_refused(path, layer):
    path.write_bytes(huffkraft.compress(random.Random(1).randbytes(50_000)))
    with pytest.raises(OSError, match="compressed bytes"):
        np.fromfile(layer(huffkraft.open(path)), np.uint8, 100)


@pytest.mark.parametrize("mode", ["wb", "ab"])
@pytest.mark.parametrize("before", [b"", b"abc", bytes(300_000)], ids=len)
@pytest.mark.parametrize(
    "bypass",
    [
        np.arange(2, dtype=np.uint8).tofile,
        np.arange(50_000).tofile,
        lambda file: os.write(file.fileno(), b"raw"),
        lambda file: subprocess.run(["echo", "raw"], stdout=file),
    ],
)
def test_writing_to_the_descriptor_raises_by_the_close(path, mode, before, bypass):
    def write(sink):
        with huffkraft.open(sink, mode) as file:
            file.write(before)
            bypass(file)

    with pytest.raises(OSError, match="fileno"):
        write(path)
    path.unlink()
    with open(path, mode) as sink, pytest.raises(OSError, match="fileno"):
        write(sink)


@pytest.mark.parametrize("given", [False, True])
def test_the_descriptor_serves_locks_and_syncs(path, given):
    path.write_bytes(huffkraft.compress(b"one "))
    with open(path, "ab") as sink, huffkraft.open(sink if given else path, "ab") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        # As if another process had held the lock.
        with huffkraft.open(path, "ab") as other:
            other.write(b"two ")
        for word in b"three ", bytes(300_000):
            file.write(word)
            file.flush()
            os.fsync(file.fileno())
        file.seek(file.tell() + 5)
    with huffkraft.open(path) as file:
        file.flush()
        assert os.fstat(file.fileno()).st_size == path.stat().st_size
        assert file.tell() == 0
        assert file.read() == b"one two three " + bytes(300_005)


def test_a_buffered_pipe_that_fills_loses_and_repeats_nothing():
    source, sink = os.pipe()
    os.set_blocking(sink, False)
    data, done, stalls, frame = random.Random(1).randbytes(900_000), 0, 0, b""
    with open(source, "rb", 0) as reader, open(sink, "wb") as writer:
        file = huffkraft.open(writer, "wb")
        while not file.closed:
            try:
                done += (
                    file.write(data[done : done + 1000]) if done < len(data) else file.close() or 0
                )
            except BlockingIOError as error:
                done, stalls = done + error.characters_written, stalls + 1
                frame += reader.read(1 << 20)
        writer.close()
        assert huffkraft.decompress(frame + reader.read()) == data
    assert stalls > 3


@pytest.mark.parametrize("buffering", [0, -1])
def test_reading_half_a_frame_loses_nothing(buffering):
    data = b"banana" * 50_000 + bytes(200_000)
    frame, (source, sink) = huffkraft.compress(data[-300_000:]), os.pipe()
    os.set_blocking(source, False)
    with open(source, "rb", buffering) as reader:
        file = huffkraft.open(reader)
        assert file.read() is None
        os.write(sink, frame[:-30])
        first = file.read()
        os.write(sink, frame[-30:])
        os.close(sink)
        assert first + file.read() == data[-300_000:]


@pytest.mark.parametrize("kind", ["b", "t"])
@pytest.mark.parametrize("only_read", [False, True])
def test_a_flushed_line_arrives_at_once(kind, only_read):
    source, sink = os.pipe()
    line = b"hello\n" if kind == "b" else "hello\n"
    with ThreadPoolExecutor(1) as pool, open(source, "rb") as reader, open(sink, "wb") as writer:
        far_end = type("Reader", (), {"read": reader.read})() if only_read else reader
        receiver, sender = huffkraft.open(far_end, "r" + kind), huffkraft.open(writer, "w" + kind)
        for _ in range(3):
            sender.write(line)
            sender.flush()
            assert pool.submit(receiver.readline).result(60) == line
        sender.close()


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_a_sink_that_holds_its_own_file_is_collected(mode):
    pieces = []

    class Sink:
        write = pieces.append

    sink = Sink()
    sink.file = huffkraft.open(sink, mode)
    sink.file.write(b"kept" if mode == "wb" else "kept")
    del sink
    gc.collect()
    assert huffkraft.decompress(b"".join(pieces)) == b"kept"


def test_a_source_that_holds_its_own_file_is_collected():
    class Source(io.BytesIO):
        def __del__(self):
            collected.append(True)

    collected, source = [], Source(huffkraft.compress(b"banana"))
    source.file = huffkraft.open(source)
    source.file.seek(3)
    del source
    gc.collect()
    assert collected


def test_a_full_disk_is_an_error_and_ends_no_frame():
    if not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    with open("/dev/full", "wb", 0) as sink:
        file = huffkraft.open(sink, "wb")
        file.write(b"lost")
        for call in file.flush, file.flush, file.close:
            with pytest.raises(OSError, match="No space"):
                call()
        assert file.closed


def test_appending_to_a_cut_file_is_refused(path, weights):
    cut = huffkraft.compress(weights)[:300_000]
    path.write_bytes(cut)
    memory = io.BytesIO(cut)
    memory.seek(0, io.SEEK_END)
    with contextlib.ExitStack() as stack:
        for sink in path, memory, *(stack.enter_context(open(path, m)) for m in ("ab", "a+b")):
            with pytest.raises(huffkraft.Error, match="cut short"):
                huffkraft.open(sink, "ab")
    assert path.read_bytes() == memory.getvalue() == cut

    path.write_bytes(b"plain text")
    with pytest.raises(huffkraft.Error, match="not a huffkraft file"):
        huffkraft.open(path, "at")
    with open(path, "ab") as own_format, huffkraft.open(own_format, "ab") as file:
        file.write(b"!")
    assert path.read_bytes() == b"plain text" + huffkraft.compress(b"!")

    path.write_bytes(huffkraft.compress(b"padded") + bytes(99))
    with huffkraft.open(path, "ab") as file:
        file.write(b"!")
    assert huffkraft.open(path).read() == b"padded!"
