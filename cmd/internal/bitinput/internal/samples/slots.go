package samples

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// Kind is a kind of number in binary.
type Kind uint8

// The kinds.
const (
	Unsigned Kind = iota
	Signed
	Float
)

// Slot is how one number is stored. A Float has 4 or 8 bytes.
type Slot struct {
	Bytes     int
	Kind      Kind
	BigEndian bool
}

func (s Slot) String() string {
	switch {
	case s.Bytes == 1:
		return "byte"
	case s.BigEndian:
		return "big-endian word"
	}
	return "little-endian word"
}

// precision is that of a Float, in bits.
func (s Slot) precision() int { return map[int]int{4: 24, 8: 53}[s.Bytes] }

func (s Slot) number(data []byte) (Number, error) {
	var x uint64
	for i, b := range data[:s.Bytes] {
		if s.BigEndian {
			i = s.Bytes - 1 - i
		}
		x |= uint64(b) << (8 * i)
	}
	switch spare := 64 - 8*s.Bytes; {
	case s.Kind == Signed:
		extended := int64(x<<spare) >> spare
		return Number{Whole: uint64(extended), Negative: extended < 0}, nil
	case s.Kind == Float && s.Bytes == 4:
		return FromFloat(float64(math.Float32frombits(uint32(x))), s.precision())
	case s.Kind == Float:
		return FromFloat(math.Float64frombits(x), s.precision())
	}
	return Number{Whole: x}, nil
}

// Infer is the package's Infer for the numbers in a sample.
func (s Slot) Infer(sample []byte, given int) (Coding, error) {
	numbers := make([]Number, len(sample)/s.Bytes)
	for i := range numbers {
		var err error
		if numbers[i], err = s.number(sample[i*s.Bytes:]); err != nil {
			return Coding{}, err
		}
	}
	c, err := Infer(numbers, given, math.Ldexp(1, -s.precision()))
	c.rounding = 0 // Binary fractions are exact.
	return c, err
}

// Read returns the bits of the numbers in r.
func (s Slot) Read(r io.Reader, c Coding) *stream.Bits {
	buffer, held, count := make([]byte, stream.SampleSize), 0, 0
	return stream.NewBits(func(out *stream.Bits) error {
		n, err := r.Read(buffer[held:])
		rest := buffer[:held+n]
		for ; len(rest) >= s.Bytes; rest = rest[s.Bytes:] {
			n, err := s.number(rest)
			if count++; err == nil {
				err = c.Put(out, n)
			}
			if err != nil {
				return fmt.Errorf("value %d: %w", count, err)
			}
		}
		held = copy(buffer, rest)
		return err
	})
}

// Fit returns the widest slot in which a sample of raw bytes holds only numbers of so many bits, and their coding.
func Fit(sample []byte, width int) (Slot, Coding, bool) {
	for _, size := range []int{8, 4, 2, 1} {
		for _, s := range []Slot{{size, Unsigned, false}, {size, Unsigned, true}, {size, Signed, false}, {size, Signed, true}} {
			if len(sample) < size || width > 8*size || s.Length(sample, width == 1) > width {
				continue
			}
			if c, err := s.Infer(sample, width); err == nil && (c.signs || s.Length(sample, false) <= width) {
				return s, c, true
			}
		}
	}
	return Slot{}, Coding{}, false
}

// Length returns the most bits that a whole number in the sample takes. With signs set, -1 and +1 count as one bit.
func (s Slot) Length(sample []byte, signs bool) (length int) {
	for data := range slices.Chunk(sample[:len(sample)/s.Bytes*s.Bytes], s.Bytes) {
		n, _ := s.number(data) // Only a Float can fail.
		if length = max(length, n.length(s.Kind == Signed && (!signs || !n.isSign()))); length >= 8*s.Bytes {
			break
		}
	}
	return length
}
