# Sourced by each install test. It moves to an empty directory outside the checkout, with a copy of
# the host project. CTest gives SOURCE (the checkout), OUTPUT (the built libraries), GO,
# HOST_CC and HOST_CXX.
set -eu
unset MAKEFLAGS MAKELEVEL DESTDIR LD_LIBRARY_PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R "$SOURCE/tests_c/install/host" "$work"
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

make_tenure() { make -C "$SOURCE" BUILD="$OUTPUT" "$@"; }

# From here on, whatever runs go fails.
take_go_away() {
  mkdir no-go
  printf '#!/bin/sh\necho "an installed package ran go" >&2\nexit 1\n' >no-go/go
  chmod +x no-go/go
  PATH=$work/no-go:$PATH
  GO=go
}

# Usage: run_with DIRECTORY PROGRAM. The program must be linked with the library in the directory.
run_with() {
  loaded=$(ldd "$2" | sed -n 's/.*libtenure\.so\.1 => \(.*\) (0x.*/\1/p')
  [ "$loaded" -ef "$1/libtenure.so.1" ] || fail "$2 loads '$loaded', not the library in $1"
  "$2"
}

run_unlinked() {
  if ldd "$1" | grep libtenure; then fail "$1 is linked with the shared library"; fi
  "$1"
}

# Usage: try_cmake_hosts LIBRARY_DIRECTORY CMAKE_OPTION...
try_cmake_hosts() {
  libraries=$1
  shift
  rm -rf built
  cmake -S host -B built "$@"
  cmake --build built
  run_with "$libraries" built/host-shared
  run_unlinked built/host-static
  (export LD_LIBRARY_PATH="$libraries" && run_unlinked built/host-dlopen)
}

try_prefix() { try_cmake_hosts "$1/lib" -DCMAKE_PREFIX_PATH="$1"; }
