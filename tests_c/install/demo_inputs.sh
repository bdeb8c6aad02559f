#!/bin/sh
# Usage: demo_inputs.sh DEMO. Runs the demo on good, odd and bad files.
set -eu
demo=$1
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT

# expect STATUS FILE WORDS...
expect() {
  want=$1 file=$2 status=0
  shift 2
  "$demo" "$file" >"$dir/output" 2>&1 || status=$?
  for words; do
    if [ "$status" != "$want" ] || ! grep -qF -- "$words" "$dir/output"; then
      echo "$file: exit $status, want $want and \"$words\":" >&2
      cat "$dir/output" >&2
      exit 1
    fi
  done
}

expect 0 /usr/share/iso-codes/json/iso_3166-1.json 'at depth 3' 'Nothing of the document is left' \
  'tn_value_free' 'demo.c:'

echo '{"parent": {"parent": [{"parent": {}}]}, "\u00ffparent": []}' >"$dir/parents.json"
expect 0 "$dir/parents.json" 'depth 5 kept 6 of 6'

echo '"text"' >"$dir/scalar.json"
expect 0 "$dir/scalar.json" 'single scalar' 'Nothing of the document is left'

{ printf '%10000s' '' | tr ' ' '['; printf '%10000s' '' | tr ' ' ']'; } >"$dir/deep.json"
(ulimit -s 256 && expect 0 "$dir/deep.json" 'depth 10000 kept 10000 of 10000')

printf '[1,\n 2,,]' >"$dir/bad.json"
expect 1 "$dir/bad.json" 'bad.json: JSON: line 2, column 4'
: >"$dir/empty.json"
expect 1 "$dir/empty.json" 'no document'
expect 1 "$dir/missing.json" 'cannot read' 'No such file'
expect 1 "$dir" 'cannot read' 'Is a directory'
