#!/bin/sh
# interrupt.sh TMUX SINGULAR: Ctrl-C at a real terminal. Each step waits for a condition, never for a time.
set -eu
tmux=$1
terminal() { "$tmux" -S socket -f /dev/null "$@"; }
screen() { terminal capture-pane -p -S -; }
# The space keeps tmux from taking a final semicolon as its own.
enter() { terminal send-keys -l "$1 " && terminal send-keys Enter; }
shows() { [ "$(screen | grep -c "$2")" -ge "$1" ]; }
seconds_used() { ps -o times= -p "$pid"; }
has_used() { [ "$(seconds_used)" -ge "$1" ]; }

# The bound on tries only ends a test that has failed.
await() {
  tries=0
  until "$@"; do
    tries=$((tries + 1))
    [ $tries -lt 1200 ] || { echo "never true: $*" && exit 1; }
    sleep 0.1
  done
}

# Only the command can use a second of processor time, so by then it is under way.
interrupt() {
  before=$(seconds_used)
  enter "$1"
  await has_used $((before + 2))
  terminal send-keys C-c
}

terminal new-session -d -x 200 -y 100 "$2" -q --no-rc
trap 'screen; terminal kill-server' EXIT
pid=$(terminal display-message -p '#{pane_pid}')
enter 'LIB "nbm.lib"; ring r = 0,(x,y),Dp; poly kept = x2 + 1/3; list L = "old";'
enter 'intmat long = random(1000000000, 600, 2); intmat A[2][2] = 0,1, 2,5; "rea" + "dy";'
await shows 1 '^ready'

interrupt 'L = nbm(long, 0);'
await shows 1 '? nbm: interrupted'
interrupt 'L = nbmBorderBasis(long, 0, "threads", 1);'
await shows 1 '? nbmBorderBasis: interrupted'
enter '"state: " + nameof(basering) + " " + string(kept, " ", L, " ", voice, " ", nbm(A, 0)[1]);'
await shows 1 '^state: r x2+1/3 old 1 x-1/2y+1/2,y2-6y+5$'

# Singular's own handler is back.
interrupt 'while (1) { kept = kept; }'
await shows 1 'abort after this command'
