//go:build !amd64 || purego

package count

func loadWords(words []uint64, data []byte)              { loadWordsGo(words, data) }
func prefixOnes(sums []int32, words []uint64)            { prefixOnesGo(sums, words) }
func changes(words []uint64, n int) int                  { return changesGo(words, n) }
func markRuns(starts, words []uint64, shifts *[5]uint64) { markRunsGo(starts, words, shifts) }
func matrixRanks(ranks []uint32, words []uint64)         { matrixRanksGo(ranks, words) }
func tallySmall(table []uint32, words []uint64)          { tallyGo(table, words) }
func tallyLarge(table []uint8, words []uint64)           { tallyGo(table, words) }
func foldSmall(dst, src []uint32)                        { foldGo(dst, src) }
func foldLarge(dst, src []uint8)                         { foldGo(dst, src) }
func addCounts(dst, src []uint32)                        { addGo(dst, src) }
func addBytes(dst []uint32, src []uint8)                 { addGo(dst, src) }
func sumBytes(counts []uint8) int                        { return sumBytesGo(counts) }
func sumSquares(counts []uint32) uint64                  { return sumSquaresGo(counts) }
func transpose(rows *[64]plane, _ int)                   { transposeGo(rows) }
func (c *Complexity) massey(blocks int)                  { c.masseyGo(blocks) }
func (g *Gaps) batch(b *Bits, from, to int) uint64       { return g.batchGo(b, from, to) }
