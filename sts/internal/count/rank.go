package count

// MatrixBits is the size of a 32 × 32 matrix.
const MatrixBits = 32 * 32

// Ranks sorts the whole 32 × 32 matrices of b into ranks 32, 31 and lower.
func (b *Bits) Ranks() (classes [3]int) {
	var ranks [64]uint32
	for done, total := 0, b.n/MatrixBits; done < total; done += len(ranks) {
		batch := ranks[:min(len(ranks), total-done)]
		matrixRanks(batch, b.words[done*MatrixBits/64:])
		for _, rank := range batch {
			classes[min(32-rank, 2)]++
		}
	}
	return classes
}

func matrixRanksGo(ranks []uint32, words []uint64) {
	for m := range ranks {
		var rows [32]uint32
		for i, w := range words[16*m : 16*m+16] {
			rows[2*i], rows[2*i+1] = uint32(w), uint32(w>>32)
		}
		ranks[m] = 0
		for i := range rows {
			pivot := rows[i]
			ranks[m] += min(pivot, 1)
			for j := i + 1; j < len(rows); j++ {
				// Adding the pivot lowers a row just when the row has the pivot's top bit.
				rows[j] = min(rows[j], rows[j]^pivot)
			}
		}
	}
}
