import json
import os
import shutil

import pytest
import torch
from transformers import AutoModel, AutoModelForCausalLM, GPT2Config, GPT2LMHeadModel

import huffkraft
from huffkraft.transformers import from_pretrained

TOKENS = torch.tensor([[5, 17, 2, 40]])


def saved(tmp_path, dtype=torch.float32, **options):
    """A tiny model in a plain folder, and in one whose weights are links to compressed files."""
    torch.manual_seed(1)
    sizes = {"vocab_size": 50, "n_positions": 32, "n_embd": 16, "n_layer": 2, "n_head": 2}
    model = GPT2LMHeadModel(GPT2Config(**sizes, bos_token_id=0, eos_token_id=1)).to(dtype)
    model.generation_config.update(max_new_tokens=7, repetition_penalty=5.0)
    plain, packed = tmp_path / "plain", tmp_path / "packed"
    model.save_pretrained(plain, **options)
    shutil.copytree(plain, packed, ignore=shutil.ignore_patterns("*.safetensors"))
    for path in plain.glob("*.safetensors"):
        (tmp_path / path.name).write_bytes(huffkraft.compress(path.read_bytes()))
        (packed / f"{path.name}.hk").symlink_to(tmp_path / path.name)
    return plain, packed


@pytest.mark.parametrize(
    ("model_class", "saving", "loading"),
    [
        (AutoModelForCausalLM, {}, {}),
        (AutoModelForCausalLM, {"max_shard_size": "8KB"}, {"local_files_only": True}),
        (AutoModelForCausalLM, {"dtype": torch.bfloat16}, {"dtype": "auto"}),
        (AutoModelForCausalLM, {}, {"dtype": torch.float64, "attn_implementation": "eager"}),
        (GPT2LMHeadModel, {"variant": "v", "max_shard_size": "8KB"}, {"variant": "v"}),
        (GPT2LMHeadModel, {}, {"layer_norm_epsilon": 0.5, "attn_implementation": "eager"}),
    ],
)
def test_logits_and_tokens_are_identical(tmp_path, model_class, saving, loading):
    plain, packed = saved(tmp_path, **saving)
    before = sorted(tmp_path.rglob("*"))
    expected = model_class.from_pretrained(plain, **loading)
    for folder in packed, plain:
        model = from_pretrained(model_class, folder, **loading)
        assert (type(model), model.dtype, model.training) == (type(expected), expected.dtype, False)
        assert model.name_or_path == model.config.name_or_path == str(folder)
        assert model.config._attn_implementation == expected.config._attn_implementation
        assert model.lm_head.weight is model.transformer.wte.weight
        assert torch.equal(model(TOKENS).logits, expected(TOKENS).logits)
        assert model.generation_config.repetition_penalty == 5
        assert torch.equal(model.generate(TOKENS), expected.generate(TOKENS))
    assert sorted(tmp_path.rglob("*")) == before


def test_other_options(tmp_path):
    plain, _ = saved(tmp_path)
    model, info = from_pretrained(AutoModel, tmp_path, subfolder="packed", output_loading_info=True)
    assert not info["missing_keys"]
    assert torch.equal(model(TOKENS)[0], AutoModel.from_pretrained(plain)(TOKENS)[0])


@pytest.mark.parametrize("stale", ["model.safetensors", "model.safetensors.hk"])
def test_of_two_forms_the_newer_counts(tmp_path, stale):
    plain, packed = saved(tmp_path)
    shutil.copy(plain / "model.safetensors", packed)
    (packed / stale).write_bytes(b"stale")
    os.utime(packed / stale, (1, 1))
    model = from_pretrained(AutoModel, packed)
    assert torch.equal(model(TOKENS)[0], AutoModel.from_pretrained(plain)(TOKENS)[0])


def test_an_older_folder_keeps_its_settings_for_generation(tmp_path):
    for folder in saved(tmp_path):
        (folder / "generation_config.json").unlink()
        config = json.loads((folder / "config.json").read_text())
        (folder / "config.json").write_text(json.dumps(config | {"no_repeat_ngram_size": 1}))
    model = from_pretrained(AutoModelForCausalLM, tmp_path / "packed")
    expected = AutoModelForCausalLM.from_pretrained(tmp_path / "plain")
    assert model.generation_config.no_repeat_ngram_size == 1
    assert torch.equal(model.generate(TOKENS), expected.generate(TOKENS))


def test_missing_and_damaged_weights_are_errors(tmp_path):
    _, packed = saved(tmp_path, max_shard_size="8KB")
    shard = next(packed.glob("*.hk"))
    shard.write_bytes(shard.read_bytes()[:-9])
    with pytest.raises(huffkraft.Error):
        from_pretrained(AutoModelForCausalLM, packed)
    shard.unlink()
    for folder, missing in (packed, shard.name), (tmp_path, "neither"), (shard, "not a folder"):
        with pytest.raises(FileNotFoundError, match=missing):
            from_pretrained(AutoModelForCausalLM, folder)
