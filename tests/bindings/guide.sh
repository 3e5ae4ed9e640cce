#!/bin/sh
# guide.sh PAGE COMMAND...: passes if what the command prints is one whole fenced block of the page.
set -eu
page=$1
shift
"$@" </dev/null >printed.txt
cat printed.txt
awk '
  FILENAME == "printed.txt" { printed = printed $0 "\n"; next }
  /^```/ { if (inside && block == printed) found = 1; inside = !inside; block = ""; next }
  { block = block $0 "\n" }
  END { if (!found || printed == "") { print "The page has no block with the text above."; exit 1 } }
' printed.txt "$page"
