// Package samples turns numbers into bits. It infers how many each one holds, or refuses to guess.
package samples

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// Number is a whole number in two's complement, or else a fraction.
type Number struct {
	Whole    uint64
	Negative bool
	// Fraction is set only for a number that is not whole.
	Fraction float64
}

// FromFloat returns x, which is whole if it can be. A float of so many bits' precision cannot hold every whole number.
func FromFloat(x float64, precision int) (Number, error) {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return Number{}, fmt.Errorf("%v is no sample: remove it", x)
	case x != math.Trunc(x):
		return Number{Fraction: x}, nil
	case math.Abs(x) > math.Ldexp(1, precision):
		return Number{}, fmt.Errorf("%g is in floating point, which has lost its low bits: save whole numbers", x)
	}
	return Number{Whole: uint64(int64(x)), Negative: x < 0}, nil
}

func (n Number) String() string {
	switch {
	case n.Fraction != 0:
		return strconv.FormatFloat(n.Fraction, 'g', 10, 64)
	case n.Negative:
		return strconv.FormatInt(int64(n.Whole), 10)
	}
	return strconv.FormatUint(n.Whole, 10)
}

func (n Number) isSign() bool {
	return n == Number{Whole: 1} || n == Number{Whole: math.MaxUint64, Negative: true}
}

// length is the bits that the number takes, with one for the sign if signed is set.
func (n Number) length(signed bool) int {
	switch {
	case n.Negative:
		return bits.Len64(^n.Whole) + 1
	case signed:
		return bits.Len64(n.Whole) + 1
	}
	return bits.Len64(n.Whole)
}

// Coding says which bits a number stands for.
type Coding struct {
	Width int
	// Note, if set, says what looks wrong with the numbers.
	Note string

	signs, signed, fractions bool
	// rounding is how far a fraction may have been rounded down.
	rounding float64
}

// Describe names the values, given the plural for them, such as "decimal numbers".
func (c Coding) Describe(plural string) string {
	switch {
	case c.signs:
		return plural + ", -1 for 0 and +1 for 1"
	case c.fractions:
		return fmt.Sprintf("%s from 0 to 1, the first %s of each", plural, bitsText(c.Width))
	case c.signed:
		return fmt.Sprintf("%s of %s in two's complement", plural, bitsText(c.Width))
	}
	return fmt.Sprintf("%s of %s", plural, bitsText(c.Width))
}

func bitsText(n int) string {
	if n == 1 {
		return "1 bit"
	}
	return fmt.Sprint(n, " bits")
}

// Put appends a number's bits, or says why it is unlike those from which the coding was inferred.
func (c Coding) Put(out *stream.Bits, n Number) error {
	switch {
	case c.signs && n.isSign():
		out.Put(^n.Whole>>1, 1)
	case c.fractions && n.Fraction >= 0 && n.Fraction < 1 && n.Whole <= 1:
		scaled := math.Ldexp(n.Fraction+float64(n.Whole)+c.rounding, c.Width)
		out.Put(uint64(min(scaled, math.Ldexp(1, c.Width)-1)), c.Width)
	case c.signs || c.fractions || n.Fraction != 0:
		return fmt.Errorf("%v is not one of the %s: remove it", n, c.Describe("values before it, which are numbers"))
	case n.length(c.signed) > c.Width:
		return fmt.Errorf("%v does not fit in %s: remove it, or give the true width with --bits", n, bitsText(c.Width))
	default:
		out.Put(n.Whole, c.Width)
	}
	return nil
}

// inferred are the only widths that are taken without being told. One bit less counts as a stuck top bit.
var inferred = []int{8, 16, 32, 64}

