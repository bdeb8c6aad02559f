#!/bin/sh
# Prints the version that tenure.h states, as major.minor.patch.
set -eu
grep -Eo 'TN_VERSION_(MAJOR|MINOR|PATCH) = [0-9]+' "$(dirname "$0")/../../include/tenure.h" |
  cut -d' ' -f3 | paste -sd.
