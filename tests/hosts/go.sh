# shellcheck shell=bash
# The Go package's tests under -race, and the example as a module that vendors the installed package.
. "$CHECKOUT/tests/hosts/common.sh"
export GOPROXY=off GOWORK=off DUANCI_TEST_MODELS=$MODELS

cp -r "$CHECKOUT/bindings/go" package
LD_LIBRARY_PATH=$INSTALLED/lib go -C package test -race -count=1 .

new_go_host
go mod edit -require=duanci.example/duanci@v0.0.0 -replace=duanci.example/duanci="$INSTALLED/share/duanci/go"
go mod vendor
# The shared build comes first, so that the static one finds it in the build cache.
go build -o shared .
needs_shared_library shared || fail 'the plain build is not shared'
go build -tags duanci_static -o static .
! needs_shared_library static || fail 'the duanci_static build is not static'
expect_go_example ./static

! CGO_ENABLED=0 go build . 2>errors || fail 'the package builds without cgo'
grep -q duanci_needs_cgo errors || fail "without cgo, the build does not say why it fails: $(cat errors)"