// Infer returns the coding of the first numbers of an input. given is the user's width, or 0. Fractions are multiples of resolution.
func Infer(numbers []Number, given int, resolution float64) (Coding, error) {
	if slices.ContainsFunc(numbers, func(n Number) bool { return n.Fraction != 0 }) {
		return inferFractions(numbers, given, resolution)
	}
	c := Coding{Width: given, signed: slices.ContainsFunc(numbers, func(n Number) bool { return n.Negative })}
	if c.signed && given <= 1 && !slices.ContainsFunc(numbers, func(n Number) bool { return !n.isSign() }) {
		return Coding{Width: 1, signs: true}, nil
	}
	length := 1
	for _, n := range numbers {
		length = max(length, n.length(c.signed))
	}
	uneven := unevenRange(numbers, length, c.signed)
	if given == 0 {
		c.Width = inferred[max(0, slices.IndexFunc(inferred, func(width int) bool { return width >= length }))]
	}
	switch {
	case given > 64 || length > 64:
		return c, errors.New("these numbers can hold at most 64 bits: give a smaller --bits, or save unsigned numbers")
	case given > 0 && uneven != nil:
		c.Note = "It looks as if " + uneven.Error() + "."
	case given > 0:
	case length == 1:
		c.Width = 1
	case uneven != nil:
		return c, uneven
	case length < c.Width-1 || length < c.Width && c.signed:
		return c, fmt.Errorf("the numbers take %d bits, which may be their width or a fault: give --bits %[1]d if it is their width, or --bits %d", length, c.Width)
	case length < c.Width:
		c.Note = StuckNote("number", c.Width, length)
	}
	return c, nil
}

// StuckNote is the note for values that never use their top bits.
func StuckNote(noun string, width, used int) string {
	return fmt.Sprintf("At the start of the input, each %s of %d bits uses only its low %d. That is tested as a fault; if the samples are that narrow, give --bits %[3]d.", noun, width, used)
}

// unevenRange returns an error if the numbers stay well inside the range of their bits, as dice do. Bits that never change are left for the tests to find.
func unevenRange(numbers []Number, length int, signed bool) error {
	const leastShare, leastChance = 15.0 / 16, 1e-6
	rank := func(n Number) uint64 { // from 0, in the order of the numbers
		if signed {
			return n.Whole + 1<<(length-1)
		}
		return n.Whole
	}
	if len(numbers) == 0 {
		return nil
	}
	least, most, always, ever := numbers[0], numbers[0], ^uint64(0), uint64(0)
	for _, n := range numbers {
		if always, ever = always&rank(n), ever|rank(n); rank(n) < rank(least) {
			least = n
		} else if rank(n) > rank(most) {
			most = n
		}
	}
	share := (float64(rank(most)-rank(least)) + 1) / (float64(ever-always) + 1)
	if n := float64(len(numbers)); share >= leastShare || n*math.Pow(share, n-1) > leastChance {
		return nil
	}
	return fmt.Errorf("the values run from %v to %v, so they are not uniform over a power of two, and their bits fail however random they are: "+
		"keep only the values in a range of 2, 4, 8, … and subtract its lowest", least, most)
}

func inferFractions(numbers []Number, given int, resolution float64) (Coding, error) {
	// With 10 bits to spare, the uneven split of the printed values cannot show.
	const spare = 10
	held := min(int(-math.Log2(resolution)), 53)
	if i := slices.IndexFunc(numbers, func(n Number) bool { return n.Fraction < 0 || n.Fraction > 1 || n.Whole > 1 }); i >= 0 {
		return Coding{}, fmt.Errorf("the numbers are neither whole nor from 0 to 1, as %v shows: save whole numbers, or uniform fractions for --bits", numbers[i])
	}
	advice := min(max((held-spare)/8*8, 1), 32)
	switch {
	case given == 0:
		return Coding{}, fmt.Errorf("the numbers are fractions, which do not say how many bits they hold: if they are uniform from 0 to 1, take the first ones with --bits, as in --bits %d", advice)
	case given > held:
		return Coding{}, fmt.Errorf("the fractions hold only about %d bits each: give fewer, as in --bits %d", held, advice)
	}
	return Coding{Width: given, fractions: true, rounding: resolution / 2}, nil
}
