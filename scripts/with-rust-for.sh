#!/usr/bin/env bash
# with-rust-for.sh TARGET COMMAND... runs the command with a Rust that can build for TARGET.
#
# That is the usual one if it has the target, and otherwise conda-forge's, which goes under target/cross-rust.
# conda-forge has no standard library for MinGW, so there cargo is told to build one.
set -euo pipefail
target=$1
shift

has_target() { compgen -G "$("$1" --print target-libdir --target "$target")/libstd-*.rlib" >/dev/null; }
if has_target "${RUSTC:-rustc}"; then exec "$@"; fi

# conda-forge does not have every target at every version.
case $target in
aarch64-linux-android | *-apple-ios*) version=1.93.1 ;;
*) version=1.94.0 ;;
esac
root=$(cd "$(dirname "$0")/.." && pwd)/target/cross-rust/$version
library=rust-std-$target
[[ $target != *-windows-gnu ]] || library=rust-src

mkdir -p "$root/conda-meta"
# Parallel make jobs share the folder.
exec 9<"$0" && flock 9
if ! compgen -G "$root/conda-meta/$library-$version-*.json" >/dev/null; then
  if ! command -v micromamba >/dev/null; then
    echo "Rust cannot build for $target. Run \`rustup target add $target\`, or install micromamba." >&2
    exit 1
  fi
  touch "$root/conda-meta/history"
  # Its other dependencies are a C toolchain, and the system's serves.
  micromamba install --quiet --yes --no-deps --prefix "$root" --override-channels --channel conda-forge \
    "rust=$version" "rust-std-$("${RUSTC:-rustc}" --print host-tuple)=$version" "$library=$version" >&2 || {
    echo "micromamba could not install $library $version. Run \`rustup target add $target\` instead." >&2
    exit 1
  }
fi
exec 9<&-

[ "$library" != rust-src ] || export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
RUSTC=$root/bin/rustc PATH=$root/bin:$PATH exec "$@"
