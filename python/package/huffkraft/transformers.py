"""Loads a transformers model whose weights are compressed."""

from __future__ import annotations

import copy
import json
import os
from pathlib import Path
from typing import Any

import torch
import transformers

from .safetensors.torch import load_file as _load_file

__all__ = ["from_pretrained"]

_SUFFIX = ".hk"

# These say where to find files, and the folder has settled that.
_HUB_OPTIONS = ("cache_dir", "force_download", "local_files_only", "proxies", "revision", "token")
# The configuration has attributes of these names, but the model's loader must see them.
_LOADER_OPTIONS = ("dtype", "torch_dtype", "quantization_config")


def from_pretrained(
    model_class: Any, folder: str | os.PathLike[str], /, *arguments: Any, **options: Any
) -> Any:
    """Do what `model_class.from_pretrained(folder)` would do if the weights were not compressed.

    Nothing is unpacked to disk, and nothing in transformers is patched.

    Args:
        model_class: A model's own class, or one such as `AutoModelForCausalLM`.
        folder: Has `config.json`, and `model.safetensors.hk` or an index and its shards.
        *arguments: For the model's constructor.
        **options: Those of `from_pretrained`.

    Raises:
        FileNotFoundError: The folder or some of its weights are missing.
        huffkraft.Error: The weights are damaged.
    """
    name = os.fspath(folder)
    folder = Path(name, options.pop("subfolder", None) or "")
    for option in (*_HUB_OPTIONS, "use_safetensors"):
        options.pop(option, None)
    files = _weight_files(folder, options.pop("variant", None))
    model_class, config, options = _configure(model_class, folder, options)

    tensors: dict[str, torch.Tensor] = {}
    for file in files:
        tensors |= _load_file(file)
    result = model_class.from_pretrained(
        None, *arguments, config=config, state_dict=tensors, **options
    )
    # Given no folder, transformers leaves these out.
    model = result[0] if isinstance(result, tuple) else result
    model.name_or_path = model.config.name_or_path = name
    if model.can_generate() and options.get("generation_config") is None:
        _load_generation_config(model, folder)
    return result


def _weight_files(folder: Path, variant: str | None) -> list[Path]:
    if not folder.is_dir():
        raise FileNotFoundError(f"{folder} is not a folder: download the model first")
    infix = f".{variant}" if variant else ""
    whole, index = f"model{infix}.safetensors", f"model.safetensors.index{infix}.json"
    if file := _find(folder / whole):
        return [file]
    if not (folder / index).is_file():
        raise FileNotFoundError(f"{folder} has neither {whole}{_SUFFIX} nor {index}")
    files = []
    for shard in sorted(set(json.loads((folder / index).read_bytes())["weight_map"].values())):
        if not (file := _find(folder / shard)):
            raise FileNotFoundError(f"{folder} lacks the shard {shard}{_SUFFIX}")
        files.append(file)
    return files


def _find(plain: Path) -> Path | None:
    """Return the compressed file or the plain one. Of the two, one that was saved later wins."""
    found = filter(Path.is_file, [plain.with_name(plain.name + _SUFFIX), plain])
    return max(found, key=lambda path: path.stat().st_mtime_ns, default=None)


def _configure(model_class: Any, folder: Path, options: dict[str, Any]) -> tuple[Any, Any, Any]:
    """Return the model's own class, its configuration, and the options that are left."""
    is_auto = not issubclass(model_class, transformers.PreTrainedModel)
    trust = {"trust_remote_code": options.pop("trust_remote_code", None)} if is_auto else {}
    kept = {name: options.pop(name) for name in _LOADER_OPTIONS if name in options}
    config = options.pop("config", None)
    if not isinstance(config, transformers.PretrainedConfig):
        reader = transformers.AutoConfig if is_auto else model_class.config_class
        config, options = reader.from_pretrained(
            config or str(folder), return_unused_kwargs=True, **trust, **options
        )
        options.pop("name_or_path", None)
    if is_auto:
        with torch.device("meta"):
            model_class = type(model_class.from_config(copy.deepcopy(config), **trust))
        # The text model of one that also takes images has its own part of the configuration.
        if model_class.config_class is config.sub_configs.get("text_config", ()):
            whole, config = config, copy.deepcopy(config.get_text_config())
            if quantization := getattr(whole, "quantization_config", None):
                config.quantization_config = quantization
    return model_class, config, options | kept


def _load_generation_config(model: Any, folder: Path) -> None:
    if (folder / "generation_config.json").is_file():
        model.generation_config = transformers.GenerationConfig.from_pretrained(folder)
    elif (folder / "config.json").is_file():
        # Older models keep these settings among the others, which the configuration may drop.
        saved = json.loads((folder / "config.json").read_bytes())
        unset = transformers.GenerationConfig().to_dict()
        for name, value in saved.items():
            if name in unset and not hasattr(model.config, name):
                setattr(model.generation_config, name, value)
