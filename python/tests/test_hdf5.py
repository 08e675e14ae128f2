import os
import subprocess
import sys

import h5py
import hdf5plugin
import numpy as np
import pytest

import huffkraft
from huffkraft.hdf5 import PLUGIN_PATH, Filter

FILTER_ID = 35144
REFUSED = "filter returned failure|huffkraft: "
COUNTS = np.random.default_rng(1).integers(-3, 4, (3000, 4)).cumsum(0).astype("i4")


@pytest.fixture
def file(tmp_path):
    # With no cache, every read and write goes through the filter.
    with h5py.File(tmp_path / "a.h5", "w", rdcc_nbytes=0) as file:
        yield file


@pytest.fixture
def counts(file):
    return file.create_dataset("x", data=COUNTS, chunks=(1000, 4), **Filter())


@pytest.fixture
def run(tmp_path):
    """Runs a program that can find the plugin only by the path."""
    environment = os.environ | {"HDF5_PLUGIN_PATH": PLUGIN_PATH}
    return lambda *words: subprocess.run(
        words, cwd=tmp_path, env=environment, capture_output=True, text=True
    )


def parameters(dataset):
    return dataset.id.get_create_plist().get_filter_by_id(FILTER_ID)[1]


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f2", "f4", "c16", "S3", "i8,f4", "?"])
@pytest.mark.parametrize("chunks", [(1, 1), (700, 3), (3000, 4)])
def test_each_chunk_is_one_frame(file, dtype, chunks):
    array = COUNTS[: chunks[0] * 5].astype(dtype)
    dataset = file.create_dataset("x", data=array, chunks=chunks, **Filter())
    skipped, frame = dataset.id.read_direct_chunk((0, 0))
    assert skipped == 0
    assert huffkraft.decompress(frame) == array[: chunks[0], : chunks[1]].tobytes()
    assert dataset[...].tobytes() == array.tobytes()


def test_the_filter_is_used_as_those_of_hdf5plugin_are(file, weights):
    assert dict(Filter()).keys() == dict(hdf5plugin.Zstd()).keys()
    assert Filter() == Filter() != Filter(best=True)
    ways = [Filter(), {"compression": Filter()}, {"compression": FILTER_ID}, Filter(best=True)]
    sizes = []
    for name, way in enumerate([*ways, hdf5plugin.Zstd()]):
        dataset = file.create_dataset(str(name), data=weights, chunks=(110_000,), **way)
        assert np.array_equal(dataset, weights)
        sizes.append(dataset.id.get_storage_size())
    assert sizes[3] < sizes[0] == sizes[1] == sizes[2] < sizes[4]
    assert parameters(file["3"]) == (9, 440_000, 4, 0, 0)


@pytest.mark.parametrize("other", [{"shuffle": True}, {"fletcher32": True}, {"scaleoffset": 0}])
def test_it_works_with_other_filters(file, other):
    dataset = file.create_dataset("x", data=COUNTS, chunks=(1000, 4), **other, **Filter())
    assert dataset.id.read_direct_chunk((0, 0))[0] == 0
    assert np.array_equal(dataset, COUNTS)


def test_the_shape_of_a_chunk_is_a_hint(file):
    rows = np.tile(np.random.default_rng(1).integers(0, 256, 9003, "u1"), (1, 14, 1))
    dataset = file.create_dataset("x", data=rows, chunks=rows.shape, **Filter())
    assert parameters(dataset) == (0, rows.nbytes, 1, 0, 9003)
    assert dataset.id.get_storage_size() < rows.nbytes / 5


def test_a_checksum_may_come_first_as_in_netcdf(file):
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_chunk((1000, 4))
    properties.set_fletcher32()
    properties.set_filter(FILTER_ID, h5py.h5z.FLAG_MANDATORY)
    dataset = file.create_dataset("x", data=COUNTS, dcpl=properties)
    assert parameters(dataset) == (0, 16_004, 4, 0, 4)
    assert np.array_equal(dataset, COUNTS)


def test_datasets_grow_and_are_copied_with_other_chunks(file, counts):
    inherited = {"compression": FILTER_ID, "compression_opts": parameters(counts)}
    grown = file.create_dataset(
        "y", (3000, 4), "i8", chunks=(70, 2), maxshape=(None, 4), **inherited
    )
    grown[...] = COUNTS
    grown.resize(3100, axis=0)
    grown[3050:] = 7
    assert grown.id.read_direct_chunk((0, 0))[0] == 0
    assert np.array_equal(grown, np.r_[COUNTS, np.zeros((50, 4)), np.full((50, 4), 7)])


