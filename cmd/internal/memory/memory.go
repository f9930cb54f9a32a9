// Package memory finds how much more memory this process may take. Go cannot
// recover from running out, so large needs are compared with this first.
package memory

import (
	"cmp"
	"fmt"
	"slices"
)

// Limit is an amount of memory, and what sets it.
type Limit struct {
	Bytes int64
	Cause string
}

// Free returns the tightest limit that the system tells of, if it tells of any.
func Free() (limit Limit, known bool) {
	all := limits()
	if len(all) == 0 {
		return Limit{}, false
	}
	return slices.MinFunc(all, func(a, b Limit) int { return cmp.Compare(a.Bytes, b.Bytes) }), true
}

// Text writes an amount in MB or GB.
func Text(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%d MB", max(bytes, 0)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
