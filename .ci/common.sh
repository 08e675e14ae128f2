# shellcheck shell=bash
# Sourced by every check: it then runs from the project's root, and has a folder `$scratch`.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# The separate packages share it too, and so build their common dependencies once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$0: $*" >&2
  exit 1
}

# Starts a package that has no lock file from the versions in the project's own.
pin_versions() {
  [[ -e $1/Cargo.lock ]] || cp Cargo.lock "$1"
}
