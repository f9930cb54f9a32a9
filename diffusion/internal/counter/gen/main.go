// Command gen writes the vector kernels of package counter.
package main

import "github.com/mmcloughlin/avo/build"

const (
	planeCount  = 8
	batchLevels = 4  // log2 of the batches in one call
	wordBytes   = 64 // one word of 16 samples
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	addKernel("addAVX512", avx512)
	addKernel("addAVX2", avx2)
	constants := newDrainConstants()
	drainKernel("drainAVX512", avx512, constants)
	drainKernel("drainAVX2", avx2, constants)
	excessKernel()
	nibbleWeights := repeated("nibbleWeights", 0x0302020102010100, 0x0403030203020201)
	distanceKernel("distanceAVX512", avx512, nibbleWeights, constants.masks[4])
	distanceKernel("distanceAVX2", avx2, nibbleWeights, constants.masks[4])
	build.Generate()
}
