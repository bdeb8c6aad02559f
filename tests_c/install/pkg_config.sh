# pkg-config's flags link a host, shared and static, from a DESTDIR installation.
. "$(dirname "$0")/outside.sh"

make_tenure install DESTDIR="$work/stage" PREFIX=/opt/tenure
take_go_away
prefix=$work/stage/opt/tenure
export PKG_CONFIG_LIBDIR="$prefix/lib/pkgconfig"
pkg-config --atleast-version=1.0 tenure

$HOST_CC host/host.c $(pkg-config --cflags --libs tenure) -Wl,-rpath,"$prefix/lib" -o shared
run_with "$prefix/lib" ./shared

$HOST_CC host/host.c $(pkg-config --cflags --static --libs tenure | sed 's/-ltenure/-l:libtenure.a/') -o static
run_unlinked ./static
