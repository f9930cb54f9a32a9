package interpreter

import (
	"unsafe"

	"github.com/drtsearch/drtsearch/ciphers/internal/interpreter/instruction"
)

// runGeneric runs the kernel on as many batches as fill a row.
func (k *Kernel) runGeneric(rows []uint64, dst, src []lanes, flip []uint32) {
	if k.width < 64 {
		narrow := unsafe.Slice((*uint32)(unsafe.Pointer(&rows[0])), 2*len(rows))
		execute(k, narrow, instruction.RowBytes/4, func(row []uint32, word int) {
			for batch := range len(row) / laneCount {
				to := (*lanes)(row[batch*laneCount:])
				for lane, x := range &src[batch*k.inputs+word] {
					to[lane] = x ^ flip[word]
				}
			}
		}, func(row []uint32, word int) {
			for batch := range len(row) / laneCount {
				dst[batch*k.outputs+word] = lanes(row[batch*laneCount:])
			}
		})
		return
	}
	execute(k, rows, instruction.RowBytes/8, func(row []uint64, word int) {
		for i := range row {
			halves := src[2*(i/laneCount*k.inputs+word):]
			row[i] = uint64(halves[1][i%laneCount]^flip[2*word+1])<<32 | uint64(halves[0][i%laneCount]^flip[2*word])
		}
	}, func(row []uint64, word int) {
		for i, x := range row {
			halves := dst[2*(i/laneCount*k.outputs+word):]
			halves[0][i%laneCount], halves[1][i%laneCount] = uint32(x), uint32(x>>32)
		}
	})
}

var joinOps = [...]instruction.Op{instruction.ByAdd: instruction.Add, instruction.ByXor: instruction.Xor}

// execute runs the instructions on rows of n words.
func execute[W uint32 | uint64](k *Kernel, rows []W, n int, load, store func(row []W, word int)) {
	row := func(offset uint32) []W { return rows[int(offset/instruction.RowBytes)*n:][:n] }
	spare := rows[k.rows*n:][:n]
	for _, in := range k.instructions {
		switch {
		case in.Op == instruction.Load:
			load(row(in.Dst), int(in.A))
		case in.Op == instruction.Store:
			store(row(in.A), int(in.Dst))
		case in.Op == instruction.Fill:
			dst := row(in.Dst)
			for i := range dst {
				dst[i] = W(k.table[in.Entry].Left)
			}
		case in.Op < instruction.Shift:
			combine(in.Op, row(in.Dst), row(in.A), row(in.B))
		default:
			before, after := in.Op.Joins()
			v := row(in.A)
			if before != instruction.None {
				combine(joinOps[before], spare, v, row(in.B))
				v = spare
			}
			if after == instruction.None {
				shift(row(in.Dst), v, k.table[in.Entry])
			} else {
				shift(spare, v, k.table[in.Entry])
				combine(joinOps[after], row(in.Dst), spare, row(in.C))
			}
		}
	}
}

func shift[W uint32 | uint64](dst, a []W, by instruction.Entry) {
	// Masks, in place of a test for a long shift in the loop.
	keepLeft, keepRight, top := ^W(0)<<by.Left, ^W(0)>>by.Right, uint64(8*unsafe.Sizeof(a[0])-1)
	for i, x := range a[:len(dst)] {
		dst[i] = x<<(by.Left&top)&keepLeft ^ x>>(by.Right&top)&keepRight
	}
}

func combine[W uint32 | uint64](op instruction.Op, dst, a, b []W) {
	a, b = a[:len(dst)], b[:len(dst)]
	switch op {
	case instruction.Add:
		for i := range dst {
			dst[i] = a[i] + b[i]
		}
	case instruction.Xor:
		for i := range dst {
			dst[i] = a[i] ^ b[i]
		}
	case instruction.Sub:
		for i := range dst {
			dst[i] = a[i] - b[i]
		}
	case instruction.And:
		for i := range dst {
			dst[i] = a[i] & b[i]
		}
	case instruction.Or:
		for i := range dst {
			dst[i] = a[i] | b[i]
		}
	case instruction.AndNot:
		for i := range dst {
			dst[i] = a[i] &^ b[i]
		}
	case instruction.Mul:
		for i := range dst {
			dst[i] = a[i] * b[i]
		}
	}
}
