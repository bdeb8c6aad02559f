# Python drives the installed library through ctypes.
. "$(dirname "$0")/outside.sh"

make_tenure install PREFIX="$work/prefix"
take_go_away
python3 host/host.py prefix/lib/libtenure.so.1
