#!/bin/sh
# Runs every spec file in a process of its own, on as many cores as there are, up to four.
# Usage: run_all.sh STARLING
set -eu
starling=$1
cores=$(nproc)
[ "$cores" -le 4 ] || cores=4

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
find tests -name '*_spec.lua' | LC_ALL=C sort > "$logs/specs"

# Unlike `&`, xargs leaves Ctrl-C as it is for the specs, some of which send it.
status=0
xargs -P "$cores" -I SPEC sh -c \
  '"$0" tests/run.lua "$1" > "$2/$(echo "$1" | tr / -).log" 2>&1 || exit 1' \
  "$starling" SPEC "$logs" < "$logs/specs" || status=1

# A process that died has no count of its own, and stands as one failure.
awk -v files="$(wc -l < "$logs/specs")" '
  /^[0-9]+ passed, [0-9]+ failed, [0-9]+ skipped$/ {
    passed += $1; failed += $3; skipped += $5; ended++
    next
  }
  !/^[+]*$/ && !/ 0 failures . 0 errors . 0 pending / { print }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed + files - ended, skipped }
' "$logs"/*.log
exit "$status"
