# shellcheck shell=bash disable=SC2154 # common.sh sets $scratch.
# Sourced after common.sh by the checks of the Python package. It sets up an environment, and enters it.

environment=$CARGO_TARGET_DIR/python-env
if [[ ! -x $environment/bin/pip ]]; then
  # PyPI's build of PyTorch needs gigabytes of libraries for CUDA, and conda-forge has one without.
  if command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --no-pyc --prefix "$environment" --channel conda-forge \
      python=3.11 pip 'pytorch=*=cpu_generic*'
  else
    python3 -m venv "$environment"
  fi
fi
export PATH=$environment/bin:$PATH PIP_ROOT_USER_ACTION=ignore
# The tests start many interpreters, which should not each compile what they import.
unset PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX=$environment/bytecode
pip install --quiet "pip>=25.1"
pip install --quiet --no-compile torch --group python/pyproject.toml:test

# install_wheel SOURCE-FOLDER MATURIN-ARGUMENTS...
# Leaves the package that is built from that folder in the environment.
install_wheel() {
  local wheels
  wheels=$(mktemp -d -p "$scratch")
  maturin build --quiet --locked --manifest-path "$1/Cargo.toml" --out "$wheels" "${@:2}"
  pip install --quiet --no-index --no-deps --force-reinstall "$wheels"/*-cp310-abi3-*.whl
}

run_pytest() {
  # The command, from the same build as `.ci/test`. Another check may rebuild it meanwhile.
  cargo test --quiet --locked --workspace --all-features --no-run --test command
  cp "$CARGO_TARGET_DIR/debug/huffkraft" "$scratch/command"
  (cd python && HUFFKRAFT_COMMAND=$scratch/command pytest --quiet "$@")
}
