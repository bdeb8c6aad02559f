# The tarball and the .deb hold what `make install` installs, and serve a host once unpacked.
. "$(dirname "$0")/outside.sh"

make_tenure install PREFIX="$work/installed"
make_tenure package PACKAGES="$work"
take_go_away

mkdir tarball
tar -xzf tenure-*.tar.gz -C tarball --strip-components=1
dpkg -x tenure_*.deb deb
dpkg --field tenure_*.deb Depends | grep '^libc6'

for prefix in "$work/tarball" "$work/deb/usr"; do
  diff --recursive --no-dereference installed "$prefix"
  try_prefix "$prefix"
done
