#!/usr/bin/env bash
# Runs the benchmarks behind docs/speed.md, one at a time. Arguments pick some by name. Leave the machine idle meanwhile.
set -euo pipefail
cd "$(dirname "$0")/.."

# A name, its package, and how often to run it.
readonly benchmarks="
FirstFrame      ./cmd/kartotek   50x
LaunchToForm    ./cmd/kartotek   100x
GetBesideCurl   ./cmd/kartotek   200x
KeyToFrame      ./tui            2x
KeyInATable     ./tui            1x
KeyToDraft      ./cmd/kartotek   300x
KeysOnASlowLine ./cmd/kartotek   20x
ManyRecords     ./cmd/kartotek   1x
FixOnASlowLine  ./cmd/kartotek   1x
Harvest         ./cmd/kartotek   1x
FirstPage       ./client/offline 20x -records 1000000
FirstPage       ./client/local   10x
Payload         ./cmd/kartotek   1x
TenTimes        ./cmd/kartotek   1x
ManyLinks       ./cmd/kartotek   1x
Paste           ./cmd/kartotek   1x
Push            ./cmd/kartotek   1x
LargeRecords    ./cmd/kartotek   1x
LongHistory     ./cmd/kartotek   1x
Reindex         ./client/local   1x
"

while read -r name package count flags; do
	if [[ -n $name && ($# -eq 0 || " $* " == *" $name "*) ]]; then
		# shellcheck disable=SC2086 # the flags are several words
		go test "$package" -run '^$' -bench "^Benchmark$name\$" -benchtime "$count" -timeout 0 $flags
	fi
done <<<"$benchmarks"
if (($# == 0)); then
	go test ./cmd/kartotek -count 1 -v -run TestLittleIsSentForAKeyAndNothingWhileIdle | grep 'a letter:'
fi
