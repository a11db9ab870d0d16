#!/usr/bin/env bash
# Installs what the tests and linters need and this machine lacks. Rust and Go must be there.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/need-packages.sh build-essential cmake git libclang-dev libsqlite3-dev pkg-config python3-venv sqlite3 valgrind

if ! { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1; then
  rustup component add clippy rustfmt
fi

if [ ! -x target/python-tools/bin/mypy ]; then
  python3 -m venv target/python-tools
  target/python-tools/bin/pip install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0 numpy==2.4.6
fi
