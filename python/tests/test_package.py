import doctest
import importlib.metadata
import importlib.resources
import inspect
import pickle
import re
from pathlib import Path

import pytest
from transformers import GPT2Config, GPT2LMHeadModel

import huffkraft


def test_the_package_needs_and_imports_no_other(script):
    assert all("extra ==" in line for line in importlib.metadata.requires("huffkraft"))
    report = script("""
        import sys
        before = set(sys.modules)
        import huffkraft
        huffkraft.safetensors.safe_open
        print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """)
    assert report == "{'huffkraft'}\n"


def test_it_ships_its_types_and_its_version():
    for name in "py.typed", "_native.pyi", "_types.pyi":
        assert importlib.resources.files(huffkraft).joinpath(name).is_file()
    assert huffkraft.__version__ == importlib.metadata.version("huffkraft")


def test_every_public_name_has_a_docstring():
    models = huffkraft.safetensors.numpy, huffkraft.safetensors.torch, huffkraft.transformers
    for module in huffkraft, huffkraft.safetensors, huffkraft.numcodecs, huffkraft.zarr, *models:
        for item in (getattr(module, name) for name in module.__all__):
            assert item.__doc__, item
            for name, member in vars(item).items() if inspect.isclass(item) else ():
                assert name.startswith("_") or not callable(member) or member.__doc__, name
    assert doctest.testmod(huffkraft) == (0, 2)


@pytest.mark.parametrize(
    "name",
    ["fsspec", "hdf5", "safetensors", "safetensors.numpy", "safetensors.torch", "transformers"],
)
def test_a_module_shows_no_other_names_of_ours_than_it_lists(name):
    module = importlib.import_module(f"huffkraft.{name}")
    for name, item in vars(module).items():
        if not name.startswith("_") and getattr(item, "__module__", "").startswith("huffkraft"):
            assert name in module.__all__


def test_a_pickle_holds_no_private_name():
    for name in huffkraft.__all__:
        assert pickle.dumps(getattr(huffkraft, name), 0).startswith(b"chuffkraft\n")


@pytest.mark.parametrize("page", ["python", "python-files", "models", "base", "zarr"])
def test_the_manuals_examples_run(page, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    if page == "models":
        GPT2LMHeadModel(GPT2Config(n_embd=4, n_layer=1, n_head=1)).save_pretrained("gpt2")
        command("--rm", "gpt2/model.safetensors")
    manual = (Path(__file__).parents[2] / "docs" / f"{page}.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert examples
    exec("".join(examples), {})
