#!/bin/bash
# Lints the bindings. It needs the headers only, so it builds no Rust.
set -euo pipefail

unformatted=$(gofmt -l bindings/go benches/go)
[ -z "$unformatted" ] || { echo "gofmt would change: $unformatted" >&2 && exit 1; }

# The include path is in CGO_CFLAGS, and `true` stands for a pkg-config with nothing to add.
# The benchmark is vetted without gojieba, whose C++ takes long to compile.
for module in bindings/go benches/go; do
    PKG_CONFIG=true CGO_CFLAGS="-I$PWD/include" go -C "$module" vet -tags nojieba ./...
done

warnings=(-Wall -Wextra -Werror -pedantic -Wshadow -Iinclude -fsyntax-only)
cc -std=c99 "${warnings[@]}" tests/c/*.c bindings/sqlite/*.c
c++ -std=c++17 "${warnings[@]}" tests/cpp/*.cpp
