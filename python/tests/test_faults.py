"""Seeded schedules of faults: short moves, stalls, errors, and a signal's exception anywhere."""

import contextlib
import gc
import io
import os
import random
import sys

import pytest

import huffkraft

PACKAGE = os.path.dirname(huffkraft.__file__)
# Random, so that the frame is long however well it is coded.
NOISE = random.Random(0)
LINES = [b"%07d %s\n" % (n, NOISE.randbytes(n % 75).hex().encode()) for n in range(6000)]
DATA = b"".join(LINES)
SEEDS = range(40)


class Fault(Exception):
    pass


class Flaky(io.RawIOBase):
    """Moves few bytes, or none. With `errors`, it also raises, before or after moving some."""

    def __init__(self, seed, contents=b"", errors=False, can_seek=False):
        self.rng, self.inner = random.Random(seed), io.BytesIO(contents)
        self.faults = ["none", "blocked", *["short"] * 8, *(["before", "after"] if errors else [])]
        self.seekable = lambda: can_seek
        self.seek, self.tell = self.inner.seek, self.inner.tell

    def readable(self):
        return True

    writable = readable

    def move(self, call, buffer):
        fault = self.rng.choice(self.faults) if self.rng.random() < 0.5 else "short"
        if fault == "none":
            return None
        if fault == "blocked":
            raise BlockingIOError(11, "not ready", 0)
        if fault == "before":
            raise Fault
        count = call(memoryview(buffer)[: self.rng.choice([1, 7, 5000, 30_000])])
        if fault == "after":
            raise Fault
        return count

    def readinto(self, out):
        return self.move(self.inner.readinto, out)

    def write(self, data):
        return self.move(self.inner.write, data)


@contextlib.contextmanager
def interrupted_at(step):
    """Raises where a signal handler could, as one of the package's calls begins or returns."""

    def watch(frame, event, _):
        nonlocal step
        if event in ("call", "c_return") and frame.f_code.co_filename.startswith(PACKAGE):
            step -= 1
            if step < 0:
                raise KeyboardInterrupt

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)


def salvage(frame):
    """Returns what a frame gives, and whether it is whole. Any fault but a cut is a failure."""
    file, pieces = huffkraft.open(io.BytesIO(frame)), []
    try:
        while piece := file.read1():
            pieces.append(piece)
    except huffkraft.Error as error:
        if "cut short" not in str(error):
            raise
        return b"".join(pieces), False
    return b"".join(pieces), True


def pieces_of(rng):
    at = 0
    while at < len(LINES):
        count = rng.choice([1, 1, 30, 300, 2500])
        yield b"".join(LINES[at : at + count])
        at += count


def patiently(call, *arguments, errors=BlockingIOError):
    while True:
        with contextlib.suppress(errors):
            return call(*arguments)


def write_patiently(file, piece):
    while piece:
        try:
            piece = piece[file.write(piece) :]
        except BlockingIOError as error:
            piece = piece[error.characters_written :]


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("buffered", [False, True])
def test_stalls_and_short_writes_lose_and_repeat_nothing(mode, buffered):
    for seed in SEEDS:
        rng, raw = random.Random(seed), Flaky(seed)
        if buffered:
            # Python's buffer expects a raw file to stall only by returning None.
            raw.faults.remove("blocked")
        file = huffkraft.open(io.BufferedWriter(raw) if buffered else raw, mode)
        for piece in pieces_of(rng):
            write_patiently(file, piece.decode() if mode == "wt" else piece)
            if rng.random() < 0.2:
                patiently(file.flush)
                assert salvage(raw.inner.getvalue())[0].endswith(piece), seed
        patiently(file.close)
        assert salvage(raw.inner.getvalue()) == (DATA, True), seed


def test_a_write_that_stalls_partway_says_how_far_it_got():
    data, sink, counts = random.Random(1).randbytes(3_000_000), Flaky(1), []
    file = huffkraft.open(sink, "wb")
    while (done := sum(counts)) < len(data):
        try:
            counts.append(file.write(data[done:]))
        except BlockingIOError as error:
            counts.append(error.characters_written)
        assert file.tell() == sum(counts)
    patiently(file.close)
    assert sum(map(bool, counts)) > 2
    assert huffkraft.decompress(sink.inner.getvalue()) == data


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("buffered", [False, True])
def test_after_an_error_of_the_sink_the_frame_is_plainly_cut(mode, buffered):
    cuts = 0
    for seed in SEEDS:
        rng, raw, failures = random.Random(seed), Flaky(seed, errors=True), 0
        if buffered:
            # After these, Python's buffer itself repeats bytes.
            raw.faults = [fault for fault in raw.faults if fault not in ("blocked", "after")]
        sink = io.BufferedWriter(raw) if buffered else raw
        file = huffkraft.open(sink, mode)
        for piece in pieces_of(rng):
            try:
                write_patiently(file, piece.decode() if mode == "wt" else piece)
            except (Fault, OSError):
                failures += 1
        try:
            patiently(file.close)
        except (Fault, OSError):
            failures += 1
        patiently(sink.flush, errors=(Fault, BlockingIOError))
        found, is_whole = salvage(raw.inner.getvalue())
        assert DATA.startswith(found), seed
        assert found == DATA if is_whole else failures, seed
        cuts += not is_whole
    assert cuts > 10


