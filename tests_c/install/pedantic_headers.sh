# Each C header, on its own and twice over, is clean as pedantic C99 and C++17.
. "$(dirname "$0")/outside.sh"

strict="-pedantic-errors -Wall -Wextra -Wconversion -Wshadow -Wundef -Wcast-qual -Werror -fsyntax-only"

clean() {
  header=$1
  shift
  printf '#include <%s>\n' "$header" "$header" >unit
  $HOST_CC -x c -std=c99 $strict -Wstrict-prototypes -I"$SOURCE/include" "$@" unit
  $HOST_CXX -x c++ -std=c++17 $strict -I"$SOURCE/include" "$@" unit
}

clean tenure.h
clean tenure/dlopen.h
clean tenure/dlopen.h -DTN_LIBRARY=tenure
