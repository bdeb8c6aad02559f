#!/bin/sh
# Installs DevTools' loader below the current directory, once, and has it read the sample's snapshot.
set -eu
here=$(dirname "$0")

mkdir -p devtools
if ! cmp -s "$here/package-lock.json" devtools/installed.json; then
  cp "$here/package.json" "$here/package-lock.json" devtools
  (cd devtools && npm ci --ignore-scripts --no-audit --no-fund --prefer-offline)
  cp "$here/package-lock.json" devtools/installed.json
fi
cp "$here/devtools.mjs" devtools
exec node devtools/devtools.mjs
