package drt_test

import (
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/drtsearch/drtsearch/drt"
)

var widths = []drt.Width{8, 16, 32, 64}

// shiftXOR is the definition, in the machine's own word types.
func shiftXOR(w drt.Width, a, b int, x uint64) uint64 {
	switch w {
	case 8:
		return uint64(uint8(x)<<a ^ uint8(x)>>b)
	case 16:
		return uint64(uint16(x)<<a ^ uint16(x)>>b)
	case 32:
		return uint64(uint32(x)<<a ^ uint32(x)>>b)
	}
	return x<<a ^ x>>b
}

// rank is the rank over GF(2) of the operator's matrix, by elimination.
func rank(w drt.Width, a, b int) int {
	var basis [65]uint64 // by position of the leading bit
	found := 0
	for i := range int(w) {
		v := shiftXOR(w, a, b, 1<<i)
		for v != 0 && basis[bits.Len64(v)] != 0 {
			v ^= basis[bits.Len64(v)]
		}
		if v != 0 {
			basis[bits.Len64(v)] = v
			found++
		}
	}
	return found
}

func anyOp() *rapid.Generator[drt.Op] {
	return rapid.Custom(func(t *rapid.T) drt.Op {
		return rapid.SampledFrom(drt.All(rapid.SampledFrom(widths).Draw(t, "width"))).Draw(t, "op")
	})
}

func TestDivisibilityRuleEqualsFullRank(t *testing.T) {
	for _, w := range widths {
		all, bijections := drt.All(w), 0
		for a := 1; a <= int(w); a++ {
			for b := 1; b <= int(w); b++ {
				want := rank(w, a, b) == int(w)
				op, err := drt.New(w, a, b)
				if drt.Bijective(w, a, b) != want || (err == nil) != want || slices.Contains(all, op) != want {
					t.Errorf("%d:%d on %d bits: full rank is %v, New gives %v", a, b, w, want, err)
				}
				if want {
					bijections++
				}
			}
		}
		if len(all) != bijections {
			t.Errorf("All(%d) lists %d operators, want %d", w, len(all), bijections)
		}
	}
}

func TestExhaustively(t *testing.T) {
	for _, w := range []drt.Width{8, 16} {
		for a := 1; a < int(w); a++ {
			for b := 1; b < int(w); b++ {
				op, err := drt.New(w, a, b)
				hit := make([]bool, 1<<w)
				for x := range uint64(1) << w {
					y := shiftXOR(w, a, b, x)
					hit[y] = true
					if err == nil && (op.Apply(x) != y || op.Invert(y) != x) {
						t.Fatalf("%v on %d bits is wrong at %#x", op, w, x)
					}
				}
				if onto := !slices.Contains(hit, false); onto != (err == nil) {
					t.Errorf("%d:%d on %d bits: onto is %v, New gives %v", a, b, w, onto, err)
				}
			}
		}
	}
}

// Both maps are linear, so the unit vectors settle every word.
func TestInvertOnUnitVectors(t *testing.T) {
	for _, w := range widths {
		for _, op := range drt.All(w) {
			for i := range int(w) {
				if got := op.Invert(shiftXOR(w, op.Left(), op.Right(), 1<<i)); got != 1<<i {
					t.Errorf("%v on %d bits takes bit %d back to %#x", op, w, i, got)
				}
			}
		}
	}
}

func TestApplyAndInvertIgnoreHighBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		op, x := anyOp().Draw(t, "op"), rapid.Uint64().Draw(t, "x")
		word := x << (64 - op.Width()) >> (64 - op.Width())
		if got, want := op.Apply(x), shiftXOR(op.Width(), op.Left(), op.Right(), x); got != want {
			t.Errorf("Apply = %#x, want %#x", got, want)
		}
		if got := op.Apply(op.Invert(x)); got != word {
			t.Errorf("Apply(Invert(x)) = %#x, want %#x", got, word)
		}
	})
}

func TestRotationTurnsLeft(t *testing.T) {
	const x = 0x9e3779b9
	for by := 1; by < 32; by++ {
		op, err := drt.Rotation(32, by)
		if err != nil || !op.IsRotation() || op.Apply(x) != uint64(bits.RotateLeft32(x, by)) {
			t.Errorf("Rotation(32, %d) = %v, %v", by, op, err)
		}
	}
}

func TestFamilies(t *testing.T) {
	if all, rot, pairs := len(drt.All(32)), len(drt.Rotations(32)), len(drt.PaperPairs(32)); all != 57 || rot != 31 || pairs != 25 {
		t.Errorf("%d operators, %d rotations and %d pairs; want 57, 31 and 25", all, rot, pairs)
	}
	if got := drt.FormatList(drt.PaperPairs(8)); got != "1:3,2:2,3:1" {
		t.Errorf("PaperPairs(8) = %s", got)
	}
	if got := drt.All(12); got != nil {
		t.Errorf("All(12) = %v", got)
	}
}

func TestNewSaysWhatIsValid(t *testing.T) {
	for _, c := range []struct {
		w           drt.Width
		left, right int
		want        string
	}{
		{32, 3, 4, "sum must divide 32"},
		{32, 0, 4, "at least 1"},
		{32, 4, -4, "at least 1"},
		{32, 260, 4, "sum must divide 32"},
		{24, 4, 4, "8, 16, 32 or 64"},
	} {
		if _, err := drt.New(c.w, c.left, c.right); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("New(%d, %d, %d) = %v, want %q", c.w, c.left, c.right, err, c.want)
		}
	}
}
