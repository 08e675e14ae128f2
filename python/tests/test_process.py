"""Threads, signals and forks. Each runs in an interpreter of its own, which may crash or hang."""

import platform
from concurrent.futures import ThreadPoolExecutor

import pytest

import huffkraft


def test_other_threads_run_during_a_call(script):
    # With so long an interval, the second thread runs only if the lock is given up.
    report = script("""
        import sys, threading, time, huffkraft, numpy as np

        data = np.arange(1 << 20, dtype=np.float32)
        packed, ticks = huffkraft.compress(data), 0

        def tick():
            global ticks
            while True:
                ticks += 1
                time.sleep(0.0001)

        sys.setswitchinterval(1000)
        threading.Thread(target=tick, daemon=True).start()
        for call, *arguments in [
            (huffkraft.compress, data),
            (huffkraft.decompress, packed),
            (huffkraft.decompress_into, packed, data),
        ]:
            before, deadline = ticks, time.monotonic() + 60
            while ticks == before and time.monotonic() < deadline:
                call(*arguments)
            print(ticks > before)
    """)
    assert report.split() == ["True"] * 3


def test_a_buffer_that_changes_during_a_call_crashes_nothing(script):
    report = script("""
        import contextlib, threading, huffkraft, numpy as np

        rng, size = np.random.default_rng(1), 300_000
        kinds = [
            np.zeros(size, np.uint8),
            rng.integers(0, 256, size, np.uint8),
            rng.geometric(0.6, size).astype(np.uint8),
            rng.normal(size=size // 4).astype(np.float32).view(np.uint8),
            (rng.normal(size=size // 4) * (rng.random(size // 4) < 0.1)).astype("f4").view("u1"),
            np.cumsum(rng.integers(-3, 4, size // 2)).astype(np.int16).view(np.uint8),
        ]

        @contextlib.contextmanager
        def changing(target, contents):
            def change():
                while not done.is_set():
                    for other in contents:
                        target[:] = other

            done, thread = threading.Event(), threading.Thread(target=change)
            thread.start()
            yield
            done.set()
            thread.join()

        data = np.zeros(size, np.uint8)
        with changing(data, kinds):
            for round in range(120):
                layout, width = ("streams", "pivot")[round % 2], (0, 1, 2, 4, 8)[round % 5]
                with contextlib.suppress(huffkraft.Error):
                    huffkraft.compress(data, layout=layout, width=width, best=round % 7 == 0)
        for kind in kinds:
            sound = np.frombuffer(huffkraft.compress(kind, checksums=False), np.uint8)
            packed, noisy = sound.copy(), sound.copy()
            noisy[10:2000:3] = 0xA5
            with changing(packed, [sound, noisy, sound]), changing(data, kinds):
                for _ in range(20):
                    with contextlib.suppress(huffkraft.Error):
                        huffkraft.decompress(packed)
                    with contextlib.suppress(huffkraft.Error):
                        huffkraft.decompress_into(packed, data)
        print(huffkraft.decompress(huffkraft.compress(kinds[3])) == kinds[3].tobytes())
    """)
    assert report == "True\n"


@pytest.mark.parametrize(
    "call",
    [
        "huffkraft.compress(zeros, best=True)",
        "huffkraft.compress(zeros, best=True, threads=2)",
        "huffkraft.compress(zeros[::2], best=True)",
        "huffkraft.decompress(frames)",
        "huffkraft.decompress_into(frames, zeros)",
        "huffkraft.open(io.BytesIO(), 'wb').write(zeros)",
        "huffkraft.open(io.BytesIO(frames)).readinto(zeros)",
    ],
)
def test_ctrl_c_interrupts_a_long_call(script, call):
    # The handler is Ctrl-C's. Run to its end, each call would touch all 4 GiB.
    report = script(f"""
        import io, mmap, resource, signal, huffkraft

        zeros = memoryview(mmap.mmap(-1, 4 << 30))
        frames = huffkraft.compress(bytes(1 << 20)) * 4096

        def interrupt(*arguments):
            assert huffkraft.decompress(huffkraft.compress(b"nested")) == b"nested"
            strided = memoryview(bytearray(4))[::2]
            assert huffkraft.decompress_into(huffkraft.compress(b"ab"), strided) == 2
            signal.default_int_handler(*arguments)

        signal.signal(signal.SIGALRM, interrupt)
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        try:
            {call}
        except KeyboardInterrupt:
            print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 3 << 20)
        print(huffkraft.decompress(huffkraft.compress(b"afterwards")))
    """)
    assert report == "True\nb'afterwards'\n"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_works_after_threads(script, method):
    report = script(f"""
        import io, multiprocessing, huffkraft

        def work(byte):
            data = bytes([byte, 1, 1, 2]) * 550_000
            packed = huffkraft.compress(data, threads=2)
            streamed = huffkraft.open(io.BytesIO(packed), threads=2).read()
            return huffkraft.decompress(packed, threads=2) == data == streamed

        if __name__ == "__main__":
            assert work(0)
            with multiprocessing.get_context({method!r}).Pool(2) as pool:
                print(pool.map_async(work, range(3)).get(120))
    """)
    assert report == "[True, True, True]\n"


