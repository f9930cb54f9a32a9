package golang

import "github.com/drtsearch/drtsearch/gen/spec"

func (w Writer) counterSetup(name string, m spec.CounterMode) {
	w.begin(name, SetupSignature, nil)
	w.line(`constants := []byte("expand 32-byte k")
		if len(key) == 16 {
			constants = []byte("expand 16-byte k")
		}
		state := make([]uint32, 16)
		for i, at := range [...]int{%s} {
			state[at] = word(constants, i)
		}
		for i, at := range [...]int{%s} {
			state[at] = word(key, i%%(len(key)/4))
		}
		state[%d], state[%d] = word(iv, 0), word(iv, 1)
		return state
	}`, list("%d", m.Constants[:]), list("%d", m.Key[:]), m.Nonce, m.Nonce+1)
}

func (w Writer) counterXOR(name string, m spec.CounterMode) {
	p := m.Program()
	w.begin(name, XORSignature, p.Steps())
	w.line("s := (*[16]uint32)(state)")
	w.line("for ; len(src) > 0; dst, src = dst[%d:], src[%[1]d:] {", spec.BlockSize)
	w.line("%s := %s", list("x%d", p.Outputs), list("s[%d]", p.Outputs))
	w.run(p)
	w.line("out, in := dst[:%d], src[:%[1]d]", spec.BlockSize)
	for i := range p.Outputs {
		w.line("putWord(out, %d, word(in, %[1]d)^(x%[1]d+s[%[1]d]))", i)
	}
	w.line("if s[%d]++; s[%[1]d] == 0 {\ns[%d]++\n}\n}\n}", m.Counter, m.Counter+1)
}
