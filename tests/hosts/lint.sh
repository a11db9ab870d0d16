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
# With the flags of its test, so that the driver's SQLite is compiled once.
PKG_CONFIG=true CGO_CFLAGS=-O0 go -C bindings/go-sqlite3 vet -tags sqlite_fts5 ./...
go vet packaging/goproxy.go

warnings=(-Wall -Wextra -Werror -pedantic -Wshadow -Iinclude -fsyntax-only)
cc -std=c99 "${warnings[@]}" -Itests/c -DDUANCI_PINNED_MODEL='"models/pku-1998.duanci"' \
    tests/c/*.c tests/c/programs/*.c tests/windows/run_sql.c examples/c/*.c bindings/sqlite/*.c
cc -std=c99 "${warnings[@]}" -DSQLITE_CORE -DDUANCI_SMALL_EDITION bindings/sqlite/*.c examples/notes/*.c tests/static-sqlite/*.c
c++ -std=c++17 "${warnings[@]}" tests/cpp/*.cpp examples/cpp/*.cpp
for header in include/*.hpp; do c++ -std=c++17 "${warnings[@]}" -include "$header" -x c++ /dev/null; done