def test_a_file_that_is_left_open_is_finished_at_exit(script):
    script("""
        import huffkraft

        binary, text = huffkraft.open("binary", "wb"), huffkraft.open("text", "wt")
        binary.write(b"left ")
        text.write("open")
    """)
    report = script("""
        import huffkraft

        print(huffkraft.open("binary", "rt").read() + huffkraft.open("text", "rt").read())
    """)
    assert report == "left open\n"


@pytest.mark.parametrize(
    "work",
    [
        "huffkraft.open('file').read()",
        "file = huffkraft.open('file'); file.seek(300_000); file.read(9)",
        "shared.write(data)",
    ],
)
def test_a_daemon_thread_ends_cleanly(script, work):
    for _ in range(5):
        report = script(f"""
            import os, threading, time, huffkraft

            data, shared = bytes(range(256)) * 2000, huffkraft.open(os.devnull, "wb")
            with huffkraft.open("file", "wb") as file:
                file.write(data)

            def loop():
                while True:
                    {work}

            threading.Thread(target=loop, daemon=True).start()
            time.sleep(0.03)
            print("done")
        """)
        assert report == "done\n"


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it calls glibc")
@pytest.mark.parametrize("work", ["compress(zeros, best=True)", "decompress_into(frames, zeros)"])
def test_a_daemon_thread_may_outlive_the_interpreter(script, work):
    # The process lingers for a second, as it may in the destructors of a large library.
    report = script(f"""
        import ctypes, mmap, threading, time, huffkraft

        libc = ctypes.CDLL(None)
        libc["__cxa_atexit"](libc.sleep, ctypes.c_void_p(1), None)
        zeros = mmap.mmap(-1, 2 << 30, mmap.MAP_PRIVATE)
        frames = huffkraft.compress(bytes(1 << 20)) * 2048
        threading.Thread(target=lambda: huffkraft.{work}, daemon=True).start()
        time.sleep(0.01)
        print("done")
    """)
    assert report == "done\n"


def test_a_panic_below_a_write_is_an_exception(script):
    report = script("""
        import huffkraft

        class Sink:
            def write(self, data):
                huffkraft._native.Compressor().output(99)

        try:
            huffkraft.open(Sink(), "wb").write(bytes(1 << 20))
        except BaseException as error:
            print(type(error).__name__)
    """)
    assert report == "PanicException\n"


@pytest.mark.parametrize(("mode", "flush"), [("wt", True), ("wt", False), ("wb", False)])
def test_threads_share_a_file(tmp_path, mode, flush):
    count = 500 if flush else 20_000

    def write(thread):
        for number in range(count):
            line = f"{thread} {number} {'x' * 40}\n"
            file.write(line if mode == "wt" else line.encode())
            if flush:
                file.flush()

    with huffkraft.open(tmp_path / "file", mode) as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    with huffkraft.open(tmp_path / "file") as file, ThreadPoolExecutor(4) as pool:
        lines = [line for part in pool.map(list, [file] * 4) for line in part]
    assert sorted(lines) == sorted(
        f"{thread} {number} {'x' * 40}\n".encode() for thread in range(4) for number in range(count)
    )


def test_a_fork_while_other_threads_read_hangs_nothing(script):
    report = script("""
        import io, os, signal, threading, huffkraft, numpy as np

        array = np.arange(1 << 20)
        huffkraft.safetensors.numpy.save_file({"a": array}, "model")
        model = huffkraft.safetensors.safe_open("model")
        entered, done = threading.Event(), threading.Event()

        class Slow:
            def read(self, size):
                entered.set()
                done.wait()

        def loop():
            while not done.is_set():
                model.get_tensor("a")

        file = huffkraft.open(Slow())
        threading.Thread(target=loop).start()
        threading.Thread(target=file.read).start()
        entered.wait()
        for _ in range(5):
            if os.fork() == 0:
                signal.alarm(60)
                try:
                    file.read()
                except RuntimeError:
                    os._exit(not np.array_equal(model.get_tensors()["a"], array))
            print(os.wait()[1], flush=True)
        done.set()
    """)
    assert report.split() == ["0"] * 5
