#!/usr/bin/env bash
# Runs the Rust tests for aarch64 under qemu-user, with Debian's compiler and its arm64 standard
# library. Arguments go to `cargo test`. Tests that start the command need binfmt_misc, and are skipped.
set -euo pipefail
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
tools=$PWD/target/arm-tools

if [ ! -d "$tools/root/usr/lib/rustlib/$target" ]; then
  as_root=()
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends rustc-web gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
  # Package lists of our own, so that the system does not gain a foreign architecture.
  mkdir -p "$tools/lists/partial" "$tools/cache"
  apt=(apt-get -qq -o APT::Architectures=arm64 -o "Dir::State::Lists=$tools/lists" -o "Dir::Cache=$tools/cache")
  "${apt[@]}" update
  (cd "$tools" && "${apt[@]}" download libstd-rust-web-dev:arm64 && dpkg-deb --extract libstd-rust-web-dev_*.deb root)
fi

export RUSTC=/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS="--sysroot $tools/root/usr"
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
starting_the_command=(
  cases:: command:: extract::commands:: fixtures:: output:: training:: version::the_version_is
  extract::entities::{marked_text_adds_a_type,the_command_}
  files::{a_dictionary_reads_the_same_in_each_encoding,many_counts_of_zero,the_command_,training_}
  modern::{explain_shows_scores,one_corrected_sentence}
  rust::the_trainer_writes_what_the_command_does same_tokens::random_text
)
[ $# -gt 0 ] || set -- --package duanci --package duanci-core --package duanci-papers --lib --test suite -- "${starting_the_command[@]/#/--skip=}"
cargo test --locked --target "$target" --target-dir target/arm "$@"
