#!/bin/sh
# read_back.sh WRITE_SCRIPT FORMAT HOST...: the host reads what nbm prints, and compares it term by term.
set -eu
here=$(dirname "$0")
write_script=$1
format=$2
shift 2

case $format in
  singular)
    checks=checks.sing
    names='print(string(reservedNameList(), ",", names(Top))); quit;' ;;
  cocoa)
    checks=checks.cocoa5
    names='foreach e in starting("") do
      if e.IsExported or e.name[1] <> "$" then println e.name; endif;
    endforeach;' ;;
  macaulay2)
    checks=checks.m2
    names='scan(dictionaryPath, d -> scan(keys d, print))' ;;
esac
echo "$names" >list-names
"$@" list-names </dev/null | tr , '\n' | sed 's/^$.*\.//' | grep '^[A-Za-z][A-Za-z0-9_]*$' |
  sort -u >names.txt
echo "The host has $(wc -l <names.txt) names."
# A host does not list all of its keywords and types.
cat "$here/../../../src/printing/reserved/$format"*.txt | tr " " "\n" | sort -u - names.txt -o names.txt

cp "$here/$checks" script
"$write_script" "$format" names.txt >>script
echo 'checkEnd();' >>script
sh "$here/../judge.sh" "$@" script
