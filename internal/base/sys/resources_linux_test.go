package sys

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestControlGroupsLimitMemory(t *testing.T) {
	for name, c := range map[string]struct {
		membership string
		files      map[string]string
		want       int64
	}{
		"version 2": {"0::/a/b\n", map[string]string{"a/b/memory.max": "134217728\n", "a/b/memory.stat": "anon 1000\nfile 99999\nshmem 24\n"}, 128<<20 - 1024},
		"a parent":  {"0::/a/b\n", map[string]string{"a/b/memory.max": "max\n", "a/memory.high": "5000\n"}, 5000},
		"container": {"0::/not/mounted\n", map[string]string{"memory.max": "7000\n"}, 7000},
		"version 1": {"5:cpu:/x\n4:memory:/a\n", map[string]string{"memory/a/memory.limit_in_bytes": "9000\n", "memory/a/memory.stat": "total_rss 1000\n"}, 8000},
		"hidden parent": {"4:memory:/ecs/task/container\n", map[string]string{"memory/memory.limit_in_bytes": "9223372036854771712\n",
			"memory/memory.stat": "rss 7\nhierarchical_memory_limit 6000\ntotal_rss 1000\n"}, 5000},
		"unlimited": {"4:memory:/\n", map[string]string{"memory/memory.limit_in_bytes": "9223372036854771712\n"}, math.MaxInt64},
	} {
		root := t.TempDir()
		for file, text := range c.files {
			path := filepath.Join(root, file)
			if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
				t.Fatal("cannot write ", path)
			}
		}
		if got := groupMemory(controlGroups(root, c.membership, "memory")); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

// FUSE and NFS may prefer transfers of a megabyte while they count in kilobytes.
func TestFreeSpaceCountsFragments(t *testing.T) {
	if got := availableBytes(&unix.Statfs_t{Bsize: 1 << 20, Frsize: 4096, Bavail: 10}); got != 40960 {
		t.Errorf("got %d", got)
	}
	if got := availableBytes(&unix.Statfs_t{Bsize: 512, Bavail: 10}); got != 5120 {
		t.Errorf("without a fragment size, got %d", got)
	}
}
