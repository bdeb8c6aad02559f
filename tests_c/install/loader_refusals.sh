# tenure/dlopen.h refuses, with the reason, a library that cannot serve the host.
. "$(dirname "$0")/outside.sh"

$HOST_CC -I"$SOURCE/include" -DTN_LIBRARY=tenure host/host.c -ldl -o loader

# Usage: refuses SOURCE_OF_THE_LIBRARY MESSAGE
refuses() {
  echo "$1" | $HOST_CC -shared -fPIC -x c - -o libtenure.so.1
  expect_refusal "$2"
}

expect_refusal() {
  if LD_LIBRARY_PATH=$work ./loader 2>message; then fail "loaded, where '$1' was due"; fi
  grep -F "$1" message || fail "expected '$1', got '$(cat message)'"
}

refuses 'int other;' 'does not define tn_version'
refuses 'unsigned tn_version(void) { return 20000; }' 'is Tenure 2.0, and this host needs 1.'
refuses 'unsigned tn_version(void) { return 900; }' 'is Tenure 0.9, and this host needs 1.'
refuses 'unsigned tn_version(void) { return 19900; }' 'does not define tn_heap_new'
echo 'not a library' >libtenure.so.1
expect_refusal 'libtenure.so.1: '

# A host of the next minor version needs more than the real library has.
cp -R "$SOURCE/include" later
sed -i 's/TN_VERSION_MINOR = /TN_VERSION_MINOR = 1 + /' later/tenure.h
$HOST_CC -Ilater -DTN_LIBRARY=tenure host/host.c -ldl -o loader
cp "$OUTPUT/libtenure.so.1" .
expect_refusal 'and this host needs 1.'
