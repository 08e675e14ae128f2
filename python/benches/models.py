"""Measure loading a model, for docs/performance.md. It needs Linux, and two cores.

    python models.py FOLDER

The folder holds a model's `config.json` and `model.safetensors`. Each figure comes from a process
of its own, and a time is the best of nine rounds.
"""

import multiprocessing
import os
import re
import shutil
import sys
import tempfile
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import safetensors.numpy

import huffkraft

NAME = "model.safetensors"


def alone(work: Callable[..., Any], *arguments: object) -> Any:
    """Run `work` in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def seconds(work: Callable[[], object]) -> float:
    """Time a call, but not the freeing of its result."""
    results: list[object] = []
    return min(timeit.repeat(lambda: results.append(work()), results.clear, number=1, repeat=9))


def mebibytes(field: str) -> float:
    """Read this process's current memory, "VmRSS", or its peak, "VmHWM"."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def loading(load: Callable[[Path], object], path: Path, cores: int) -> float:
    """Time a whole load on so many cores."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
    return seconds(partial(load, path))


def overheads(path: Path) -> tuple[float, float]:
    """Measure the peak memory beyond the tensors, while loading and while saving."""
    module, before = huffkraft.safetensors.numpy, mebibytes("VmRSS")
    tensors = module.load_file(path)
    before += sum(tensor.nbytes for tensor in tensors.values()) / 2**20
    loaded = mebibytes("VmHWM")
    module.save_file(tensors, path.with_name("saved"))
    return loaded - before, mebibytes("VmHWM") - before


def running(folder: Path, is_compressed: bool) -> tuple[float, bytes, list[int]]:
    """Load a model and run it. Return the peak memory, its logits, and the tokens that it makes."""
    import torch
    from transformers import AutoModelForCausalLM as Auto

    ours = huffkraft.transformers.from_pretrained
    model = ours(Auto, folder) if is_compressed else Auto.from_pretrained(folder)
    tokens = torch.arange(100, 108)[None]
    with torch.no_grad():
        logits = model(tokens).logits.float().numpy().tobytes()
    return mebibytes("VmHWM"), logits, model.generate(tokens, max_new_tokens=8)[0].tolist()


def row_share(path: Path) -> float:
    """Time single rows of the largest tensor, far apart, as a share of that tensor's time."""
    with huffkraft.safetensors.safe_open(path) as file:
        name = max(file.keys(), key=lambda name: file.get_tensor(name).nbytes)
        part = file.get_slice(name)
        rows = range(0, part.get_shape()[0], part.get_shape()[0] // 10)
        one = seconds(lambda: [part[row] for row in rows]) / len(rows)
        return one / seconds(partial(file.get_tensor, name))


def main() -> None:
    """Compress the model, and measure it beside the plain one."""
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    plain = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, "model")
        shutil.copytree(plain, folder, ignore=shutil.ignore_patterns(NAME))
        path = folder / f"{NAME}.hk"
        path.write_bytes(huffkraft.compress((plain / NAME).read_bytes()))

        for cores in 1, 2:
            time = alone(loading, huffkraft.safetensors.numpy.load_file, path, cores)
            print(f"load_file on {cores} of the cores: {1e3 * time:.0f} ms")
        time = alone(loading, safetensors.numpy.load_file, plain / NAME, 2)
        print(f"safetensors.numpy.load_file on the plain file: {1e3 * time:.0f} ms")
        print(
            "Beyond the tensors: loading {:.0f} MiB, saving {:.0f}".format(*alone(overheads, path))
        )
        print(f"A row of the largest tensor: {alone(row_share, path):.2%} of its time")
        ours, theirs = alone(running, folder, True), alone(running, plain, False)
        print(f"from_pretrained: {ours[0]:.0f} MiB, and {theirs[0]:.0f} for the plain folder")
        if ours[1:] != theirs[1:]:
            sys.exit("the two models disagree")


if __name__ == "__main__":
    main()
