//go:build !amd64 || purego

package interpreter

func (k *Kernel) run(rows []uint64, dst, src []lanes, flip []uint32) {
	k.runGeneric(rows, dst, src, flip)
}
