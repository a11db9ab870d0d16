# shellcheck shell=bash
# The example for mattn/go-sqlite3, from the installed module and from the release.
. "$CHECKOUT/tests/hosts/common.sh"
# Optimising SQLite would take most of the time.
export GOWORK=off GOFLAGS='-buildvcs=false -tags=sqlite_fts5' CGO_CFLAGS=-O0

# run_example FOLDER MODULE runs the example in a fresh module that has the package from that folder.
run_example() (
    mkdir "$1" && cd "$1"
    cp "$CHECKOUT"/bindings/go-sqlite3/{example_test.go,go.sum} .
    go mod init host 2>/dev/null
    go mod edit -require=duanci.example/duanci/sqlite@v0.0.0 -replace=duanci.example/duanci/sqlite="$2"
    go mod tidy 2>errors || fail "$(cat errors)"
    go test -count=1 .
)

run_example installed "$INSTALLED/share/duanci/go-sqlite3"

[ -z "$FEATURES" ] || exit 0
make_under dist-go /unused GO_ARCHES="$(go env GOARCH)" GO_PROXY="$PWD/goproxy"
# The module cache would keep this build's release under the version's name, so it is unpacked by hand.
python3 -m zipfile -e goproxy/duanci.example/duanci/sqlite/@v/*.zip unpacked
PKG_CONFIG=false run_example released "$(echo "$PWD"/unpacked/duanci.example/duanci/sqlite@*)"
