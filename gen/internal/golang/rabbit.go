package golang

import (
	"github.com/drtsearch/drtsearch/gen/spec"
)

func (w Writer) rabbit(setup, xor string, r spec.Rabbit) {
	state := make([]int, spec.RabbitWords)
	for i := range state {
		state[i] = i
	}
	variables, stored := list("x%d", state), list("s[%d]", state)
	// The kernel also runs the iterations of setup, whose output is thrown away.
	iterate := func() {
		w.line("%s = %s", stored, variables)
		w.line("%s(discard[:], discard[:], s[:], 0, shifts)", xor)
		w.line("%s = %s", variables, stored)
	}

	w.begin(setup, SetupSignature, r.LoadKey())
	w.line("s := new([%d]uint32)", spec.RabbitWords)
	w.line("var discard [%d]byte", spec.RabbitSetupIterations*r.Chunk())
	w.declare(0, r.LoadKey())
	w.line("x0, x1, x2, x3 = word(key, 0), word(key, 1), word(key, 2), word(key, 3)")
	w.steps(r.LoadKey())
	iterate()
	w.steps(r.FinishKey())
	w.line("if len(iv) > 0 {")
	w.line("x%d, x%d := word(iv, 0), word(iv, 1)", spec.RabbitIV, spec.RabbitIV+1)
	w.steps(r.LoadIV())
	iterate()
	w.line("}\n%s = %s\nreturn s[:]\n}", stored, variables)

	w.begin(xor, XORSignature, r.Next())
	w.line("s := (*[%d]uint32)(state)\n%s := %s", spec.RabbitWords, variables, stored)
	w.line("for ; len(src) > 0; dst, src = dst[%d:], src[%[1]d:] {", r.Chunk())
	w.declare(spec.RabbitWords, r.Next())
	w.steps(r.Next())
	w.line("out, in := dst[:%d], src[:%[1]d]", r.Chunk())
	for i := range 4 {
		w.line("putWord(out, %d, word(in, %[1]d)^%s)", i, w.expr(r.Output(i)))
	}
	w.line("}\n%s = %s\n}", stored, variables)
}
