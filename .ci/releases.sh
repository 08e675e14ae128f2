# shellcheck shell=bash
# Sourced after common.sh by the checks that need the earlier releases.

releases=(0.1 0.2)
declare -A commits=([0.1]=b8881ad [0.2]=72ad7aa)

# unpack RELEASE FOLDER
unpack() {
  local commit=${commits[$1]}
  git cat-file -e "$commit^{commit}" 2>/dev/null ||
    fail "release $1, commit $commit, is not in this checkout's history: clone it all, or run \`git fetch --unshallow\`"
  rm -rf "$2"
  mkdir -p "$2"
  git archive "$commit" | tar -x -C "$2"
}

# Puts them where tests/release/Cargo.toml looks. One lock file cannot hold two packages of the same
# version, so each gets one that today's code never has.
unpack_releases() {
  for release in "${releases[@]}"; do
    unpack "$release" "target/release-$release"
    sed -i "s/^version = \"$release.0\"/version = \"0.$release\"/" "target/release-$release/Cargo.toml"
  done
  cp Cargo.lock tests/release
}
