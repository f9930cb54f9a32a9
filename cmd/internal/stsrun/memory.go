package stsrun

import (
	"cmp"
	"fmt"

	"github.com/drtsearch/drtsearch/cmd/internal/memory"
	"github.com/drtsearch/drtsearch/sts"
)

const (
	// A need under this is not worth a check, and one over statedNeed gets a note.
	checkedNeed = 64 << 20
	statedNeed  = 256 << 20
	// pValueBytes is what one sequence's p-values take until they are printed.
	pValueBytes = 188 * 130
)

// fitMemory states a large need, uses fewer threads if that makes it fit, and otherwise refuses it.
func (r *run) fitMemory(warn func(string)) error {
	need := func() int64 {
		bytes := sts.Memory(r.Config, r.options)
		if r.PValues {
			bytes += pValueBytes * cmp.Or(int64(r.options.Sequences), r.knownBits()/r.stride)
		}
		return bytes
	}
	if need() < checkedNeed {
		return nil
	}
	free, known := memory.Free()
	for known && need() > free.Bytes && r.options.Jobs != 1 {
		r.options.Jobs = max(1, r.options.Jobs/2)
	}
	if known && need() > free.Bytes {
		fix := "lower --length, or leave FFT out of --tests"
		if sts.Memory(r.Config, r.options) < free.Bytes {
			fix = "leave out --pvalues, or lower --sequences"
		}
		return fmt.Errorf("this test needs about %s of memory, and only %s can be had (%s); %s", memory.Text(need()), memory.Text(free.Bytes), free.Cause, fix)
	}
	if need() >= statedNeed {
		warn("this test needs about " + memory.Text(need()) + " of memory")
	}
	return nil
}
