package memory

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestControlGroupsOfBothVersions(t *testing.T) {
	root := fstest.MapFS{}
	for name, text := range map[string]string{
		"proc/meminfo":     "MemTotal: 900 kB\nMemAvailable:   30 kB\nSwapFree: 2 kB\n",
		"proc/self/status": "VmRSS:\t1 kB\n",
		"proc/self/cgroup": "5:cpu:/other\n4:memory:/old\n0::/job/step\n",
		"sys/fs/cgroup/memory/old/memory.limit_in_bytes": "9216\n",
		"sys/fs/cgroup/job/step/memory.max":              "max\n",
		"sys/fs/cgroup/job/memory.max":                   "5120\n",
	} {
		root[name] = &fstest.MapFile{Data: []byte(text)}
	}
	var got []int64
	for _, limit := range systemLimits(root) {
		got = append(got, limit.Bytes>>10)
	}
	if !slices.Equal(got, []int64{32, 8, 4}) {
		t.Errorf("got %v kB", got)
	}
}
