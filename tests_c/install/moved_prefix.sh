# find_package gives working shared, static and dlopen targets from a prefix that has been moved.
. "$(dirname "$0")/outside.sh"

make_tenure install PREFIX="$work/first"
mv first "moved prefix"
take_go_away
if grep -rIlF -e "$SOURCE/" -e "$work" "moved prefix"; then fail "these files hold a fixed path"; fi
try_prefix "$work/moved prefix"
