package golang

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/numeric"
)

// RowBytes is what one word of all the states of a batch fills.
const RowBytes = 64

// BatchSignature is that of a kernel on words of their own size. Its slices hold whole batches, each word after word.
func BatchSignature(width drt.Width) string {
	return fmt.Sprintf("(dst, src []uint%d, rounds int)", width)
}

// Batch writes the kernel that runs p on batches of so many lanes.
func (w Writer) Batch(name string, p spec.Program, lanes int) {
	w.begin(name, BatchSignature(p.Bits()), nil)
	w.line("for ; len(src) > 0; dst, src = dst[%d:], src[%d:] {", lanes*len(p.Outputs), lanes*p.Inputs)
	w.line("out, in := (*[%d]uint%d)(dst), (*[%d]uint%[2]d)(src)", lanes*len(p.Outputs), p.Bits(), lanes*p.Inputs)
	w.line("for lane := range %d {", lanes)
	for i := range p.Inputs {
		w.line("x%d := in[%d+lane]", i, lanes*i)
	}
	w.run(p)
	for i, x := range p.Outputs {
		w.line("out[%d+lane] = x%d", lanes*i, x)
	}
	w.useUnread(p)
	w.line("}\n}\n}")
}

// useUnread is needed because Go refuses a variable that is never read, as a key schedule's last word may be.
func (w Writer) useUnread(p spec.Program) {
	variables, read := numeric.UpTo(p.Inputs), slices.Clone(p.Outputs)
	for _, s := range p.Steps() {
		variables, read = append(variables, s.Target), append(read, s.Value.Numbers(spec.KindVar)...)
	}
	slices.Sort(variables)
	for _, x := range slices.Compact(variables) {
		if !slices.Contains(read, x) {
			w.line("_ = x%d", x)
		}
	}
}
