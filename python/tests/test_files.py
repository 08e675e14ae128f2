import gzip
import io
import pickle
import random
import tarfile

import numpy as np
import pytest

import huffkraft

BLOCK_LEN = 1 << 17


class Counted(io.BytesIO):
    taken = 0

    def read(self, size=-1):
        contents = super().read(size)
        self.taken += len(contents)
        return contents


class Pipe:
    """Has only `read` and `write`, and moves a few bytes at a time."""

    def __init__(self, contents=b""):
        self.contents = io.BytesIO(contents)

    def read(self, size):
        return self.contents.read(min(size, 999))

    def write(self, data):
        return self.contents.write(data[:999])


def test_modes_and_paths(tmp_path, command):
    path = tmp_path / "naïve.hk"
    with huffkraft.open(path, "x") as file:
        assert file.write(b"one\n") == 4
        assert (file.name, file.mode, file.writable()) == (str(path), "xb", True)
    with pytest.raises(FileExistsError):
        huffkraft.open(path, "xb")
    with huffkraft.open(str(path), "at", encoding="utf-8", newline="\r\n") as file:
        file.write("två\n")
    with huffkraft.open(bytes(path), "rt", encoding="utf-8") as file:
        assert list(file) == ["one\n", "två\n"]
    assert command("-dc", path) == "one\ntvå\r\n".encode()
    huffkraft.open(path, "wb").close()
    with huffkraft.open(path) as file:
        assert file.read() == b""


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        ("w+", {}, ValueError),
        ("wbt", {}, ValueError),
        ("", {}, ValueError),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wt", {"encoding": "no such"}, LookupError),
        ("wb", {"width": 3}, ValueError),
        ("wb", {"limit": 3}, TypeError),
        ("rb", {"best": True}, TypeError),
    ],
)
def test_wrong_arguments_leave_the_file_alone(tmp_path, mode, options, error):
    (tmp_path / "file").write_bytes(b"precious")
    with pytest.raises(error):
        huffkraft.open(tmp_path / "file", mode, **options)
    assert (tmp_path / "file").read_bytes() == b"precious"


def test_writes_of_any_size_make_the_frame_of_compress(weights):
    data, rng = weights.tobytes(), random.Random(1)
    for level, options in (None, {}), (9, {"best": True}), (1, {"threads": 2}):
        sink, source = Pipe(), io.BytesIO(data)
        with huffkraft.open(sink, "wb", level, threads=options.get("threads", 1)) as file:
            while piece := source.read(rng.choice([1, 1000, 300_000])):
                file.write(piece)
                assert file.tell() == source.tell()
        assert sink.contents.getvalue() == huffkraft.compress(data, **options)


def test_any_series_of_calls_matches_gzip():
    rng = random.Random(2)
    data = bytes(rng.choices(b"abcdefgh \n", k=3 * BLOCK_LEN + 77))
    packed = huffkraft.compress(data[:1000]) + huffkraft.compress(data[1000:]) + bytes(512)
    for _ in range(10):
        source = io.BytesIO(b"prefix" + packed)
        source.seek(6)
        ours, theirs = huffkraft.open(source), gzip.open(io.BytesIO(gzip.compress(data, 0)))  # noqa: SIM115
        for _ in range(40):
            name, *arguments = rng.choice(
                [
                    ("read", rng.choice([0, 1, 5000, 200_000, -1])),
                    ("readline",),
                    ("readline", 3),
                    ("readinto", bytearray(10_000)),
                    ("seek", rng.randrange(len(data) + 50_000)),
                    ("seek", rng.randrange(-100_000, 100_000), 1),
                    ("seek", -rng.randrange(100_000), 2),
                ]
            )
            assert getattr(ours, name)(*arguments) == getattr(theirs, name)(*arguments)
            assert ours.tell() == theirs.tell()
            assert ours.peek(1)[:1] == theirs.peek(1)[:1]
        ours.close()
        assert not source.closed


def test_seeking_touches_only_the_blocks_asked_for(weights):
    packed = bytearray(huffkraft.compress(weights))
    packed[1000] ^= 1
    source = Counted(packed)
    with huffkraft.open(source) as file:
        file.seek(8 * BLOCK_LEN - 10)
        assert file.read(10) == weights.tobytes()[8 * BLOCK_LEN - 10 :][:10]
        assert source.taken < BLOCK_LEN
        file.seek(0)
        with pytest.raises(huffkraft.Error, match="block 1"):
            file.read(1)


def test_a_pipe_seeks_only_forwards(weights):
    data = weights.tobytes()
    with huffkraft.open(Pipe(huffkraft.compress(data)), threads=2) as file:
        assert file.seek(500_000) == 500_000
        assert file.read(9) == data[500_000:500_009]
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
        assert file.seek(0, io.SEEK_END) == len(data)


def test_a_cut_file_gives_its_whole_blocks_and_then_an_error(weights):
    with huffkraft.open(io.BytesIO(huffkraft.compress(weights)[:300_000])) as file:
        assert file.read(BLOCK_LEN) == weights.tobytes()[:BLOCK_LEN]
        with pytest.raises(huffkraft.Error, match="cut short"):
            file.seek(1_000_000)
        assert file.read(BLOCK_LEN) == weights.tobytes()[BLOCK_LEN : 2 * BLOCK_LEN]
        with pytest.raises(huffkraft.Error, match="cut short in block 3"):
            file.read()


