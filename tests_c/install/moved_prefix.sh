# A prefix that has been moved still serves find_package, with every target, and tenure-check.
. "$(dirname "$0")/outside.sh"

make_tenure install PREFIX="$work/first"
mv first "moved prefix"
take_go_away
if grep -rIlF -e "$SOURCE/" -e "$work" "moved prefix"; then fail "these files hold a fixed path"; fi
try_prefix "$work/moved prefix"

# The checker finds the header beside it, passes the host, and sees a leak that is put in.
"moved prefix/bin/tenure-check" host/host.c
sed '/tn_value_free(heap, function);/d' host/host.c >leaky.c
if "moved prefix/bin/tenure-check" leaky.c >findings; then fail "tenure-check missed a leak"; fi
grep -F '[leak]' findings
