#!/usr/bin/env bash
# Installs what the tests and linters need and this machine lacks. Rust and Go must be there.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(build-essential cmake git libclang-dev libsqlite3-dev pkg-config python3-venv sqlite3 valgrind)
if command -v dpkg-query >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if [ "${#missing[@]}" -gt 0 ]; then
    as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
  fi
else
  echo "This is not Debian. The tests need your system's equivalents of: ${packages[*]}" >&2
fi

if ! { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1; then
  rustup component add clippy rustfmt
fi

if [ ! -x target/python-tools/bin/mypy ]; then
  python3 -m venv target/python-tools
  target/python-tools/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0
fi