def test_items_of_varying_length_are_kept(file):
    words = [b"a", b"bb", b""] * 100
    dataset = file.create_dataset("x", data=words, dtype=h5py.string_dtype(), **Filter())
    assert list(dataset) == words


def test_a_frame_may_be_written_directly(counts):
    counts.id.write_direct_chunk((0, 0), huffkraft.compress(COUNTS[2000:]))
    assert np.array_equal(counts[:1000], COUNTS[2000:])


def test_any_damage_is_an_error_in_that_chunk_alone(file):
    dataset = file.create_dataset("x", data=COUNTS[:200], chunks=(100, 4), **Filter())
    _, frame = dataset.id.read_direct_chunk((0, 0))
    flipped = [
        frame[:at] + bytes([frame[at] ^ 1 << at % 8]) + frame[at + 1 :] for at in range(len(frame))
    ]
    for damaged in [*flipped, *(frame[:end] for end in range(1, len(frame))), frame + b"\0"]:
        dataset.id.write_direct_chunk((0, 0), damaged)
        with pytest.raises(OSError, match=REFUSED):
            dataset[:100]
    assert np.array_equal(dataset[100:], COUNTS[100:200])


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize("length", [0, 1, 15_999, 16_001, 1 << 20])
def test_a_sound_frame_of_the_wrong_length_is_refused(file, length, shuffle):
    dataset = file.create_dataset("x", data=COUNTS, chunks=(1000, 4), shuffle=shuffle, **Filter())
    dataset.id.write_direct_chunk((0, 0), huffkraft.compress(bytes(length)))
    with pytest.raises(OSError, match=REFUSED):
        dataset[0]


def test_a_chunk_of_more_than_hdf5_allows_is_refused(file, run):
    # After this filter, the length is not known.
    dataset = file.create_dataset("x", data=COUNTS, scaleoffset=0, **Filter())
    dataset.id.write_direct_chunk((0, 0), huffkraft.compress(bytes(1 << 20)) * 4096)
    with pytest.raises(OSError, match=REFUSED):
        dataset[0]
    file.close()
    assert "cannot hold 4294967296 bytes" in run("h5dump", "--enable-error-stack", "a.h5").stderr


def test_importing_the_module_is_enough_to_read(file, counts, script):
    file.close()
    code = "import h5py, huffkraft.hdf5; print(h5py.File('a.h5')['x'][...].sum())"
    assert script(code) == f"{COUNTS.sum()}\n"


def test_the_path_needs_no_h5py(script):
    printed = script("""
        import sys
        sys.modules["h5py"] = None
        import huffkraft.hdf5
        print(huffkraft.hdf5.PLUGIN_PATH)
        try:
            huffkraft.hdf5.Filter()
        except ImportError as error:
            print(error)
    """)
    assert printed == f"{PLUGIN_PATH}\nhuffkraft.hdf5.Filter needs h5py\n"


def test_netcdf4_reads_by_the_path_beside_another_hdf5(file, counts, run, tmp_path):
    file.close()
    code = f"""if True:
        import h5py, netCDF4
        with h5py.File("b.h5", "w") as file:
            file.create_dataset("x", data=range(99), chunks=(9,), compression={FILTER_ID})
        print(netCDF4.Dataset("a.h5")["x"][:].sum(), netCDF4.Dataset("b.h5")["x"][:].sum())
    """
    result = run(sys.executable, "-c", code)
    assert result.stdout == f"{COUNTS.sum()} 4851\n", result.stderr
    with h5py.File(tmp_path / "b.h5") as other:
        assert parameters(other["x"]) == (0, 72, 8, 0, 0)


def test_the_tools_of_hdf5_read_and_write(file, counts, run, tmp_path):
    file.close()
    result = run("h5dump", "-d", "x", "-b", "LE", "-o", "dumped", "a.h5")
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "dumped").read_bytes() == COUNTS.astype("<i4").tobytes()

    result = run("h5repack", "-l", "CHUNK=500x2", "-f", f"UD={FILTER_ID},0,1,9", "a.h5", "b.h5")
    assert result.returncode == 0, result.stderr
    with h5py.File(tmp_path / "b.h5", "r+") as repacked:
        dataset = repacked["x"]
        assert parameters(dataset) == (9, 4000, 4, 0, 2)
        assert np.array_equal(dataset, COUNTS)
        dataset.id.write_direct_chunk((0, 0), huffkraft.compress(b"short"))
    result = run("h5dump", "--enable-error-stack", "b.h5")
    assert result.returncode == 1
    assert "huffkraft: a chunk holds 5 bytes" in result.stderr
