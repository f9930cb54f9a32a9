package memory

import "golang.org/x/sys/unix"

func limits() []Limit {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{{int64(total), "the machine's memory"}}
}
