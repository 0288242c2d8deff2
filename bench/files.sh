#!/usr/bin/env bash
# Times reading, streams and verify, and shows how evenly parts share a job. Needs nauty.
# Usage: bench/files.sh [WILDSETS]
set -euo pipefail
wildsets=${1:-target/release/wildsets}
examples=$(dirname "$0")/../examples
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

timed() {
    TIMEFORMAT="$1: %R s (%U s of CPU)"
    shift
    time "$@" > /dev/null 2> "$scratch/log"
}

awk 'BEGIN { srand(1); for (i = 0; i < 1e7; i++) print int(rand() * 1e6), int(rand() * 1e6) }' > "$scratch/edges"
timed "ten million edges" "$wildsets" count "$scratch/edges" --max-size 1 --method rows
awk 'BEGIN { print "source,target" } { print "user" $1 ",user" $2 }' "$scratch/edges" > "$scratch/named"
timed "the same with names" "$wildsets" count "$scratch/named" --max-size 1 --method rows

nauty-geng -cq 9 > "$scratch/stream"
timed "the 261080 connected graphs on 9 vertices" "$wildsets" count "$scratch/stream"

"$wildsets" rows "$examples/gr-40-200.edges" -o "$scratch/rows"
timed "verify, $(tail -n 1 "$scratch/rows" | cut -d ' ' -f 3-)" "$wildsets" verify "$examples/gr-40-200.edges" "$scratch/rows"

for part in 0 1 2 3 4 5 6; do
    "$wildsets" rows "$examples/gr-40-200.edges" --max-size 10 --part $part/7 | tail -n 1
done | awk '{ sum += $5; if ($5 > most) most = $5 } END { printf "the largest of 7 parts: %.2f of the mean\n", most * NR / sum }'
