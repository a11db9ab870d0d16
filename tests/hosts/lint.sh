#!/bin/bash
# Lints the bindings. It needs the headers only, so it builds no Rust.
set -euo pipefail

unformatted=$(gofmt -l bindings benches examples packaging)
[ -z "$unformatted" ] || { echo "gofmt would change: $unformatted" >&2 && exit 1; }

# The include path is in CGO_CFLAGS, and `true` stands for a pkg-config with nothing to add.
# The benchmarks are vetted without gojieba, whose C++ takes long to compile.
for module in bindings/{go,bleve} benches/{go,bleve} examples/go; do
    PKG_CONFIG=true CGO_CFLAGS="-Wall -Werror -I$PWD/include" go -C "$module" vet -tags nojieba ./...
done
go vet packaging/goproxy.go

warnings=(-Wall -Wextra -Werror -pedantic -Wshadow -Iinclude -fsyntax-only)
cc -std=c99 "${warnings[@]}" -Itests/c -DDUANCI_PINNED_MODEL='"models/pku-1998.duanci"' \
    tests/c/*.c tests/c/programs/*.c tests/windows/run_sql.c examples/c/*.c bindings/sqlite/*.c
c++ -std=c++17 "${warnings[@]}" tests/cpp/*.cpp examples/cpp/*.cpp
