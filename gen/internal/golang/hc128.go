package golang

import (
	"fmt"
	"slices"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// In HC-128's code, variable k is the word k places back.

func hc128Updates(h spec.HC128) []spec.Step {
	return []spec.Step{{Value: h.Update(0, spec.Var)}, {Value: h.Update(1, spec.Var)}}
}

// taps loads the variables of e, each from the place that format makes of its number.
func (w Writer) taps(e *spec.Expr, format string) {
	back := e.Numbers(spec.KindVar)
	slices.Sort(back)
	back = slices.Compact(back)
	w.line("%s := %s", list("x%d", back), list(format, back))
}

// hc128Pass writes one pass over a table. finish uses the new word, x0, and the filter's output, h.
func (w Writer) hc128Pass(table int, update spec.Step, finish string) {
	own, other := "pq"[table:table+1], "qp"[table:table+1]
	w.line("for j := range %d {", spec.HC128Words)
	w.taps(update.Value, own+"[(j-%d)&511]")
	w.steps([]spec.Step{update})
	w.line("x12 := %s[(j-12)&511]", own)
	w.line("h := %s[x12&0xff] + %[1]s[256+x12>>16&0xff]", other)
	w.line(finish+"\n}", own)
}

func (w Writer) hc128Tables() {
	w.line("p, q := (*[%d]uint32)(state), (*[%[1]d]uint32)(state[%d:])", spec.HC128Words, spec.HC128Stride)
}

func (w Writer) hc128Setup(name string, h spec.HC128) {
	expand := spec.Step{Value: h.Expand(spec.Var, spec.Var(0))}
	w.begin(name, SetupSignature, append(hc128Updates(h), expand))
	w.line(`var w [1280]uint32
		for i := range 8 {
			w[i], w[8+i] = word(key, i%%4), word(iv, i%%4)
		}
		for i := 16; i < len(w); i++ {
			w[i] = uint32(i)`)
	w.taps(expand.Value, "w[i-%d]")
	w.line("w[i] = %s\n}", w.expr(expand.Value))
	w.line("state := make([]uint32, %d)", 2*spec.HC128Stride)
	w.hc128Tables()
	w.line("copy(p[:], w[256:])\ncopy(q[:], w[768:])")
	for table, update := range hc128Updates(h) {
		w.hc128Pass(table, update, "%s[j] = x0 ^ h")
	}
	w.line("return state\n}")
}

func (w Writer) hc128XOR(name string, h spec.HC128) {
	w.begin(name, XORSignature, hc128Updates(h))
	w.hc128Tables()
	w.line("for ; len(src) > 0; dst, src = dst[%d:], src[%[1]d:] {", h.Chunk())
	w.line("out, in := dst[:%d], src[:%[1]d]", h.Chunk())
	for table, update := range hc128Updates(h) {
		w.hc128Pass(table, update, fmt.Sprintf("%%s[j] = x0\nputWord(out, %d+j, word(in, %[1]d+j)^x0^h)", table*spec.HC128Words))
	}
	w.line("}\n}")
}
