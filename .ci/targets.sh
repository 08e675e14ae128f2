# shellcheck shell=bash
# Sourced after common.sh by the checks that build for other platforms.

# on PLATFORM CARGO-ARGUMENTS...
# Uses rustup's target where there is one, and otherwise the command in $CROSS.
on() {
  local platform=$1 target=$1 gnu='' runner=''
  shift
  case $platform in
    aarch64) target=aarch64-unknown-linux-gnu gnu=aarch64-linux-gnu runner="qemu-aarch64 -L /usr/aarch64-linux-gnu" ;;
    armv7) target=armv7-unknown-linux-gnueabihf gnu=arm-linux-gnueabihf runner="qemu-arm -L /usr/arm-linux-gnueabihf" ;;
    s390x) target=s390x-unknown-linux-gnu gnu=s390x-linux-gnu runner="qemu-s390x -L /usr/s390x-linux-gnu" ;;
    windows) target=x86_64-pc-windows-gnu gnu=x86_64-w64-mingw32 runner=wine ;;
    wasm) target=wasm32-wasip1 runner="node --no-warnings $PWD/tests/wasi/run.mjs" ;;
  esac
  # Debian's Wine has no preloader. So a program cannot start if Linux happens to put its heap where
  # Windows keeps its shared page, at 0x7ffe0000.
  local launch=()
  [[ $platform != windows ]] || launch=(setarch --addr-no-randomize)
  local -x RUSTFLAGS="${RUSTFLAGS:-} --cfg without_benches"
  if rustup target list --installed | grep -x "$target" >/dev/null &&
    { [[ -z $gnu ]] || command -v "$gnu-gcc" >/dev/null; }; then
    local settings=(--config "build.target='$target'")
    [[ -z $gnu ]] || settings+=(--config "target.$target.linker='$gnu-gcc'")
    [[ -z $runner ]] || settings+=(--config "target.$target.runner='$runner'")
    "${launch[@]}" cargo "${settings[@]}" "$@"
  else
    "${launch[@]}" bash "${CROSS:?${gnu:+install $gnu-gcc and }run: rustup target add $target}" "$platform" "$@"
  fi
}

# Runs a command with WebAssembly's vectors turned on for our own crates. In RUSTFLAGS the flag would
# rebuild every dependency, and with $CROSS the standard library too.
with_simd128() {
  RUSTC_WORKSPACE_WRAPPER=$PWD/.ci/rustc-simd128 "$@"
}

# test_on PLATFORM CARGO-ARGUMENTS...
test_on() {
  on "$1" test --locked --profile emulated --no-fail-fast "${@:2}" -- --quiet
}

# The tests that reach the kernels. They are whole targets, so none can drop out by being renamed.
kernel_tests=(--test block --test deflate --test frame --test symbols)

# test_optimized CARGO-ARGUMENTS...
test_optimized() {
  RUSTFLAGS="${RUSTFLAGS:-} --cfg without_benches" cargo "$@" test --locked --release --features rayon \
    --target-dir "$CARGO_TARGET_DIR/optimized" --no-fail-fast "${kernel_tests[@]}" -- --quiet
}
