package vector

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/drtsearch/drtsearch/gen/spec"
)

// narrow emits e on 128-bit registers that avo allocates, for the hand-scheduled
// kernels. Variable i is in registers[i].
func (k *kernel) narrow(e *spec.Expr, registers map[int]reg.Register) reg.Register {
	vars, where := variables{}, map[*value]reg.Register{}
	for i, r := range registers {
		vars[i] = &value{}
		where[vars[i]] = r
	}
	result := k.lower(e, vars)
	for _, v := range k.take() {
		sources := make([]operand.Op, len(v.args))
		for i, arg := range v.args {
			if sources[i] = where[arg]; arg.mem != nil {
				sources[i] = *arg.mem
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
