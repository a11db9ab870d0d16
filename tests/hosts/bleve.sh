# shellcheck shell=bash
# The Bleve adapter's tests against the installed library, and its example from the release in a fresh module.
. "$CHECKOUT/tests/hosts/common.sh"
export GOWORK=off GOFLAGS=-buildvcs=false

# A copy, because Go's build cache remembers what pkg-config said of another prefix.
mkdir -p bindings tests/fixtures
cp -r "$CHECKOUT"/bindings/{go,bleve} bindings
cp -r "$CHECKOUT"/tests/fixtures/{cases,v2-engines,v3} tests/fixtures
LD_LIBRARY_PATH=$INSTALLED/lib go -C bindings/bleve test -count=1 .

[ -z "$FEATURES" ] || exit 0
make_under dist-go /unused GO_ARCHES="$(go env GOARCH)" GO_PROXY="$PWD/goproxy"
# The module cache would keep this build's release under the version's name, so it is unpacked by hand.
for module in duanci duanci/bleve; do python3 -m zipfile -e goproxy/duanci.example/$module/@v/*.zip released; done
mkdir host && cd host
cp ../bindings/bleve/{example_test.go,go.sum} .
go mod init host 2>/dev/null
go mod edit -replace duanci.example/duanci="$(echo ../released/duanci.example/duanci@*)" \
    -replace duanci.example/duanci/bleve="$(echo ../released/duanci.example/duanci/bleve@*)"
go get duanci.example/duanci/bleve@v"$(pkg-config --modversion duanci)" 2>errors && go mod tidy 2>errors || fail "$(cat errors)"
PKG_CONFIG=false go test -count=1 .
