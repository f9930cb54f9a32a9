package arrays

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"strconv"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

const pnmNumber = `(?:\s|#[^\r\n]*[\r\n])+(\d{1,9})`

// pnmHeader has the kind, the width and the height, in either its first or its second half, and then the greatest value.
var pnmHeader = regexp.MustCompile(`^P(?:([14])` + pnmNumber + pnmNumber + `|([2356])` + pnmNumber + pnmNumber + pnmNumber + `)\s`)

// openPNM reads PBM, PGM and PPM images, plain or raw, in constant memory.
func openPNM(in *stream.Input, header [][]byte, given int) (*stream.Data, error) {
	field := func(i int) int64 {
		n, _ := strconv.ParseInt(string(header[i]), 10, 64) // One that is absent is 0.
		return n
	}
	kind, width, height, greatest := field(1)+field(4), field(2)+field(5), field(3)+field(6), uint64(field(1)/max(field(1), 1)+field(7))
	if greatest == 0 || greatest&(greatest+1) != 0 || greatest > 0xffff {
		return nil, fmt.Errorf("the image's values go up to %d, so they are not uniform over a power of two: save it with 255 as the greatest", greatest)
	}
	in.Skip(len(header[0]))
	count, coding := width*height, samples.Coding{Width: cmp.Or(given, bits.Len64(greatest))}
	if kind%3 == 0 {
		count *= 3
	}
	const what = "PNM image"
	var pixels *stream.Bits
	switch slot := (samples.Slot{Bytes: (bits.Len64(greatest) + 7) / 8, BigEndian: true}); kind {
	case 1, 2, 3:
		pixels = plainPixels(bufio.NewReader(in), count, kind == 1, coding)
	case 4:
		pixels, coding.Width = bitmapRows(bufio.NewReader(&exactly{in, (width + 7) / 8 * height, what}), width), 1
	default:
		pixels = slot.Read(&exactly{in, count * int64(slot.Bytes), what}, coding)
	}
	data := describe(pixels, coding, fmt.Sprintf("a %s of %d × %d pixels, with values", what, width, height))
	data.IsBytes = coding.Width == 8 && given == 0
	return data, nil
}

// bitmapRows drops the bits that fill each row's last byte.
func bitmapRows(in *bufio.Reader, width int64) *stream.Bits {
	var column int64
	return stream.NewBits(func(out *stream.Bits) error {
		b, err := in.ReadByte()
		if err == nil {
			n := min(8, width-column)
			out.Put(uint64(b)>>(8-n), int(n))
			column = (column + n) % width
		}
		return err
	})
}

func plainPixels(in *bufio.Reader, count int64, oneDigit bool, coding samples.Coding) *stream.Bits {
	return stream.NewBits(func(out *stream.Bits) error {
		if count--; count < 0 {
			return io.EOF
		}
		for value, digits := uint64(0), 0; ; {
			c, err := in.ReadByte()
			isDigit := err == nil && '0' <= c && c <= '9' && digits < 9
			if isDigit {
				value, digits = 10*value+uint64(c-'0'), digits+1
			}
			switch {
			case err != nil && !errors.Is(err, io.EOF):
				return err
			case !isDigit && c > ' ', err != nil && digits == 0:
				return errors.New("the PNM image is damaged or cut short: get a whole copy")
			case digits > 0 && (oneDigit || !isDigit):
				return coding.Put(out, samples.Number{Whole: value})
			}
		}
	})
}
