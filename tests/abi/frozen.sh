#!/bin/sh
# A script written for release 1.0.0, with each of that release's flags: frozen.sh COMMAND
# frozen.jsonl is what that release printed, one result to a line.
set -eu
nbm=$1
run() { "$nbm" - --format json "$@" | tr -d '\n'; echo; }
line() { printf 'name;x;y\na;1;1\nb;3;2\nc;5,1;3\n'; }
hyperbola() { printf '1,6\n2,3\n2.449,2.449\n3,2\n6,1\n'; }

line | run --columns x,3 --tolerance 0.15,0 --separator semicolon --decimal comma --header --exact --witness --simplest
line | run --columns 2,3 -t 0.15,0 --order lex --stability --measures --border --witness --joint 1
hyperbola | run --tolerance auto --order degrevlex --max-degree 2 --threads 1 --memory-limit 1G --max-digits 50
hyperbola | run --tolerance 0.5 --order-matrix '1,1;0,-1' --max-polynomials 1 --thin aggregation --exact --plot /dev/null
for format in text singular cocoa macaulay2 latex; do hyperbola | "$nbm" - -t 0.018 --format $format | grep x > /dev/null; done
hyperbola | "$nbm" - --tolerance 1,2,3 || [ $? = 2 ]
echo 1,x | "$nbm" - --tolerance 1 --columns 1,2 || [ $? = 1 ]