LAYERS = {
    "binary": lambda sink: huffkraft.open(sink, "wb"),
    "text": lambda sink: huffkraft.open(sink, "wt"),
    "buffered": lambda sink: io.BufferedWriter(huffkraft.open(sink, "wb")),
}


# Python's buffer complains when it is dropped after an interrupted close.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize("to_path", [False, True])
def test_ctrl_c_at_any_point_leaves_a_prefix(tmp_path, layer, to_path):
    pieces = [*LINES[:1000], b"".join(LINES[1000:2000])]
    pieces = [piece.decode() for piece in pieces] if layer == "text" else pieces
    for step in range(10**6):
        sink = tmp_path / str(step) if to_path else io.BytesIO()
        file, is_written = LAYERS[layer](sink), False
        with contextlib.suppress(KeyboardInterrupt), interrupted_at(step):
            with file:
                for piece in pieces:
                    file.write(piece)
                is_written = True
            break
        # If the close itself was interrupted, this tries again.
        del file
        gc.collect(0)
        found, is_whole = salvage(sink.read_bytes() if to_path else sink.getvalue())
        assert DATA.startswith(found), step
        assert is_whole or is_written or not to_path, step
    assert step > 50
    assert salvage(sink.read_bytes() if to_path else sink.getvalue())[0] == b"".join(LINES[:2000])


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_writing_on_after_ctrl_c_leaves_no_gap(tmp_path, mode):
    lines = [line.decode() if mode == "wt" else line for line in LINES[:2000]]
    for step in range(60):
        written, spared = [], 0
        with huffkraft.open(tmp_path / "file", mode) as file, interrupted_at(step):
            for number, line in enumerate(lines):
                try:
                    file.write(line)
                    written.append(LINES[number])
                except KeyboardInterrupt:
                    spared = number
                except OSError:
                    break
        found = salvage((tmp_path / "file").read_bytes())[0].splitlines(keepends=True)
        assert found in (written, [*written[:spared], LINES[spared], *written[spared:]]), step


def read_some(file, rng):
    size = rng.choice([1, 100, 20_000, 200_000])
    match rng.randrange(6):
        case 0:
            out = bytearray(size)
            return out[: file.readinto(out) or 0]
        case 1:
            return file.readline()
        case 2:
            return file.read1(size)
        case 3:
            return file.read(len(file.peek()[:size]))
    return file.read(rng.choice([size, size, -1])) or b""


@pytest.mark.parametrize("buffered", [False, True])
@pytest.mark.parametrize("can_seek", [False, True])
def test_no_fault_of_the_source_loses_a_byte(buffered, can_seek):
    packed = huffkraft.compress(DATA[:1000]) + huffkraft.compress(DATA[1000:])
    for seed in SEEDS:
        rng, raw = random.Random(seed), Flaky(seed, packed, errors=True, can_seek=can_seek)
        if not can_seek:
            raw.faults.remove("after")
        if buffered:
            # After an exception, Python's buffer itself drops bytes, or misplaces a seek.
            raw.faults = ["none", "short"]
        file = huffkraft.open(io.BufferedReader(raw) if buffered else raw, threads=1 + seed % 2)
        at = 0
        for _ in range(60):
            if rng.random() < 0.1:
                at = rng.randint(0 if can_seek else at, len(DATA))
                assert patiently(file.seek, at, errors=(Fault, BlockingIOError)) == at
            with contextlib.suppress(Fault, BlockingIOError):
                piece = read_some(file, rng)
                assert piece == DATA[at : at + len(piece)], seed
                at += len(piece)
            assert file.tell() == at, seed
        while (piece := patiently(file.read, errors=Fault)) != b"":
            assert DATA.startswith(piece or b"", at), seed
            at += len(piece or b"")
        assert at == len(DATA), seed


def test_no_fault_of_the_source_splits_a_line_of_text():
    for seed in SEEDS[:10]:
        raw = Flaky(seed, huffkraft.compress(DATA), errors=True)
        raw.faults.remove("after")
        file, errors = huffkraft.open(raw, "rt"), (Fault, BlockingIOError)
        lines = [patiently(file.readline, errors=errors) for _ in range(4000)]
        assert [line.encode() for line in lines] == LINES[:4000], seed
        assert patiently(file.read, errors=errors).encode() == b"".join(LINES[4000:]), seed


@pytest.mark.parametrize("can_seek", [False, True])
def test_after_ctrl_c_at_any_point_reading_goes_on_from_tell(can_seek):
    class Source(io.BytesIO):
        def seekable(self):
            return can_seek

    packed = huffkraft.compress(DATA)
    for step in range(10**6):
        file = huffkraft.open(Source(packed))
        with contextlib.suppress(KeyboardInterrupt), interrupted_at(step):
            file.readline(), file.read(140_000), file.seek(300_000), file.read()
            break
        at = file.tell()
        assert file.read() == DATA[at:], step
    assert step > 50
