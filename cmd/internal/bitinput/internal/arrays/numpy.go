// Package arrays reads the values of NumPy arrays and the pixels of images.
package arrays

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// Open returns the values in the input, or nil if it is no array or image. bits is the user's width of a value, or 0.
func Open(in *stream.Input, head []byte, bits int) (*stream.Data, error) {
	if numpyStart.Match(head[min(1, len(head)):]) && head[0] == 0x93 {
		return openNumPy(in, head, bits)
	}
	if header := pnmHeader.FindSubmatch(head); header != nil {
		return openPNM(in, header, bits)
	}
	return openImage(in, head, bits)
}

// The header is a Python dictionary. It is read here because npyio panics on damaged ones, and lacks version 3.
var (
	numpyStart = regexp.MustCompile(`^NUMPY[\x01-\x03]\x00`)
	numpyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([biu][1248]|f[48])['"]`)
	numpyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
	numpyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	number     = regexp.MustCompile(`\d+`)

	errNumPyHeader = errors.New("the NumPy header is damaged: save the array again, or test these very bytes with --input binary")
)

func openNumPy(in *stream.Input, head []byte, bits int) (*stream.Data, error) {
	if len(head) < 12 {
		return nil, errNumPyHeader
	}
	end := 12 + int64(binary.LittleEndian.Uint32(head[8:]))
	if head[6] == 1 {
		end = 10 + int64(binary.LittleEndian.Uint16(head[8:]))
	}
	header := head[:min(end, int64(len(head)))]
	kind, dimensions := numpyType.FindSubmatch(header), numpyShape.FindSubmatch(header)
	if dimensions == nil || end > int64(len(head)) {
		return nil, errNumPyHeader
	}
	if kind == nil {
		return nil, errors.New("the NumPy array holds neither integers, booleans, float32 nor float64: convert it first, as with astype('uint8')")
	}
	slot := samples.Slot{Bytes: int(kind[2][1] - '0'), Kind: map[byte]samples.Kind{'i': samples.Signed, 'f': samples.Float}[kind[2][0]], BigEndian: string(kind[1]) == ">"}
	size, shape := slot.Bytes, []int{}
	for _, digits := range number.FindAll(dimensions[1], -1) {
		n, err := strconv.Atoi(string(digits))
		if err != nil || size > 0 && n > math.MaxInt/size {
			return nil, errNumPyHeader
		}
		if size *= n; n != 1 {
			shape = append(shape, n)
		}
	}
	in.Skip(len(header))
	values := stream.NewInput(&exactly{in, int64(size), "NumPy array"})
	if numpyOrder.Match(header) && len(shape) > 1 {
		const what = "a NumPy array in Fortran order"
		if size > stream.MaxHeld {
			return nil, fmt.Errorf("%s may have at most %d MiB: save ascontiguousarray of it", what, stream.MaxHeld>>20)
		}
		stored, err := values.Hold(what)
		if err != nil {
			return nil, err
		}
		values = stream.NewInput(bytes.NewReader(inRows(stored, shape, slot.Bytes)))
	}
	sample, _, err := values.Sample(stream.SampleSize)
	if err != nil {
		return nil, err
	}
	coding, err := slot.Infer(sample, bits)
	return describe(slot.Read(values, coding), coding, "a NumPy array, with values"), err
}

func describe(bits *stream.Bits, c samples.Coding, plural string) *stream.Data {
	return &stream.Data{Bits: bits, What: c.Describe(plural), Width: c.Width, Notes: slices.DeleteFunc([]string{c.Note}, func(note string) bool { return note == "" })}
}

// inRows puts an array that is stored with its first index fastest in the order in which NumPy lists it.
func inRows(stored []byte, shape []int, size int) []byte {
	rows := make([]byte, len(stored))
	for from := range len(stored) / size {
		to, rest := 0, from
		for _, n := range shape {
			to, rest = to*n+rest%n, rest/n
		}
		copy(rows[to*size:], stored[from*size:][:size])
	}
	return rows
}

// exactly reads so many bytes, and fails if there are fewer.
type exactly struct {
	in   io.Reader
	left int64
	what string
}

func (e *exactly) Read(p []byte) (int, error) {
	if e.left == 0 {
		return 0, io.EOF
	}
	n, err := e.in.Read(p[:min(int64(len(p)), e.left)])
	if e.left -= int64(n); errors.Is(err, io.EOF) && e.left > 0 {
		err = fmt.Errorf("the %s is cut short by %d bytes: get a whole copy", e.what, e.left)
	}
	return n, err
}
