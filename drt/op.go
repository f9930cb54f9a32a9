// Package drt is the disperse rotation operator (x << a) ^ (x >> b) on words of
// 8, 16, 32 or 64 bits. With a + b equal to the width it is the left rotation
// by a, so one type covers both.
package drt

import (
	"fmt"
	"slices"
)

// Width is a word size in bits: 8, 16, 32 or 64.
type Width uint8

// Validate returns an error unless w is a supported width.
func (w Width) Validate() error {
	if w != 8 && w != 16 && w != 32 && w != 64 {
		return fmt.Errorf("a word has 8, 16, 32 or 64 bits, not %d", w)
	}
	return nil
}

func (w Width) mask() uint64 { return ^uint64(0) >> (64 - w) }

// Op is a bijective operator. Values are comparable. The zero Op is not valid.
type Op struct {
	width       Width
	left, right uint8
}

// Bijective reports whether (x << left) ^ (x >> right) permutes w-bit words,
// for positive shifts: exactly when left + right divides w.
func Bijective(w Width, left, right int) bool {
	n := int(w)
	return left > 0 && right > 0 && left < n && right < n && n%(left+right) == 0
}

// New returns the operator (x << left) ^ (x >> right), if it is a bijection.
func New(w Width, left, right int) (Op, error) {
	if err := w.Validate(); err != nil {
		return Op{}, err
	}
	if !Bijective(w, left, right) {
		return Op{}, fmt.Errorf("%d:%d is not a bijection on %d bits: both shifts must be at least 1, and their sum must divide %d, as in 3:5",
			left, right, w, w)
	}
	return Op{w, uint8(left), uint8(right)}, nil
}

// Rotation returns the left rotation by the given number of bits.
func Rotation(w Width, by int) (Op, error) {
	if w.Validate() == nil && (by < 1 || by >= int(w)) {
		return Op{}, fmt.Errorf("r%d is not a rotation of %d bits: use r1 to r%d", by, w, w-1)
	}
	return New(w, by, int(w)-by)
}

// All lists every bijection on w bits, by rising sum of shifts and then rising
// left shift. It returns nil for an unsupported width.
func All(w Width) []Op {
	if w.Validate() != nil {
		return nil
	}
	var ops []Op
	for sum := 2; sum <= int(w); sum *= 2 {
		for left := 1; left < sum; left++ {
			ops = append(ops, Op{w, uint8(left), uint8(sum - left)})
		}
	}
	return ops
}

// Rotations lists the rotations of w bits.
func Rotations(w Width) []Op {
	return slices.DeleteFunc(All(w), func(o Op) bool { return !o.IsRotation() })
}

// PaperPairs lists the operators that Kim, Yon and Kim admit: those whose
// shifts sum to a power of two from 4 to half the width.
func PaperPairs(w Width) []Op {
	return slices.DeleteFunc(All(w), func(o Op) bool { return o.IsRotation() || o.period() == 2 })
}

// Width returns the word size.
func (o Op) Width() Width { return o.width }

// Left returns the left shift.
func (o Op) Left() int { return int(o.left) }

// Right returns the right shift.
func (o Op) Right() int { return int(o.right) }

// IsRotation reports whether o is a rotation.
func (o Op) IsRotation() bool { return o.period() == int(o.width) }

func (o Op) period() int { return int(o.left + o.right) }

// Apply returns o(x). Bits of x beyond the width are ignored.
func (o Op) Apply(x uint64) uint64 {
	x &= o.width.mask()
	return (x<<o.left ^ x>>o.right) & o.width.mask()
}

// Invert returns the x for which o(x) = y.
//
// With s = left + right, bit j of x is y[j-right] ^ x[j-s] where j mod s is at
// least right, and y[j+left] ^ x[j+s] elsewhere. So one part of x is a prefix
// XOR upward with stride s, and the other a prefix XOR downward.
func (o Op) Invert(y uint64) uint64 {
	y &= o.width.mask()
	up, down := y<<o.right, y>>o.left
	downward := uint64(1)<<o.right - 1
	for stride := o.period(); stride < int(o.width); stride *= 2 {
		up ^= up << stride
		down ^= down >> stride
		downward |= downward << stride
	}
	return (up&^downward | down&downward) & o.width.mask()
}
