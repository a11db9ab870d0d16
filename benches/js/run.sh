#!/usr/bin/env bash
# run.sh TARBALL COMMAND DATA [MEASURE]... installs the package and its peers outside the checkout, and measures them.
set -euo pipefail
tarball=$(realpath "$1") command=$(realpath "$2") data=$(realpath "$3")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")"/{*.js,*.json,.npmrc} "$work"
cd "$work"
npm install --silent --prefer-offline --ignore-scripts --no-audit --no-fund "$tarball"
node main.js "$command" "$data" "${@:4}"
