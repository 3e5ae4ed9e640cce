#!/bin/sh
# errors.sh M2 PACKAGES: each error names its cause. Macaulay2 cannot catch a message, so this reads them.
set -eu
cat >cases.txt <<'END'
expected a commutative polynomial ring | almostVanishing(M, 0, R/x)
coefficients in QQ or RR, not ZZ/7 | almostVanishing(M, 0, ZZ/7[a, b])
the points as columns | almostVanishing(transpose M, 0, R)
a coordinate to be in ZZ, QQ or RR, not x | almostVanishing(matrix {{x}, {1}}, 0, R)
a coordinate to be in ZZ, QQ or RR | almostVanishing(sub(matrix {{1}, {2}}, ZZ/7), 0, R)
a coordinate to be in ZZ, QQ or RR | almostVanishing(matrix {{1.0 * ii}, {2}}, 0, R)
a tolerance to be finite | almostVanishing(M, 1/0., R)
one tolerance for each of the 2 | almostVanishing(M, {1}, R)
the shape of the points | almostVanishing(M, transpose M, R)
negative | almostVanishing(M, -1, R)
a percentage | almostVanishing(M, "1%\n; touch injected", R)
DegreeLimit to be an integer | almostVanishing(M, 0, R, DegreeLimit => "; touch injected")
order | almostVanishing(M, 0, QQ[a, b, MonomialOrder => RevLex, Global => false])
memory limit | discoverEquations(M, R, MemoryLimit => 1)
below 1 | withoutOutliers(M, 0, R, OutlierShare => 1)
true or false | withoutOutliers(M, 0, R, Finding => 1)
2, 3 or 4 | sparseLaws(M, R, TermLimit => 9)
END
run() {
  printf '%s\n' "path = prepend(\"$packages/\", path); needsPackage \"AlmostVanishing\";" \
    'R = QQ[x, y]; M = matrix {{1, 3, 6}, {1, 2, 3}};' "$1" | "$m2" --silent --no-debug --no-prompts -q 2>&1
}
m2=$1
packages=$2
run "$(sed 's/^[^|]*| //' cases.txt)" | grep 'error: ' | tee errors.txt
[ "$(wc -l <errors.txt)" = "$(wc -l <cases.txt)" ]
sed 's/ |.*//' cases.txt | paste - errors.txt | awk -F '\t' '!index($2, $1) { print "FAILED " $1; failed = 1 } END { exit failed }'
[ ! -e injected ]

odd="$PWD/a b'\"\$(touch injected)"
ln -sf "$NBM_COMMAND" "$odd"
call='print last almostVanishing(M, 1, R)'
NBM_COMMAND=$odd run "$call" | grep '^{'
[ ! -e injected ]
NBM_COMMAND='' run "$call" | grep '^{'
NBM_COMMAND=$PWD/absent run "$call" | grep 'cannot run the nbm command'
