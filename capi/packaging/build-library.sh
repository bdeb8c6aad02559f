#!/bin/sh
# Usage: build-library.sh shared|static DIRECTORY
#
# Builds libtenure.so.1 or libtenure.a there. Make and CMake both call this on every build; it
# returns at once if no source has changed.
set -eu

kind=$1
mkdir -p "$2"
out=$(cd "$2" && pwd)
cd "$(dirname "$0")/../.."
go=${GO:-go}
soname=libtenure.so.$(sh capi/packaging/version.sh | cut -d. -f1)

checksum() {
  find "$@" -type f ! -name '*_test.go' ! -path '*/testdata/*' -print0 | LC_ALL=C sort -z |
    xargs -0 cksum | cksum | tr ' ' _
}

# Go's cache does not see a header outside the package's directory, so its checksum is a flag.
go_build() {
  CGO_ENABLED=1 CGO_CPPFLAGS="${CGO_CPPFLAGS:-} -DTENURE_HEADER_$(checksum include/tenure.h capi/*.h capi/*/*.h)" \
    "$go" build -trimpath -buildvcs=false "$@" ./capi
}

# Valgrind 3.19 complains of Go's DWARF 5. Go's own tracebacks do not use it.
build_object() {
  go_build -buildmode=c-archive -ldflags=-w -o "$work/go.a"
  sh capi/packaging/link-runtime.sh "$work/go.a" "$work/tenure.o"
}

build_shared() {
  build_object
  $("$go" env CC) -shared -pthread "$work/tenure.o" -o "$work/$library" $("$go" env CGO_LDFLAGS) \
    -Wl,-soname,"$soname",--version-script=capi/exports.map,-Bsymbolic,-z,relro,-z,now,-z,nodelete \
    -ldl -Wl,--as-needed -lm
  ln -sf "$soname" "$out/libtenure.so"
}

# The archive holds one object in which only the API is global, so that neither the Go runtime's
# names nor Tenure's own can clash with a host's.
build_static() {
  build_object
  sed -n 's/^ *\(tn_[a-z0-9_]*\);$/\1/p' capi/exports.map >"$work/api"
  "${OBJCOPY:-objcopy}" --keep-global-symbols="$work/api" "$work/tenure.o"
  "${AR:-ar}" rcsD "$work/$library" "$work/tenure.o"
}

case $kind in
shared) library=$soname ;;
static) library=libtenure.a ;;
*) echo "usage: $0 shared|static DIRECTORY" >&2 && exit 2 ;;
esac

stamp=$out/.$library.inputs
inputs="$(checksum go.mod go.sum include/tenure.h core capi) $("$go" env GOVERSION GOARCH GOFLAGS CC \
  CGO_CFLAGS CGO_CPPFLAGS CGO_LDFLAGS)"
if [ -f "$out/$library" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$inputs" ]; then
  exit 0
fi

echo "Building $out/$library"
work=$(mktemp -d "$out/.work.XXXXXX")
trap 'rm -rf "$work"' EXIT
"build_$kind"
mv "$work/$library" "$out/$library"
echo "$inputs" >"$stamp"
