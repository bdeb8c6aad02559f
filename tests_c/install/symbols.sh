# Both libraries show a host the header's calls and nothing else.
. "$(dirname "$0")/outside.sh"

(cd "$SOURCE" && "$GO" run ./tools/header -check -library "$OUTPUT/libtenure.so.1")
readelf --dynamic "$OUTPUT/libtenure.so" | grep -F 'soname: [libtenure.so.1]'

nm --dynamic --defined-only "$OUTPUT/libtenure.so.1" | sed -n 's/.* T \(.*\)@@.*/\1/p' | sort >shared
nm --extern-only --defined-only "$OUTPUT/libtenure.a" | awk 'NF == 3 { print $3 }' | sort >static
diff shared static

# A host may use the names of the Go runtime, as one that links another Go archive does.
echo 'int crosscall2, x_cgo_init, _cgo_panic, _cgo_topofstack;' >names.c
$HOST_CC -I"$SOURCE/include" host/host.c names.c "$OUTPUT/libtenure.a" -pthread -o clashing
./clashing
