#!/bin/sh
# package.sh PACKAGE INTERPRETER...: the CoCoA-5 package, in a real CoCoA-5.
set -eu
here=$(dirname "$0")
package=$1
shift

# Paths that a careless shell command would split or run.
odd="$PWD/a b'\"\$(touch injected)"
rm -rf "$odd" injected
mkdir -p "$odd/tmp"
ln -s "$NBM_COMMAND" "$odd/nbm"
TMPDIR="$odd/tmp" NBM_COMMAND="$odd/nbm" \
  sh "$here/../judge.sh" "$@" --enable-system-cmd "$package" "$here/package.cocoa5"
[ ! -e injected ]
rmdir "$odd/tmp" # Fails if a file was left behind.

cat >call.cocoa5 <<'END'
P ::= QQ[x];
try println ApproxPointsLibNBM(P, mat([[2]]), mat([[0]])); UponError E do println GetErrMesg(E); endtry;
END
"$@" "$package" call.cocoa5 </dev/null | grep "start CoCoA with --enable-system-cmd"
set -- "$@" --enable-system-cmd "$package" call.cocoa5
PATH="$odd:$PATH" NBM_COMMAND='' "$@" </dev/null | grep -F "AlmostVanishing := [x -2]"
NBM_COMMAND="$PWD/absent" "$@" </dev/null | grep "cannot run the nbm command"
TMPDIR="$PWD/absent" "$@" </dev/null | grep "cannot make a folder"
