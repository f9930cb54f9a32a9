package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"
	"syscall"
)

// arenaSlack allows for the Go runtime, which takes address space 64 MB at a time.
const arenaSlack = 128 << 20

func limits() []Limit {
	root := os.DirFS("/")
	found := systemLimits(root)
	for _, r := range []struct {
		resource    int
		used, cause string
	}{{syscall.RLIMIT_AS, "VmSize", "ulimit -v"}, {syscall.RLIMIT_DATA, "VmData", "ulimit -d"}} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(r.resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			found = append(found, Limit{int64(limit.Cur) - field(root, "proc/self/status", r.used) - arenaSlack, r.cause})
		}
	}
	return found
}

// systemLimits reads the machine's free memory, and the limits of the process's control group and those above it.
func systemLimits(root fs.FS) (found []Limit) {
	if free := field(root, "proc/meminfo", "MemAvailable"); free > 0 {
		found = append(found, Limit{free + field(root, "proc/meminfo", "SwapFree"), "the machine's free memory"})
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for _, line := range regexp.MustCompile(`(?m)^\d+:(|memory):(/.*)$`).FindAllStringSubmatch(string(groups), -1) {
		// Version 2 names no controller.
		name := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[line[1]]
		for group, last := path.Clean(line[2]), ""; group != last; group, last = path.Dir(group), group {
			text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", line[1], group, name))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				found = append(found, Limit{limit - field(root, "proc/self/status", "VmRSS"), "the limit of this job or container"})
			}
		}
	}
	return found
}

// field returns in bytes a line such as "VmSize: 12 kB", or 0 if there is none.
func field(root fs.FS, file, name string) (bytes int64) {
	text, _ := fs.ReadFile(root, file)
	if match := regexp.MustCompile(`(?m)^` + name + `:\s*(\d+) kB`).FindSubmatch(text); match != nil {
		bytes, _ = strconv.ParseInt(string(match[1]), 10, 64)
	}
	return bytes << 10
}
