# shellcheck shell=bash
# The Go package's tests under -race, and the README's example as a module that vendors it.
. "$CHECKOUT/tests/hosts/common.sh"
export GOPROXY=off GOWORK=off DUANCI_TEST_MODELS=$MODELS

cp -r "$CHECKOUT/bindings/go" package
LD_LIBRARY_PATH=$INSTALLED/lib go -C package test -race -count=1 .

mkdir host
cd host
readme_block go >main.go
go mod init host 2>/dev/null
go mod edit -require=duanci.example/duanci@v0.0.0 -replace=duanci.example/duanci="$INSTALLED/share/duanci/go"
go mod vendor
go build -race -tags duanci_static -o example .
! needs_shared_library example || fail 'the duanci_static build is not static'
expect "the README's example" "[$(echo $EXAMPLE_WORDS)]" "$(./example)"

! CGO_ENABLED=0 go build . 2>errors || fail 'the package builds without cgo'
grep -q duanci_needs_cgo errors || fail "without cgo, the build does not say why it fails: $(cat errors)"
