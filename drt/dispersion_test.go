package drt_test

import (
	"testing"

	"github.com/drtsearch/drtsearch/drt"
)

// With s = a + b, the s input bits at the two ends are shifted out of one
// term, and the rest reach two output bits. The inverse XORs along chains of
// n/s bits, so it spreads a bit to 1, 2, … n/s bits equally often.
func TestDispersionHasItsClosedForm(t *testing.T) {
	for _, w := range widths {
		for _, op := range drt.All(w) {
			n, s := int(w), op.Left()+op.Right()
			want := drt.Dispersion{MinSpread: 1, MeanSpread: 2 - float64(s)/float64(n), MaxSpread: 2, UnspreadBits: s, CopiedBits: s, KeptNeighbours: s - 2}
			if s == n {
				want.MaxSpread, want.KeptNeighbours = 1, n
			}
			if got := op.Dispersion(); got != want {
				t.Errorf("%v on %d bits: %+v, want %+v", op, w, got, want)
			}
			want.MeanSpread, want.MaxSpread = float64(n/s+1)/2, n/s
			if got := op.InverseDispersion(); got != want {
				t.Errorf("inverse of %v on %d bits: %+v, want %+v", op, w, got, want)
			}
		}
	}
}

func TestKeptNeighboursByTryingEveryByte(t *testing.T) {
	relation := func(word uint64, i int) uint64 { return (word>>i ^ word>>((i+1)%8)) & 1 }
	for _, op := range drt.All(8) {
		kept := 0
		for pair := range 8 * 8 {
			same := true
			for x := range uint64(256) {
				same = same && relation(x, pair/8) == relation(shiftXOR(8, op.Left(), op.Right(), x), pair%8)
			}
			if same {
				kept++
			}
		}
		if got := op.Dispersion().KeptNeighbours; got != kept {
			t.Errorf("%v keeps %d neighbours, want %d", op, got, kept)
		}
	}
}
