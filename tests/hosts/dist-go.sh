# shellcheck shell=bash
# A fresh module gets, vendors and runs the release of the Go package, with no pkg-config.
# With WITH_ARM64=yes it also builds for arm64, and runs that under qemu-user.
. "$CHECKOUT/tests/hosts/common.sh"
arches=$(go env GOARCH)
[ "${WITH_ARM64:-no}" = no ] || arches='amd64 arm64'
# The release has no optional features, so a library that has them is no use here.
[ -z "$FEATURES" ] || exit 0
make_under dist-go /unused GO_ARCHES="$arches"

export GOPROXY=file://$TARGET/dist/goproxy GONOSUMDB=duanci.example GOWORK=off PKG_CONFIG=false
export GOMODCACHE=$PWD/modules GOFLAGS='-modcacherw -buildvcs=false'
new_go_host
go get duanci.example/duanci 2>errors || fail "go get failed: $(cat errors)"
go build -o from-cache .
expect_go_example ./from-cache

go mod vendor
rm -r "$GOMODCACHE"
export GOPROXY=off
go build -o vendored .
! needs_shared_library vendored || fail 'the release links the shared library'
expect_go_example ./vendored

PKG_CONFIG=pkg-config go build -tags duanci_installed -o installed .
needs_shared_library installed || fail 'duanci_installed does not link the installed library'
expect_go_example env LD_LIBRARY_PATH="$INSTALLED/lib" ./installed

if [ "${WITH_ARM64:-no}" = yes ]; then
    CGO_ENABLED=1 GOARCH=arm64 CC=aarch64-linux-gnu-gcc go build -o arm64 .
    expect_go_example qemu-aarch64 -L /usr/aarch64-linux-gnu ./arm64
fi
