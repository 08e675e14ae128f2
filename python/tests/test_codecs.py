import pickle
import subprocess
import sys
from pathlib import Path

import numcodecs
import numpy as np
import pytest
import zarr

import huffkraft
from huffkraft.numcodecs import Huffkraft
from huffkraft.zarr import HuffkraftCodec

EXAMPLE = Path(__file__).parent.parent / "examples" / "dask_zarr.py"


def test_numcodecs(weights):
    codec = numcodecs.get_codec({"id": "huffkraft", "best": True})
    assert codec == Huffkraft(best=True) == pickle.loads(pickle.dumps(codec))
    assert codec.get_config() == {"id": "huffkraft", "best": True, "checksums": True}
    for order in "CF":
        array = weights[:6000].reshape(60, 100).copy(order)
        packed, out = codec.encode(array), np.empty_like(array)
        assert codec.decode(packed) == array.tobytes(order)
        assert codec.decode(packed, out) is out
        assert np.array_equal(out, array)
    for size in 5, 7:
        with pytest.raises(ValueError, match="bytes"):
            codec.decode(codec.encode(b"banana"), bytearray(size))


def test_the_zarr_codec_describes_itself():
    codec = HuffkraftCodec(checksums=False)
    assert codec == HuffkraftCodec.from_dict(codec.to_dict()) == pickle.loads(pickle.dumps(codec))
    assert HuffkraftCodec.from_dict({"name": "huffkraft"}) == HuffkraftCodec()
    with pytest.raises(TypeError, match="best"):
        HuffkraftCodec.from_dict({"name": "huffkraft", "configuration": {"best": "no"}})


@pytest.mark.parametrize(
    "options",
    [
        {"compressors": HuffkraftCodec()},
        {"compressors": HuffkraftCodec(), "shards": (40, 20)},
        {"compressors": [zarr.codecs.Crc32cCodec(), HuffkraftCodec(best=True)]},
        {"compressors": HuffkraftCodec(), "filters": zarr.codecs.TransposeCodec(order=(1, 0))},
        {"compressors": Huffkraft(), "zarr_format": 2},
        {"compressors": Huffkraft(), "zarr_format": 2, "order": "F"},
    ],
)
@pytest.mark.parametrize("dtype", ["f4", ">i2", "M8[s]", "?"])
def test_arrays_come_back(options, dtype):
    data = np.arange(50 * 23).reshape(50, 23).astype(dtype)
    array = zarr.create_array({}, shape=data.shape, dtype=dtype, chunks=(20, 10), **options)
    array[:] = data
    assert np.array_equal(array[:], data)


def test_strings_come_back():
    data = np.array(["a", "", "naïve"] * 10, np.dtypes.StringDType())
    array = zarr.create_array({}, data=data, chunks=(8,), compressors=HuffkraftCodec())
    assert np.array_equal(array[:], data)


def test_a_chunk_is_the_frame_of_its_array(tmp_path, weights):
    data = weights[:12_000].reshape(-1, 12)
    array = zarr.create_array(tmp_path, data=data, chunks=data.shape, compressors=HuffkraftCodec())
    chunk = tmp_path / "c" / "0" / "0"
    assert chunk.read_bytes() == huffkraft.compress(data)
    chunk.write_bytes(chunk.read_bytes()[:-1])
    with pytest.raises(huffkraft.Error):
        array[:]


def test_a_store_opens_with_no_import(tmp_path, script):
    for version, codec in (2, Huffkraft()), (3, HuffkraftCodec()):
        store = tmp_path / str(version)
        zarr.create_array(store, data=np.arange(100), compressors=codec, zarr_format=version)
        assert script(f"import zarr; print(zarr.open_array('{version}')[:].sum())") == "4950\n"


def test_the_example_runs_on_worker_processes(tmp_path):
    arguments = [sys.executable, EXAMPLE, tmp_path / "store", "--rows", "420000"]
    report = subprocess.check_output(arguments, text=True, timeout=240)
    assert report.startswith("9 chunks on 2 workers")
    array = zarr.open_array(tmp_path / "store")
    assert array.compressors == (HuffkraftCodec(),)
    assert 0 < array.nbytes_stored() < 0.7 * array.nbytes
    assert array[-1000:].any()


def test_the_example_takes_a_schedulers_address(script):
    report = script(f"""
        import subprocess, sys
        sys.path.insert(0, {str(EXAMPLE.parent)!r})
        sys.dont_write_bytecode = True
        from dask_zarr import connect

        if __name__ == "__main__":
            with connect(None) as client:
                address = client.scheduler.address
                assert address.startswith("tcp://127.0.0.1:")
                arguments = ["store", "--rows", "60000", "--scheduler", address]
                subprocess.check_call([sys.executable, {str(EXAMPLE)!r}, *arguments])
    """)
    assert report.startswith("2 chunks on 2 workers")


@pytest.mark.parametrize("before", [[], [zarr.codecs.GzipCodec()]])
def test_a_chunk_that_claims_too_much_is_refused(tmp_path, before):
    codecs = [*before, HuffkraftCodec()]
    array = zarr.create_array(tmp_path, data=np.ones(100, "f4"), compressors=codecs)
    (tmp_path / "c" / "0").write_bytes(huffkraft.compress(bytes(1 << 20)) * 512)
    with pytest.raises(huffkraft.Error, match="limit"):
        array[:]


@pytest.mark.filterwarnings("ignore:Combining a `sharding_indexed`")
def test_a_shard_of_single_items_is_within_the_limit():
    inner = [zarr.codecs.BytesCodec(), HuffkraftCodec(), zarr.codecs.Crc32cCodec()]
    shard = zarr.codecs.ShardingCodec(chunk_shape=(1,), codecs=inner)
    data = np.ones(2000, "u1")
    array = zarr.create_array({}, data=data, serializer=shard, compressors=HuffkraftCodec())
    assert np.array_equal(array[:], data)


@pytest.mark.parametrize(("codec", "zarr_format"), [(Huffkraft, 2), (HuffkraftCodec, 3)])
@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_compatibility_reaches_the_chunks_and_not_the_metadata(codec, zarr_format, release):
    data, store, plain = np.arange(5000) / 100, {}, {}
    options = {"shape": data.shape, "chunks": data.shape, "dtype": "f8", "zarr_format": zarr_format}
    zarr.create_array(plain, compressors=codec(), **options)
    limited = pickle.loads(pickle.dumps(codec(compatibility=release)))
    zarr.create_array(store, compressors=limited, **options)[:] = data
    chunk = store.pop("0" if zarr_format == 2 else "c/0")
    assert chunk.to_bytes() == huffkraft.compress(data, compatibility=release)
    assert chunk.to_bytes()[4] & 15 == int(release[-1])
    assert store == plain
    with pytest.raises(ValueError, match="compatibility"):
        codec(compatibility="9")
