#!/usr/bin/env bash
# Try an installed IMOLP from an empty folder: check-installed.sh FOLDER, where FOLDER holds imolp and imolp-gui.
# Needs Xvfb and xdotool, since Qt's offscreen platform hides missing libraries.
set -euo pipefail
bin=$(cd "$1" && pwd)
if [ "${2:-}" != --on-display ]; then
  exec xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" bash "$0" "$bin" --on-display
fi
scratch=$(mktemp -d)
window=
trap '[ -z "$window" ] || kill "$window"; rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
export IMOLP_HOME=$scratch QT_QPA_PLATFORM=xcb

expect() {
  local wanted=$1 output
  shift
  output=$("$bin/imolp" solve "$@" 2>&1) || true
  grep -qF "Cost (ρ): $wanted. Verified" <<<"$output" || { echo "imolp solve $*: $output"; exit 1; }
  echo "imolp solve $*: $wanted, verified"
}
export PYTHONIOENCODING=utf-8 LC_ALL=C.UTF-8
expect 1 paper --norm 1
expect 0.970143 paper --norm 2
expect 0.924482 paper --norm 3
expect 274.852 forest --xlsx results.xlsx
"$bin/imolp" convert stigler diet.xlsx 2>/dev/null
expect 0.648233 diet.xlsx --norm 3
expect 26.7949% paper --measure percent --pdf report.pdf
[ -s report.pdf ]
expect 0.907886 paper --measure frobenius
expect 0 projects
# A user's own modules must not get in the way of ours.
touch solver.py resources.py
expect 0.970143 paper
rm solver.py resources.py

find_window() { timeout 90 xdotool search --sync --onlyvisible --name "$1" | head -n 1; }
"$bin/imolp-gui" diet.xlsx &
window=$!
main=$(find_window 'diet.*IMOLP')
xdotool windowfocus --sync "$main" sleep 1 key F1
# The help window's title names its page, so this also shows that the manual was installed.
find_window '. IMOLP help' >/dev/null
[ ! -e errors.log ] || { cat errors.log; exit 1; }
echo "The window opened a file and its help on X11."
