# Where a release's commit is missing, its test neither passes nor fails, and says why.
set -eu
release=$(dirname "$0")/release.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

expect_skip() {
  status=0
  SOURCE=$work sh "$release" binary 0123456789012345678901234567890123456789 >"$work/said" ||
    status=$?
  [ $status = 77 ] || { echo "$1: exit $status, want 77" && exit 1; }
  grep 'SKIPPED: this tree lacks the history' "$work/said"
}

expect_skip 'outside a repository'
git init --quiet "$work"
expect_skip 'in a repository without the commit'
