#!/bin/sh
# judge.sh COMMAND...: runs a host on a script, and judges by the output: hosts exit with 0 after errors.
#
# The script prints "FAILED ..." for a check that fails, and ends with "N checks". In Singular, which cannot
# catch an error, "expect: TEXT" announces one whose message has that text.
set -u
"$@" </dev/null >output.txt 2>&1
status=$?
cut -c 1-300 output.txt
[ "$status" = 0 ] && awk '
  function fail(why) { print "judge: " why; failed = 1 }
  /^expect: / { if (expected != "") fail("no error: " expected); expected = substr($0, 9); next }
  /^   \? (leaving|error occurred)/ { next }
  /^   \? / { if (expected == "" || !index($0, expected)) fail("unexpected: " $0); expected = ""; next }
  /FAILED|^--> (ERROR|WARNING)|error:|^\/\/ \*\* / { fail($0) }
  /^[1-9][0-9]* checks$/ { finished = 1 }
  END {
    if (expected != "") fail("no error: " expected)
    if (!finished) fail("the script did not reach its end")
    exit failed
  }' output.txt
