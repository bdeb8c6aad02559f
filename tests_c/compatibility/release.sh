# Usage: release.sh binary|source COMMIT
#
# Builds the examples of the release at COMMIT, and runs them and that release's tests of them on
# today's library. As a binary they get the release's own headers, and as source today's.
# CTest gives SOURCE (the checkout), OUTPUT (the built libraries), HOST_CC and HOST_CXX.
set -eu
form=$1
commit=$2

if ! reason=$(git -C "$SOURCE" cat-file -e "$commit^{commit}" 2>&1); then
  echo "SKIPPED: this tree lacks the history of commit $commit, as a tarball or a shallow clone"
  echo "does. Use a full clone, or git fetch --unshallow. ($reason)"
  exit 77
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git -C "$(git -C "$SOURCE" rev-parse --show-toplevel)" archive -o "$work/release.tar" "$commit" \
  include examples capi/exports.map tests_c/demo_inputs.sh tests_c/harness
tar -xf release.tar

# Makes a library that has the release's names, symbol versions and soname, and no code. What is
# linked with it asks the loader for just what a binary of that time does.
make_stand_in() {
  mkdir stand-in
  sed -n 's/^ *\(tn_[a-z0-9_]*\);$/void \1(void) {}/p' capi/exports.map |
    $HOST_CC -shared -fPIC -x c - -o stand-in/libtenure.so \
      -Wl,-soname,libtenure.so.1,--version-script=capi/exports.map
}

# A host's modules may share one tn_library, and need not all be rebuilt.
check_loader_table() {
  sed -n 's/^ *{"\(tn_[a-z0-9_]*\)", offsetof.*/  printf("\1 %zu\\n", offsetof(tn_library, \1));/p' \
    include/tenure/dlopen.h >members
  grep -q tn_heap_new members
  printf '#include <tenure/dlopen.h>\nint main(void) {\n#include "members"\n}\n' >table.c
  $HOST_CC -Iinclude table.c -o table-then
  ./table-then >offsets-then
  $HOST_CC -I"$SOURCE/include" table.c -o table-now
  ./table-now >offsets-now
  diff -u offsets-then offsets-now
}

case $form in
binary)
  make_stand_in
  headers=include libraries=stand-in
  ;;
source)
  check_loader_table
  headers=$SOURCE/include libraries=$OUTPUT
  ;;
*) echo "usage: $0 binary|source COMMIT" >&2 && exit 2 ;;
esac

# Usage: build PROGRAM SOURCE...
build() {
  program=$1
  shift
  case $1 in
  *.cpp) compiler="$HOST_CXX -std=gnu++17" ;;
  *) compiler="$HOST_CC -std=gnu11" ;;
  esac
  $compiler -Wall -Wextra -Werror -g -pthread -I"$headers" "$@" -o "$program" \
    -L"$libraries" -Wl,--as-needed,-z,now -ltenure -lm -ldl
}

export LD_LIBRARY_PATH="$OUTPUT"

# Each of these checks its own results, and says so by its exit status.
for file in examples/*.c examples/*.cpp; do
  name=$(basename "${file%.*}")
  echo "== $file"
  build "$name" "$file"
  "./$name"
  TENURE_CHECK=1 "./$name" >/dev/null
done

echo "== examples/regex.c, through tenure/dlopen.h"
build loader examples/regex.c tests_c/harness/dlopen_shim.c \
  -include tests_c/harness/dlopen_shim.h -DTENURE_PATH=NULL
./loader

echo "== the release's tests of demo and scheme"
sh tests_c/demo_inputs.sh "$work/demo"
build scheme examples/scheme/*.c
for script in examples/scheme/tests/*.sh; do
  sh "$script" "$work/scheme"
done
