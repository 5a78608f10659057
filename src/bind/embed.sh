#!/bin/sh
# Usage: embed.sh BUILD_ID FILE...    Prints the C file that embedded.h declares.
set -eu
echo '#include "bind/embedded.h"'
echo "const char embedded_build[] = \"$1\";"
shift
n=0
for file; do
  n=$((n + 1))
  echo "static const unsigned char file_$n[] = {"
  od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
  echo '0};'
done
echo 'const EmbeddedFile embedded_files[] = {'
n=0
for file; do
  n=$((n + 1))
  echo "{\"$file\", file_$n, sizeof file_$n - 1},"
done
echo '{0}};'
