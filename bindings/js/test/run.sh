#!/usr/bin/env bash
# run.sh TARBALL PLAYGROUND COMMAND [TEST]... installs the package in a project outside the checkout, and tests it there.
set -euo pipefail
PLAYGROUND=$(realpath "$2") DUANCI=$(realpath "$3") CHECKOUT=$(realpath "$(dirname "$0")/../../..")
export PLAYGROUND DUANCI CHECKOUT
tarball=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The tools are a folder up, where the project finds them as it would its own.
ln -s "$CHECKOUT/bindings/js/node_modules" "$work/node_modules"
cp -r "$CHECKOUT/bindings/js/test" "$work/project"
cd "$work/project"
echo '{ "private": true, "type": "module" }' >package.json
npm install --silent --offline --no-audit --no-fund "$tarball"

shift 3
[ $# -gt 0 ] || set -- *.test.js
node --expose-gc --test --test-reporter=spec "$@"
