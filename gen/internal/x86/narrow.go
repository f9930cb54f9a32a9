package x86

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/internal/dataflow"
	"github.com/drtsearch/drtsearch/gen/spec"
)

// narrow emits e on 128-bit registers that avo allocates, for the hand-scheduled
// kernels. Variable i is in registers[i].
func (k *kernel) narrow(e *spec.Expr, registers map[int]reg.Register) reg.Register {
	vars, where := dataflow.Variables{}, map[*value]reg.Register{}
	for i, r := range registers {
		vars[i] = &value{}
		where[vars[i]] = r
	}
	result := dataflow.Lower(k, e, vars)
	for _, v := range k.Take() {
		sources := make([]operand.Op, len(v.Args))
		for i, arg := range v.Args {
			if sources[i] = where[arg]; arg.Memory != nil {
				sources[i] = k.memory(*arg.Memory)
			}
		}
		where[v] = k.XMM()
		k.emit(v, sources, false, where[v])
	}
	return where[result]
}

func (k *kernel) load128(from operand.Op) reg.Register {
	r := k.XMM()
	k.VMOVDQU(from, r)
	return r
}

// pick returns two words of a and then two of b.
func (k *kernel) pick(selector int, a, b operand.Op) reg.Register {
	r := k.XMM()
	k.VSHUFPS(operand.U8(selector), b, a, r)
	return r
}
