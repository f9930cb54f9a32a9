package text

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// notation says how tokens give bits: digit by digit, or as numbers of one width.
type notation struct {
	radix     int
	asNumbers bool
	coding    samples.Coding
	notes     []string
}

var radixNames = map[int]string{2: "binary", 8: "octal", 10: "decimal", 16: "hex"}

// guessRadix goes by the majority, so that a stray 2 among bits is refused and does not turn them all into something else.
func guessRadix(tokens []token) int {
	var counts [256]int
	prefixes, signsOrPoints, sameLength := map[int]int{}, 0, true
	for _, t := range tokens {
		l := split(t.text, false)
		if l.radix == 2 && len(bytes.Trim(l.digits, "01_")) > 0 {
			l = split(t.text, true)
		}
		if _, isFloat := l.lastPlace(); len(t.text) < 40 && (l.at == 1 || isFloat && bytes.ContainsAny(l.digits, ".+-")) {
			signsOrPoints++
		}
		for _, c := range l.digits {
			counts[digitValues[c]]++
		}
		prefixes[l.radix]++
		sameLength = sameLength && (len(t.text) == len(tokens[0].text) || t.cut)
	}
	sum := func(first, end int) (n int) {
		for _, count := range counts[first:end] {
			n += count
		}
		return n
	}
	for _, radix := range []int{16, 2, 10} {
		if 4*prefixes[radix] > len(tokens) {
			return radix
		}
	}
	switch digits := sum(0, 16); {
	case signsOrPoints > len(tokens)/100 && 100*(sum(10, 16)-counts[0xe]) <= digits:
		return 10
	case sum(2, 16) == 0, 5*sum(0, 2) >= 4*digits && counts[1] >= 10*sum(2, 16):
		return 2
	case 8*sum(10, 16) > sum(2, 16), digits < 64 && sameLength && len(tokens[0].text)%2 == 0:
		return 16
	case sameLength && digits >= 200 && sum(8, 16) == 0 && slices.Contains([]int{3, 6, 11, 22}, len(tokens[0].text)):
		return 8
	}
	return 10
}

// isValid reports whether a token can be data in a radix.
func isValid(t token, radix int) bool {
	l := split(t.text, radix == 16)
	if _, err := l.number(radix); err == nil || radix == 10 && len(t.text) < 40 {
		return !errors.Is(err, errNoNumber)
	}
	return !slices.ContainsFunc(l.digits, func(c byte) bool { return int(digitValues[c]) >= radix && !isFiller(c, radix) })
}

// isFiller reports whether c may stand between digits, as in 0101_1100 or A1-B2-C3.
func isFiller(c byte, radix int) bool { return c == '_' || c == '-' && radix == 16 }

func newNotation(tokens []token, o Options) (n notation, err error) {
	if n.radix = o.Radix; n.radix == 0 {
		n.radix = guessRadix(tokens)
	}
	var literals []literal
	for _, t := range tokens {
		if (!t.cut || len(t.text) >= maxToken) && isValid(t, n.radix) {
			literals = append(literals, split(t.text, n.radix == 16))
		}
	}
	if n.asNumbers = n.radix == 8 || n.radix == 10 || n.holdsNumbers(literals, o); n.asNumbers {
		n.coding, err = inferCoding(literals, n.radix, o.Bits)
	}
	if n.coding.Note != "" {
		n.notes = append(n.notes, n.coding.Note)
	}
	return n, err
}

// holdsNumbers tells binary or hex numbers that have lost their leading zeros from digits that are merely grouped.
func (n *notation) holdsNumbers(literals []literal, o Options) bool {
	const many = 32
	lengths, longest, leadingZero := map[int]int{}, 0, false
	for i, l := range literals {
		if l.negative {
			return true
		}
		length := len(l.digits) - bytes.Count(l.digits, []byte("_"))
		longest, leadingZero = max(longest, length), leadingZero || length > 1 && l.digits[0] == '0'
		if i > 0 && i < len(literals)-1 { // The first and the last group may be cut short.
			lengths[length]++
		}
	}
	widest := longest * bits.Len(uint(n.radix-1))
	switch {
	case widest > MaxBits || o.Bits == 1 && n.radix == 2:
	case o.Bits > 0 && (widest <= 64 || o.Bits > 64):
		return true
	case len(lengths) > 1 && !leadingZero && (len(literals) >= many && (widest <= 64 || 3*lengths[longest] > len(literals)) || widest <= 64 && o.Radix == 0):
		return true
	case len(lengths) > 1:
		n.notes = append(n.notes, "The groups of digits differ in length, and every digit is tested. If they are numbers, give their width with --bits.")
	case widest <= 64 && len(literals) >= 2*many:
		var ever uint64
		for _, l := range literals {
			number, _ := l.number(n.radix) // One with fillers counts as 0.
			ever |= number.Whole
		}
		if ever > 0 && bits.Len64(ever) < widest && widest != 8 {
			n.notes = append(n.notes, samples.StuckNote("number", widest, bits.Len64(ever)))
		}
	}
	return false
}

