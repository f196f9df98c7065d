#!/usr/bin/env bash
# engine.bash ENGINE checks a real engine: results, odd names, kills, resuming and Ctrl-C.
set -euxo pipefail
declare -r engine=$1 odd='x $(touch y) {} %j ;z'
seq -f '%.0f of some lines' 1200000 | shuf --random-source=<(numbers 1 9000000) >in
gsort -n in >want
# Parsing each key again at every level makes a task last long enough to be caught.
declare -ra slow=(gsort --cluster="$engine" --shards=2 --parallel=1 -S 100M --algorithm=vkiwisort -g -T work -o out in)
trap 'jobs -p | xargs -r kill -KILL' EXIT
mkdir work "$odd"

# process STAGE-NUMBER N waits until a task has started for the Nth time, and prints its process.
process() {
	local id=
	until [[ $id ]]; do
		id=$(sed -n 's/.* as process //p' work/*/"$1".log 2>/dev/null | sed -n "$2p") || true
		((SECONDS < 200)) || exit 1 # set -e does not reach into $(...)
	done
	echo "$id"
} 2>/dev/null

: "Names are only names, and all stages count"
ln in "$odd/$odd"
gsort -n --cluster="$engine" --shards=3 -T "$odd" -o "$odd/out $odd" --stats --progress "$odd/$odd" 2>stats
cmp "$odd/out $odd" want
grep -q '^records: 1200000$' stats
grep -q '^tasks: 9$' stats
grep -q 'merging, ' stats
test ! -e y
test "$(find "$odd" -mindepth 1 | wc -l)" = 2

: "A task that is killed runs again"
"${slow[@]}" &
kill -KILL "$(process sort-0001 1)"
process sort-0001 2
wait $!
cmp out want
rm out

: "One that is killed twice fails the job, and the same command does only the rest"
"${slow[@]}" 2>errors &
kill -KILL "$(process sort-0001 1)"
kill -KILL "$(process sort-0001 2)"
status=0
wait $! || status=$?
test "$status" = 2
grep 'task 1 of the sort failed twice.*sort-0001.log' errors
test ! -e out
ln work/*/sort-0000.log first.log
"${slow[@]}"
cmp out want
test "$(grep -c started first.log)" = 1
test -z "$(ls -A work)"
rm out

: "Ctrl-C cancels the tasks"
env --default-signal=INT "${slow[@]}" 2>errors &
task=$(process sort-0000 1)
kill -STOP "$task"
kill -INT $!
status=0
wait $! || status=$?
test "$status" = 130
grep cancelled errors
while ps -o stat= -p "$task" | grep -qv Z; do
	((SECONDS < 200))
	sleep 0.1
done
test ! -e out
