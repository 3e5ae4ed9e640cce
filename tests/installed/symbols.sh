#!/bin/sh
# The libraries define the header's functions and nothing else, those of the ABI baseline among them:
# symbols.sh LIBDIR HEADER BASELINE
set -eu
export LC_ALL=C
sed 's://.*::' "$2" | grep -o 'nbm_[a-z_]*(' | tr -d '(' | sort > declared.txt
nm -D --defined-only "$1/libnbm.so" | awk '{print $3}' | sort | diff declared.txt -
nm -g --defined-only "$1/libnbm.a" | awk 'NF == 3 {print $3}' | sort | diff declared.txt -
if comm -13 declared.txt "$3" | grep .; then exit 1; fi
readelf -d "$1/libnbm.so" > dynamic.txt
grep -q 'SONAME.*\[libnbm\.so\.1\]' dynamic.txt
grep -q NODELETE dynamic.txt
if grep NEEDED dynamic.txt | grep -v -E 'lib(c|m|gcc_s|pthread|dl)\.so|ld-linux'; then exit 1; fi