def test_the_limit_holds_for_reading_and_for_seeking(weights):
    for call in lambda file: file.read(), lambda file: file.seek(500_000):
        with pytest.raises(huffkraft.Error, match="limit"):
            call(huffkraft.open(io.BytesIO(huffkraft.compress(weights)), limit=200_000))


def test_flushing_hands_over_all_that_was_written_and_seeking_fills_with_zeros():
    sink = io.BytesIO()
    file = huffkraft.open(sink, "wb")
    file.write(b"hello")
    file.flush()
    assert huffkraft.open(io.BytesIO(sink.getvalue())).read(5) == b"hello"
    assert file.seek(8) == 8
    with pytest.raises(io.UnsupportedOperation):
        file.seek(2)
    del file
    assert huffkraft.decompress(sink.getvalue()) == b"hello\0\0\0"


@pytest.mark.parametrize("mode", ["rb", "wb"])
def test_a_closed_file_or_the_wrong_direction_raises(mode):
    file = huffkraft.open(io.BytesIO(huffkraft.compress(b"")), mode)
    with pytest.raises(io.UnsupportedOperation):
        file.write(b"x") if mode == "rb" else file.read()
    file.close()
    file.close()
    for call in file.read, file.tell, file.flush, lambda: file.write(b"x"), lambda: file.seek(0):
        with pytest.raises(ValueError):  # noqa: PT011
            call()


def test_exceptions_of_the_underlying_file_come_through(weights):
    class Broken:
        def read(self, _):
            raise KeyError("mine")

        write = read

    with pytest.raises(KeyError, match="mine"):
        huffkraft.open(Broken()).read()
    file = huffkraft.open(Broken(), "wb")
    file.write(b"held back")
    with pytest.raises(KeyError, match="mine"):
        file.close()
    assert file.closed
    with pytest.raises(TypeError):
        huffkraft.open(io.StringIO("text")).read()
    with pytest.raises(TypeError):
        huffkraft.open(5)


def test_tarfile(tmp_path, weights):
    members = {"first": weights.tobytes(), "second": b"small"}
    with huffkraft.open(tmp_path / "a", "wb") as file, tarfile.open(None, "w", file) as archive:
        for name, contents in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(contents)
            archive.addfile(info, io.BytesIO(contents))
    with huffkraft.open(tmp_path / "a") as file, tarfile.open(fileobj=file) as archive:
        for name in reversed(members):
            assert archive.extractfile(name).read() == members[name]
    with huffkraft.open(tmp_path / "a") as file, tarfile.open(None, "r|", file) as archive:
        assert [member.name for member in archive] == list(members)


def test_pickle_and_numpy(tmp_path, weights):
    arrays = [weights, weights.reshape(1000, -1).T, np.arange(3).astype("M8[s]")]
    with huffkraft.open(tmp_path / "a", "wb") as file:
        for array in arrays:
            np.save(file, array)
            pickle.dump(array, file, protocol=5)
    with huffkraft.open(tmp_path / "a") as file:
        for array in arrays:
            assert np.array_equal(np.load(file), array)
            assert np.array_equal(pickle.load(file), array)
        assert file.read() == b""


def test_seeking_reaches_the_whole_blocks_of_a_cut_file(weights):
    data = weights.tobytes()
    with huffkraft.open(io.BytesIO(huffkraft.compress(weights)[:600_000])) as file:
        for position in 3 * BLOCK_LEN + 5, 7, 5 * BLOCK_LEN - 9, 0, BLOCK_LEN:
            assert file.seek(position) == position
            assert file.read(9) == data[position : position + 9]
        assert file.seek(5 * BLOCK_LEN) == 5 * BLOCK_LEN
        with pytest.raises(huffkraft.Error, match="cut short"):
            file.seek(0, io.SEEK_END)


def test_a_pipe_steps_back_within_what_it_holds(weights):
    saved = io.BytesIO()
    np.save(saved, weights)
    assert np.array_equal(
        np.load(huffkraft.open(Pipe(huffkraft.compress(saved.getvalue())))), weights
    )


def test_the_first_seek_among_tiny_frames_takes_few_reads():
    class Calls(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += 1
            return super().read(size)

    source = Calls(huffkraft.compress(b"tiny") * 100_000)
    file = huffkraft.open(source)
    assert file.seek(-3, io.SEEK_END) == 399_997
    assert file.read() == b"iny"
    assert source.count < 100


def test_write_takes_what_compress_takes(weights):
    table = weights.reshape(550, 600)
    masked = np.ma.masked_less(table, 0)
    for data in table.T, table[::-1, 1::2], masked, np.arange(3).astype("M8[s]"), table[:2, :2]:
        sink = io.BytesIO()
        with huffkraft.open(sink, "wb") as file:
            for wrong in np.array([None]), memoryview(np.array([None])), "text":
                with pytest.raises(TypeError):
                    file.write(wrong)
            assert file.write(data) == data.nbytes
        assert huffkraft.decompress(sink.getvalue()) == data.tobytes()


def test_a_subclass_can_take_over_writing_and_a_bound_write_keeps_its_file():
    class Loud(huffkraft.HuffkraftFile):
        def write(self, data):
            return super().write(data.upper())

    sink = io.BytesIO()
    with Loud(sink, "wb") as file:
        file.writelines([b"a", b"b"])
    write = huffkraft.open(sink, "wb").write
    write(b"c")
    del write
    assert huffkraft.decompress(sink.getvalue()) == b"ABc"
