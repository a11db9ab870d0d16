#!/bin/bash
# run.sh [HOST]...
#
# `make test-hosts` runs this. It installs to a temporary prefix, trains tiny models with the installed
# command, and runs each host's script in an empty directory outside the checkout.
set -euo pipefail

CHECKOUT=$PWD
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
INSTALLED=$WORK/prefix
MODELS=$WORK/models
export CHECKOUT INSTALLED MODELS
export PKG_CONFIG_PATH=$INSTALLED/lib/pkgconfig

. tests/hosts/common.sh
make_under install "$INSTALLED"
make_test_models "$MODELS" "$INSTALLED/bin/duanci"

[ $# -gt 0 ] || set -- install c cpp cmake go dist-go sqlite release-2 cargo
failed=
for host; do
    mkdir "$WORK/$host"
    start=$SECONDS
    if (cd "$WORK/$host" && bash -euo pipefail "$CHECKOUT/tests/hosts/$host.sh"); then
        echo "ok $host ($((SECONDS - start)) s)"
    else
        failed+=" $host"
    fi
done
[ -z "$failed" ] || fail "failed:$failed"
