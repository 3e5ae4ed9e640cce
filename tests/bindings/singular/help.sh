#!/bin/sh
# help.sh VERSION SINGULAR...: each procedure is listed in nbm.lib, and has help and an example that runs.
set -eu
here=$(dirname "$0")
library=$SINGULARPATH/nbm.lib
grep -F "version nbm.lib $1." "$library"
shift

procedures=$(sed -n 's/^proc \([A-Za-z]*\).*/\1/p' "$library")
{
  for name in $procedures; do
    grep -q "^$name(.*);" "$library"
    echo "example $name;"
    echo "check(\"$name\", find(string($name), \"Nbmcore::run(\\\"$name\\\"\") > 0);"
  done
  echo 'finish();'
} >examples.sing
sh "$here/../judge.sh" "$@" "$here/check.sing" examples.sing
[ "$(grep -c '^EXAMPLE:$' output.txt)" = "$(echo "$procedures" | wc -l)" ]

for name in $procedures; do
  echo "LIB \"nbm.lib\"; help $name; quit;" | "$@" --browser=builtin 2>&1 | grep "USAGE: *$name("
done