func inferCoding(literals []literal, radix, given int) (samples.Coding, error) {
	var numbers []samples.Number
	places, widest := []int{0}, 0
	for _, l := range literals {
		number, err := l.number(radix)
		switch {
		case errors.Is(err, errTooWide) && len(l.digits) < maxToken:
			if x, ok := new(big.Int).SetString(withoutUnderscores(l.digits), cmp.Or(l.radix, radix)); ok {
				widest = max(widest, x.BitLen())
			}
		case errors.Is(err, errTooWide):
			widest = math.MaxInt
		case err != nil && !errors.Is(err, errNoNumber):
			return samples.Coding{}, err
		case err == nil:
			numbers = append(numbers, number)
		}
		if place, isFloat := l.lastPlace(); isFloat {
			places = append(places, place)
		}
	}
	switch slices.Sort(places); {
	case widest > MaxBits:
		return samples.Coding{}, errors.New("the input is a run of decimal digits, which are not uniform over a power of two: save bits, or give --input hex if it is hex")
	case given > 64:
		return samples.Coding{Width: given}, nil
	case widest > 0 && given == 0:
		return samples.Coding{}, fmt.Errorf("the numbers take up to %d bits: give their width, as in --bits %d", widest, (widest+7)/8*8)
	}
	return samples.Infer(numbers, given, math.Pow10(places[(len(places)-1)/2]))
}

func (n notation) describe() string {
	switch {
	case n.asNumbers:
		return n.coding.Describe(radixNames[n.radix] + " numbers")
	case n.radix == 2:
		return "ASCII bits"
	}
	return "hex"
}

func (n notation) data(bits *stream.Bits, notes []string) *stream.Data {
	d := &stream.Data{Bits: bits, What: n.describe(), Notes: append(notes, n.notes...), Width: n.coding.Width}
	if !n.asNumbers {
		d.Width, d.IsBytes = map[int]int{2: 1, 16: 8}[n.radix], n.radix == 16
	}
	return d
}

func (n notation) put(out *stream.Bits, t token) error {
	l := literal{digits: t.text}
	if !t.continued && len(t.text) > 1 {
		l = split(t.text, n.radix == 16)
	}
	if !n.asNumbers {
		return n.putDigits(out, t, l)
	}
	if t.cut && len(t.text) < maxToken {
		return nil // The input has paused or failed in mid-number, and the next read says so.
	}
	number, err := l.number(n.radix)
	switch {
	case n.coding.Width > 64:
		err = n.putWide(out, l)
	case err == nil:
		err = n.coding.Put(out, number)
	}
	switch {
	case errors.Is(err, errNoNumber):
		return n.strayError(t, l.at+max(0, slices.IndexFunc(l.digits, func(c byte) bool { return int(digitValues[c]) >= n.radix })))
	case errors.Is(err, errTooWide):
		return t.fault(fmt.Errorf("%.30s does not fit in %d bits: remove it, or give the true width with --bits", t.text, n.coding.Width))
	case err != nil:
		return t.fault(err)
	}
	return nil
}

func (n notation) putWide(out *stream.Bits, l literal) error {
	x, ok := new(big.Int).SetString(withoutUnderscores(l.digits), cmp.Or(l.radix, n.radix))
	width := n.coding.Width
	switch {
	case !ok || l.negative || x.Sign() < 0:
		return errNoNumber
	case x.BitLen() > width:
		return errTooWide
	}
	data := x.FillBytes(make([]byte, (width+7)/8))
	out.Put(uint64(data[0]), (width-1)%8+1)
	out.PutBytes(data[1:])
	return nil
}

func (n notation) putDigits(out *stream.Bits, t token, l literal) error {
	if l.at == 1 || l.negative || l.radix != 0 && l.radix != n.radix {
		return n.strayError(t, 0)
	}
	width := bits.Len(uint(n.radix - 1))
	for i := 0; i < len(l.digits); {
		if x, ok := eightDigits(l.digits[i:], n.radix); ok {
			out.Put(x, 8*width)
			i += 8
			continue
		}
		if c := l.digits[i]; int(digitValues[c]) < n.radix {
			out.Put(uint64(digitValues[c]), width)
		} else if !isFiller(c, n.radix) {
			return n.strayError(t, l.at+i)
		}
		i++
	}
	return nil
}

// eightDigits is the fast path.
func eightDigits(text []byte, radix int) (x uint64, ok bool) {
	if len(text) < 8 {
		return 0, false
	}
	if radix == 2 {
		const ones = 0x0101010101010101
		word := binary.LittleEndian.Uint64(text) ^ '0'*ones
		// The product gathers the low bit of each byte in the top byte.
		return word * 0x8040201008040201 >> 56, word&^ones == 0
	}
	var all byte
	for _, c := range text[:8] {
		x, all = x<<4|uint64(digitValues[c]), all|digitValues[c]
	}
	return x, all < 16
}

const unknownValues = "x and z are Verilog's unknown values"

func (n notation) strayError(t token, at int) error {
	r, size := utf8.DecodeRune(t.text[at:])
	what, fix := fmt.Sprintf("%q", r), "remove it, or name another format with --input"
	switch {
	case r == utf8.RuneError && size == 1:
		what = fmt.Sprintf("byte %#02x", t.text[at])
	case len(bytes.Trim(t.text[at:], "xXzZ")) == 0:
		fix = unknownValues + ", so write only after the reset"
	case string(t.text) == "...":
		fix = "the program that printed the array left values out, so save it whole"
	case string(t.text) == "*":
		fix = "it stands for an unknown number of repeated lines, so dump again with -v"
	}
	t.column += int64(at)
	return t.fault(fmt.Errorf("%s does not belong in %s; %s", what, n.describe(), fix))
}
