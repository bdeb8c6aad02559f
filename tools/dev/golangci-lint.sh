#!/bin/sh
# Runs the pinned golangci-lint: the one on PATH if it has that version, else one that is built
# into the user's cache the first time.
set -eu

version=2.13.2
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tenure/golangci-lint-$version

if golangci-lint version 2>/dev/null | grep -qF "version $version "; then
  exec golangci-lint "$@"
fi
if [ ! -x "$cache/golangci-lint" ]; then
  echo "Building golangci-lint $version"
  GOBIN=$cache CGO_ENABLED=0 "${GO:-go}" install -ldflags='-s -w' \
    "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
fi
exec "$cache/golangci-lint" "$@"
