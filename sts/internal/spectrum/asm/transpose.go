package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowBytes separates two rows of a tile: split writes vectors in pairs.
const rowBytes = 2 * vectorBytes

func transpose(set isa) {
	dst, src, stride, places := argument("dst"), argument("src"), argument("stride"), argument("places")
	build.IMUL3Q(operand.U32(vectorBytes), stride, stride)
	repeat(func() {
		tiles := build.GP64()
		build.MOVQ(operand.U32(2), tiles)
		build.Label("tile")
		for column := 0; column < lanes; column += set.bytes / 8 {
			targets := make([]operand.Mem, set.bytes/8)
			for i := range targets {
				offset := build.GP64()
				build.MOVL(at(places, 4*(column+i)), offset.As32())
				build.SHLQ(operand.U8(7), offset)
				targets[i] = operand.Mem{Base: dst, Index: offset, Scale: 1}
			}
			for plane := 0; plane < vectorBytes; plane += planeBytes {
				from := at(src, plane+4*column)
				if set == avx512 {
					eightColumns(from, targets, plane)
				} else {
					fourColumns(from, targets, plane)
					fourColumns(from.Offset(8*rowBytes), targets, plane+32)
				}
			}
			// The next tile lies far off, where no hardware prefetcher looks.
			for row := column; row < column+len(targets); row++ {
				next := operand.Mem{Base: src, Index: stride, Scale: 1, Disp: row * rowBytes}
				build.PREFETCHT0(next)
				build.PREFETCHT0(next.Offset(planeBytes))
			}
		}
		advance(src, vectorBytes)
		advance(places, 4*lanes)
		build.DECQ(tiles)
		build.JNZ(operand.LabelRef("tile"))
		build.LEAQ(operand.Mem{Base: src, Index: stride, Scale: 1, Disp: -rowBytes}, src)
	})
	finish()
}

// eightColumns transposes 16 rows of 8 numbers. The loads do the first of the
// four rounds of shuffles.
func eightColumns(from operand.Mem, targets []operand.Mem, offset int) {
	var low, high [4]reg.Register
	for row := range 4 {
		var pair [2]reg.VecVirtual
		for i := range pair {
			pair[i] = build.ZMM()
			build.VBROADCASTF32X8(from.Offset((row+8*i)*rowBytes), pair[i])
			build.VINSERTF32X8(operand.U8(1), from.Offset((row+8*i+4)*rowBytes), pair[i], pair[i])
		}
		low[row], high[row] = build.ZMM(), build.ZMM()
		build.VSHUFF32X4(operand.U8(0x88), pair[1], pair[0], low[row])
		build.VSHUFF32X4(operand.U8(0xdd), pair[1], pair[0], high[row])
	}
	storeTransposed(low, build.ZMM, targets[:4], offset)
	storeTransposed(high, build.ZMM, targets[4:], offset)
}

// fourColumns transposes 8 rows of 4 numbers.
func fourColumns(from operand.Mem, targets []operand.Mem, offset int) {
	var rows [4]reg.Register
	for row := range rows {
		rows[row] = build.YMM()
		build.VBROADCASTF128(from.Offset(row*rowBytes), rows[row])
		build.VINSERTF128(operand.U8(1), from.Offset((row+4)*rowBytes), rows[row], rows[row])
	}
	storeTransposed(rows, build.YMM, targets, offset)
}

// storeTransposed transposes the 4×4 matrix in each 128-bit lane.
func storeTransposed(rows [4]reg.Register, register func() reg.VecVirtual, targets []operand.Mem, offset int) {
	for i, interleave := range []instruction{build.VUNPCKLPS, build.VUNPCKHPS} {
		upper, lower := register(), register()
		interleave(rows[1], rows[0], upper)
		interleave(rows[3], rows[2], lower)
		for j, join := range []instruction{build.VUNPCKLPD, build.VUNPCKHPD} {
			column := register()
			join(lower, upper, column)
			build.VMOVUPS(column, targets[2*i+j].Offset(offset))
		}
	}
}
