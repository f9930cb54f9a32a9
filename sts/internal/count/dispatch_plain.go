//go:build !amd64 || purego

package count

// Only amd64 has kernels for these. NEON cannot scatter, and the others play no part in a search's score.

func tallySmall(table []uint32, words []uint64)    { tallyGo(table, words) }
func tallyLarge(table []uint8, words []uint64)     { tallyGo(table, words) }
func foldLarge(dst, src []uint8)                   { foldGo(dst, src) }
func addBytes(dst []uint32, src []uint8)           { addGo(dst, src) }
func sumBytes(counts []uint8) int                  { return sumBytesGo(counts) }
func transpose(rows *[64]plane, _ int)             { transposeGo(rows) }
func (c *Complexity) massey(blocks int)            { c.masseyGo(blocks) }
func (g *Gaps) batch(b *Bits, from, to int) uint64 { return g.batchGo(b, from, to) }
