package sys

import (
	"io"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func readText(name string) string {
	f, err := Open(name, os.O_RDONLY, 0)
	if err != nil {
		return ""
	}
	defer f.Close()
	text, _ := io.ReadAll(f) // a partial figure is treated as a missing one
	return string(text)
}

// figure returns the number after a label in text, or missing.
func figure(text, label string, missing int64) int64 {
	_, rest, found := strings.Cut("\n"+text, "\n"+label)
	words := strings.Fields(rest[:min(len(rest), 64)])
	if !found || len(words) == 0 {
		return missing
	}
	n, err := strconv.ParseInt(words[0], 10, 64)
	if err != nil {
		return missing
	}
	return n
}

// controlGroups lists the directories of this process's control groups, and
// their ancestors, in version 2 and in version 1 of a controller.
func controlGroups(root, membership, controller string) (dirs []string) {
	for line := range strings.Lines(membership) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 || parts[1] != "" && !strings.Contains(","+parts[1]+",", ","+controller+",") {
			continue
		}
		for group := path.Join("/", parts[2]); ; group = path.Dir(group) {
			dirs = append(dirs, path.Join(root, parts[1], group))
			if group == "/" {
				break
			}
		}
	}
	return dirs
}

func ownGroups(controller string) []string {
	return controlGroups("/sys/fs/cgroup", readText("/proc/self/cgroup"), controller)
}

// noLimit is below what version 1 shows for a group without a limit, and above any real memory.
const noLimit = 1 << 60

// groupMemory returns the least room under the groups' limits. The page cache counts as room.
func groupMemory(dirs []string) int64 {
	room := int64(math.MaxInt64)
	for _, dir := range dirs {
		limitIn := func(name string) int64 { return figure(readText(path.Join(dir, name)), "", math.MaxInt64) }
		most := min(limitIn("memory.max"), limitIn("memory.high"), limitIn("memory.limit_in_bytes"))
		if most == math.MaxInt64 {
			continue
		}
		stat := readText(path.Join(dir, "memory.stat"))
		// In version 1, this is the only trace of a limit on an ancestor that a container cannot see.
		most = min(most, figure(stat, "hierarchical_memory_limit ", math.MaxInt64))
		if most < noLimit {
			used := figure(stat, "anon ", 0) + figure(stat, "total_rss ", 0) + figure(stat, "shmem ", 0)
			room = min(room, most-used)
		}
	}
	return room
}

// PhysicalMemory returns the machine's memory in bytes.
func PhysicalMemory() int64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info) // fails only on a bad pointer
	return int64(info.Totalram) * int64(info.Unit)
}

// AvailableMemory returns the bytes that this process may still take, under
// the machine's, its control groups' and its own limits.
func AvailableMemory() int64 {
	room := figure(readText("/proc/meminfo"), "MemAvailable:", PhysicalMemory()>>11) << 10
	for label, resource := range map[string]int{"VmSize:": unix.RLIMIT_AS, "VmData:": unix.RLIMIT_DATA} {
		if most := limit(resource); most < math.MaxInt64 {
			room = min(room, most-figure(readText("/proc/self/status"), label, 0)<<10)
		}
	}
	return max(0, min(room, groupMemory(ownGroups("memory"))))
}

// PeakMemory returns the most bytes that the process has had resident.
func PeakMemory() int64 { return figure(readText("/proc/self/status"), "VmHWM:", 0) << 10 }

// Processors returns how many threads can run at once, under the control groups' quotas.
func Processors() int {
	n := int64(runtime.NumCPU())
	for _, dir := range ownGroups("cpu") {
		quota, period, _ := strings.Cut(readText(path.Join(dir, "cpu.max")), " ")
		if quota == "" {
			quota = readText(path.Join(dir, "cpu.cfs_quota_us"))
			period = readText(path.Join(dir, "cpu.cfs_period_us"))
		}
		if q, p := figure(quota, "", 0), figure(period, "", 0); q > 0 && p > 0 {
			n = min(n, (q+p-1)/p)
		}
	}
	return int(n)
}

// EnergyMeter returns a function that gives the joules that the processor
// packages have used since, and false where RAPL is not readable.
func EnergyMeter() func() (float64, bool) {
	read := func(socket int, name string) int64 {
		return figure(readText("/sys/class/powercap/intel-rapl:"+strconv.Itoa(socket)+"/"+name), "", -1)
	}
	var starts []int64
	for start := read(0, "energy_uj"); start >= 0; start = read(len(starts), "energy_uj") {
		starts = append(starts, start)
	}
	return func() (joules float64, ok bool) {
		for socket, start := range starts {
			used := read(socket, "energy_uj") - start
			if used < 0 {
				used += read(socket, "max_energy_range_uj")
			}
			joules += float64(used) / 1e6
		}
		return joules, len(starts) > 0
	}
}
