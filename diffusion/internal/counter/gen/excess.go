package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// excessKernel serves AVX-512 too, as it waits on memory. It takes eight counts a turn, and leaves four sums and four maxima.
func excessKernel() {
	build.TEXT("excessesAVX2", build.NOSPLIT, "func(results *[8]uint64, counts *uint64, turns int, samples uint64)")
	build.Pragma("noescape")
	results := build.Load(build.Param("results"), build.GP64())
	counts := build.Load(build.Param("counts"), build.GP64())
	turns := build.Load(build.Param("turns"), build.GP64())
	samples := build.YMM()
	build.VMOVQ(build.Load(build.Param("samples"), build.GP64()), samples.AsX())
	build.VPBROADCASTQ(samples.AsX(), samples)
	var sums, maxima [2]reg.VecVirtual
	for i := range sums {
		sums[i], maxima[i] = build.YMM(), build.YMM()
		build.VPXOR(sums[i], sums[i], sums[i])
		build.VPXOR(maxima[i], maxima[i], maxima[i])
	}

	build.Label("turn")
	for i := range sums {
		x := build.YMM()
		build.VMOVDQU(operand.Mem{Base: counts, Disp: 32 * i}, x)
		build.VPADDD(x, x, x)
		build.VPSUBD(samples, x, x)
		build.VPABSD(x, x)
		build.VPMAXUD(x, maxima[i], maxima[i])
		build.VPMULUDQ(x, x, x)
		build.VPADDQ(x, sums[i], sums[i])
	}
	build.ADDQ(operand.U8(64), counts)
	build.DECQ(turns)
	build.JNZ(operand.LabelRef("turn"))

	build.VPADDQ(sums[1], sums[0], sums[0])
	build.VPMAXUD(maxima[1], maxima[0], maxima[0])
	build.VMOVDQU(sums[0], operand.Mem{Base: results})
	build.VMOVDQU(maxima[0], operand.Mem{Base: results, Disp: 32})
	build.VZEROUPPER()
	build.RET()
}
