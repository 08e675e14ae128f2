"""Prints the size that each compressor gives NEW against OLD, in % of NEW.

    pip install ./python lmzip safetensors z4ai && pip install --no-deps zipnn==0.5.4
    python python/benches/base_race.py OLD NEW f32|bf16

The two are safetensors files, or raw arrays of one length. It needs the `zstd` command.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import lmz
import numpy as np
import safetensors
import z4ai
import zipnn_core

import huffkraft

# A number's width, whether ZipNN moves its sign, and how it groups bytes.
ZIPNN_MODES = {"f32": (4, 1, 220), "bf16": (2, 1, 10)}


def is_model(path: Path) -> bool:
    """Whether the file names its tensors."""
    return path.suffix == ".safetensors"


def tensors(path: Path) -> dict[str, bytes]:
    """Each tensor's bytes. A raw array is one tensor."""
    data = path.read_bytes()
    if not is_model(path):
        return {"": data}
    return {name: bytes(tensor["data"]) for name, tensor in safetensors.deserialize(data)}


def with_huffkraft(old: Path, new: Path, _kind: str) -> int:
    """It is told no type."""
    return len(huffkraft.compress(new.read_bytes(), base=old))


def with_lmz(old: Path, new: Path, kind: str) -> int:
    """What NEW adds to an archive of OLD. A raw array gets a header, which tells its type."""
    with TemporaryDirectory() as name:
        folder, archive, sizes = Path(name, "models"), Path(name, "archive"), []
        folder.mkdir()
        for nth, path in enumerate([old, new]):
            member = folder / f"{nth}.safetensors"
            if is_model(path):
                shutil.copy(path, member)
            else:
                size, width = path.stat().st_size, ZIPNN_MODES[kind][0]
                header = f'{{"w":{{"dtype":"{kind.upper()}","shape":[{size // width}],'
                header = f'{header}"data_offsets":[0,{size}]}}}}'.ljust(120)
                member.write_bytes(
                    (120).to_bytes(8, "little") + header.encode() + path.read_bytes()
                )
            lmz.compress(str(folder), str(archive))
            sizes.append(archive.stat().st_size)
        return sizes[1] - sizes[0]


def with_z4ai(old: Path, new: Path, kind: str) -> int:
    """Its mode for models, or the one for arrays."""
    target, base = new.read_bytes(), old.read_bytes()
    if is_model(new):
        return len(z4ai.model_delta.compress(target, base))
    return len(z4ai.compress_delta(target, base, dtype=kind.replace("f32", "fp32")))


def with_zipnn(old: Path, new: Path, kind: str) -> int:
    """Its delta mode codes the XOR of two files of one length, so it gets paired tensors."""
    base, delta = tensors(old), bytearray()
    for name, data in sorted(tensors(new).items()):
        before = base.get(name, bytes(len(data)))
        delta += (np.frombuffer(data, np.uint8) ^ np.frombuffer(before, np.uint8)).tobytes()
    settings = *ZIPNN_MODES[kind], 0, 256 * 1024, 0.95, 10, 1
    return len(zipnn_core.zipnn_core(bytearray(32), delta, *settings))


def with_zstd(old: Path, new: Path, _kind: str) -> int:
    """`--patch-from`, at the default level."""
    return len(subprocess.check_output(["zstd", "-qqfc", f"--patch-from={old}", str(new)]))


def main(old: Path, new: Path, kind: str) -> None:
    """Each compressor has its default settings."""
    for size_of in with_huffkraft, with_lmz, with_z4ai, with_zipnn, with_zstd:
        share = size_of(old, new, kind) / new.stat().st_size
        print(f"{size_of.__name__.removeprefix('with_'):10}{100 * share:6.2f}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
