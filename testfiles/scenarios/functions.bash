# shellcheck shell=bash
# What the scripts' commands may call.

# killed_at N FILE COMMAND... runs the command, and kills it at a thread's Nth positioned write to the file.
killed_at() {
	local -ri nth=$1
	local -r file=$2
	shift 2
	signalled_at KILL pwrite64 "$nth" -P "$PWD/$file" "$@"
}

# signalled_at SIGNAL CALLS N [STRACE-OPTION]... COMMAND... wants the command to die of a signal at its Nth such call.
signalled_at() {
	local -r signal=$1 calls=$2
	local -ri nth=$3
	shift 3
	local -i status=0
	strace -f -o /dev/null -e "trace=$calls" -e "inject=$calls:signal=$signal:when=$nth" "$@" || status=$?
	((status == 128 + $(kill -l "$signal")))
}

# numbers SEED BYTES prints bytes that look random.
numbers() { head -c "$2" <(openssl enc -aes-128-ctr -K "$1$1" -iv 00 </dev/zero 2>/dev/null); }
