#!/usr/bin/env bash
# need-packages.sh [--no-install-recommends] PACKAGE... installs those of the Debian packages that this machine lacks.
set -euo pipefail

options=()
if [ "${1:-}" = --no-install-recommends ]; then options=("$1") && shift; fi
packages=("$@")
if command -v dpkg-query >/dev/null; then
  missing=()
  for package in "${packages[@]}"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if [ "${#missing[@]}" -gt 0 ]; then
    as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    # Parallel make jobs would fail on the lock of the package lists.
    exec 9<"$0" && flock 9
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 install -y -qq "${options[@]}" "${missing[@]}"
  fi
else
  echo "This is not Debian. The tests need your system's equivalents of: ${packages[*]}" >&2
fi
