//go:build (!amd64 && !arm64) || purego

package count

func loadWords(words []uint64, data []byte)              { loadWordsGo(words, data) }
func prefixOnes(sums []int32, words []uint64)            { prefixOnesGo(sums, words) }
func changes(words []uint64, n int) int                  { return changesGo(words, n) }
func markRuns(starts, words []uint64, shifts *[5]uint64) { markRunsGo(starts, words, shifts) }
func matrixRanks(ranks []uint32, words []uint64)         { matrixRanksGo(ranks, words) }
func foldSmall(dst, src []uint32)                        { foldGo(dst, src) }
func addCounts(dst, src []uint32)                        { addGo(dst, src) }
func sumSquares(counts []uint32) uint64                  { return sumSquaresGo(counts) }
