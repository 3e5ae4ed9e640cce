#!/bin/sh
# latex.sh WRITE_SCRIPT [PDFLATEX]: checks the displays' structure, or has LaTeX typeset them.
set -eu
"$1" latex >displays.tex

if [ $# = 2 ]; then
  printf '%s\n' '\documentclass{article}\usepackage{amsmath}\allowdisplaybreaks' \
    '\begin{document}\input{displays}\end{document}' >document.tex
  exec "$2" -no-shell-escape -interaction=nonstopmode -halt-on-error document.tex
fi

printf '1,1\n3,2\n5.1,3\n' | "$NBM_COMMAND" - --tolerance 0.15,0 --exact --format latex >line.tex
diff line.tex - <<'END'
\begin{align*}
g_{1} &= x - \frac{41}{20} y + \frac{16}{15} \\
g_{2} &= y^{3} - 6 y^{2} + 11 y - 6 \\
\mathcal{O} &= \{1, y, y^{2}\}
\end{align*}
END

# Each row has one &, balanced braces and only known commands, and each but a display's last ends in \\.
awk '
  function fail(why) { print "line " NR ": " why ": " $0; failed = 1 }
  /^% / { next }
  $0 == "\\begin{align*}" { if (inside) fail("nested"); inside = more = 1; next }
  $0 == "\\end{align*}" { if (!inside || more) fail("early end"); inside = 0; displays++; next }
  {
    if (!inside || !more) fail("stray row")
    row = $0
    more = sub(/ \\\\$/, "", row)
    if (gsub(/&/, "", row) != 1) fail("not one &")
    gsub(/\\(frac|cdot|mathit|mathcal|quad|text|[{}_])/, "", row)
    while (gsub(/\{[^{}]*\}/, "", row)) {}
    if ($0 ~ /[$%#]/ || row ~ /[\\{}]/) fail("an unknown command or a lone brace")
    rest = $0
    gsub(/\\(frac|cdot|mathit|mathcal|quad|text|[{}_\\])/, "", rest)
    if (rest ~ /\\/) fail("an unknown command in a group")
  }
  END { print displays " displays"; exit failed || inside || displays < 30 }
' displays.tex
