package search

import (
	"encoding/json"
	"fmt"
	"runtime"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/memo"
)

// Options never change a result.
type Options struct {
	// Jobs is the number of threads; 0 means one a processor.
	Jobs int
	// Progress, if set, hears what is being done and which fraction is finished. Calls do not overlap.
	Progress func(activity string, fraction float64)
	// Note, if set, hears of anything that was asked for and could not be done, but does not affect the result.
	Note func(text string)
	// Store, if set, keeps finished work, so that the same run can go on from it.
	Store Store
}

func (o Options) jobs() int {
	if o.Jobs > 0 {
		return o.Jobs
	}
	return runtime.GOMAXPROCS(0)
}

// Store keeps the finished units of one run. It returns the value stored under
// key, or else computes and stores it. It stores nothing if compute fails, and must be safe for concurrent use.
type Store func(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error)

// Share selects the units, numbered from 0, that one machine of several computes.
type Share func(unit int) bool

// sharedUnit is a unit's number within its group.
type sharedUnit struct{ group, number int }

// pick numbers the units of all groups in a row, and returns those of the share.
func (s Share) pick(groups int, units func(group int) int) (mine []sharedUnit) {
	next := 0
	for group := range groups {
		for number := range units(group) {
			if s(next) {
				mine = append(mine, sharedUnit{group, number})
			}
			next++
		}
	}
	return mine
}

// keyScope starts every key of a run in its Store.
func keyScope(cipher *ciphers.Cipher, seed uint64) string {
	name := cipher.Name
	if source := design.Source(cipher); source != "" {
		name += "@" + memo.Digest([]string{source})
	}
	return fmt.Sprintf("%s/seed=%d", name, seed)
}
