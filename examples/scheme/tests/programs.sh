#!/bin/sh
# programs.sh SCHEME: each program here prints its .out file and nothing else, and exits with 0,
# which also means no leak and no misuse.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
ulimit -n 64
for program in "$here"/*.scm; do
  status=0
  "$1" --memory 256 "$program" >output 2>&1 || status=$?
  diff -u "${program%.scm}.out" output
  [ $status = 0 ] || { echo "$program: exit $status"; exit 1; }
done
