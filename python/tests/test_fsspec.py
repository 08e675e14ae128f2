import importlib
import re
from pathlib import Path

import fsspec
import pandas as pd
import pytest
from fsspec.spec import AbstractBufferedFile

import huffkraft.fsspec

TEXT = "one line\nand another\n" * 1000


@pytest.mark.parametrize("protocol", ["file", "memory", "simplecache::memory"])
def test_the_suffix_is_inferred(tmp_path, protocol):
    url = f"{protocol}://{tmp_path}/a.txt.hk"
    with fsspec.open(url, "wt", compression="infer") as file:
        file.write(TEXT)
    with fsspec.open(url) as file:
        assert huffkraft.decompress(file.read()) == TEXT.encode()
    with fsspec.open(url, "rt", compression="infer") as file:
        assert file.read() == TEXT
    with fsspec.open(url, compression="huffkraft") as file:
        file.seek(9)
        assert file.readline() == b"and another\n"


def test_files_are_created_and_appended_to(tmp_path):
    for mode in "xb", "ab":
        with fsspec.open(tmp_path / "a.hk", mode, compression="infer") as file:
            file.write(mode.encode())
    assert huffkraft.decompress((tmp_path / "a.hk").read_bytes()) == b"xbab"


def test_closing_ends_an_upload():
    uploads = []

    class Upload(AbstractBufferedFile):
        def _upload_chunk(self, final=False):
            uploads.append((self.buffer.getvalue(), final))

    class Remote(fsspec.AbstractFileSystem):
        def _open(self, path, mode, **_):
            return Upload(self, path, mode)

    with Remote().open("a.hk", "wb", compression="infer") as file:
        file.write(b"data")
    assert uploads == [(huffkraft.compress(b"data"), True)]


def test_it_can_be_imported_again():
    importlib.reload(huffkraft.fsspec)
    assert fsspec.utils.infer_compression("a.csv.hk") == "huffkraft"


def test_pandas_ignores_the_suffix_as_the_manual_warns(tmp_path):
    pd.DataFrame({"a": [1]}).to_csv(tmp_path / "a.csv.hk", index=False)
    assert (tmp_path / "a.csv.hk").read_text() == "a\n1\n"


@pytest.mark.parametrize("page", ["fsspec.md", "hdf5.md"])
def test_the_manuals_examples_run(script, page):
    manual = (Path(__file__).parents[2] / "docs" / page).read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert "assert" in "".join(examples)
    script("".join(examples))
