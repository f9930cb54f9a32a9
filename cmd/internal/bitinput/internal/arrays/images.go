package arrays

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math/bits"
	"slices"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// MaxPixels bounds an image that has to be decoded whole.
const MaxPixels = 1 << 26

var imageFormats = []struct {
	name   string
	starts func(in *stream.Input, head []byte) bool
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}{
	{"PNG", func(_ *stream.Input, head []byte) bool {
		return bytes.HasPrefix(head, []byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR"))
	}, png.DecodeConfig, png.Decode},
	{"BMP", func(_ *stream.Input, head []byte) bool {
		return len(head) >= 18 && string(head[:2]) == "BM" && slices.Contains([]uint32{12, 40, 52, 56, 64, 108, 124}, binary.LittleEndian.Uint32(head[14:]))
	}, bmp.DecodeConfig, bmp.Decode},
	{"TIFF", isTIFF, tiff.DecodeConfig, tiff.Decode},
	{"GIF", func(_ *stream.Input, head []byte) bool {
		return bytes.HasPrefix(head, []byte("GIF87a")) || bytes.HasPrefix(head, []byte("GIF89a"))
	}, gif.DecodeConfig, gif.Decode},
}

// isTIFF looks for the directory, which may be at the end, and starts with one of the lowest tags.
func isTIFF(in *stream.Input, head []byte) bool {
	const mostEntries, firstTag, widthTag = 1000, 254, 256
	order, known := map[string]binary.ByteOrder{"II*\x00": binary.LittleEndian, "MM\x00*": binary.BigEndian}[string(head[:min(4, len(head))])]
	if !known || len(head) < 8 {
		return false
	}
	at, directory := int64(order.Uint32(head[4:])), make([]byte, 4)
	if in.File != nil {
		_, _ = in.File.ReadAt(directory, at) // Past the end it stays zero.
	} else if at < stream.MaxHeld {
		all, _ := in.Peek(int(at) + len(directory))
		copy(directory, all[min(int(at), len(all)):])
	}
	return order.Uint16(directory) <= mostEntries && firstTag <= order.Uint16(directory[2:]) && order.Uint16(directory[2:]) <= widthTag
}

func openImage(in *stream.Input, head []byte, given int) (*stream.Data, error) {
	for _, format := range imageFormats {
		if !format.starts(in, head) {
			continue
		}
		file, err := in.Hold("an image")
		if err != nil {
			return nil, err
		}
		config, err := format.config(bytes.NewReader(file))
		if err == nil && float64(config.Width)*float64(config.Height) > MaxPixels {
			return nil, fmt.Errorf("the image has %d × %d pixels, and the limit is 2^%d: save it as PGM or PPM, which have none", config.Width, config.Height, bits.Len(MaxPixels)-1)
		}
		var picture image.Image
		if err == nil {
			picture, err = format.decode(bytes.NewReader(file))
		}
		if err != nil {
			return nil, fmt.Errorf("the %s image cannot be read (%s): save it as PNG, or test these very bytes with --input binary", format.name, err.Error())
		}
		p := newPixels(picture)
		if _, grey := picture.(*image.Gray); grey && format.name == "PNG" {
			const depthAt = 24
			p.depth = min(p.depth, int(file[depthAt])) // The decoder has scaled 2 and 4 bits up.
		}
		coding := samples.Coding{Width: cmp.Or(given, p.depth)}
		data := describe(p.read(coding), coding, fmt.Sprintf("a %s image of %d × %d pixels, with %s", format.name, config.Width, config.Height, p.channelNames()))
		data.IsBytes = coding.Width == 8 && given == 0
		return data, nil
	}
	return nil, nil
}

// pixels has the channels of an image that hold anything, each of depth bits.
type pixels struct {
	image.Image
	channels, depth int
	hasAlpha        bool
	// indexed is set if the values are the numbers of a palette's colours.
	indexed *image.Paletted
}

// channelsAt avoids the RGBA method where that would multiply by alpha.
func channelsAt(picture image.Image, x, y int) [4]uint32 {
	switch c := picture.At(x, y).(type) {
	case color.NRGBA:
		return [4]uint32{uint32(c.R) * 0x101, uint32(c.G) * 0x101, uint32(c.B) * 0x101, uint32(c.A) * 0x101}
	case color.NRGBA64:
		return [4]uint32{uint32(c.R), uint32(c.G), uint32(c.B), uint32(c.A)}
	default:
		r, g, b, a := c.RGBA()
		return [4]uint32{r, g, b, a}
	}
}

func newPixels(picture image.Image) pixels {
	p, box, twoTone := pixels{Image: picture, channels: 1, depth: 8}, picture.Bounds(), true
	if model := picture.ColorModel(); model == color.Gray16Model || model == color.RGBA64Model || model == color.NRGBA64Model {
		p.depth = 16
	}
	for i := range box.Dx() * box.Dy() {
		c := channelsAt(picture, box.Min.X+i%box.Dx(), box.Min.Y+i/box.Dx())
		if c[0] != c[1] || c[0] != c[2] {
			p.channels = 3
		}
		p.hasAlpha, twoTone = p.hasAlpha || c[3] != 0xffff, twoTone && (c[0] == 0 || c[0] == 0xffff)
	}
	switch paletted, is := picture.(*image.Paletted); {
	case twoTone && p.channels == 1:
		p.depth = 1
	case is && (p.channels > 1 || len(paletted.Palette) <= 16):
		p.indexed, p.channels, p.hasAlpha, p.depth = paletted, 1, false, 1<<bits.Len(uint(bits.Len(uint(len(paletted.Palette)-1)|1)-1))
	}
	return p
}

func (p pixels) channelNames() string {
	names := map[int]string{1: "grey", 3: "red, green and blue"}[p.channels]
	switch {
	case p.indexed != nil:
		return "palette indexes"
	case p.hasAlpha:
		return names + ", then alpha, values"
	}
	return names + " values"
}

// read goes row by row from the top.
func (p pixels) read(coding samples.Coding) *stream.Bits {
	box, next := p.Bounds(), 0
	return stream.NewBits(func(out *stream.Bits) error {
		if next == box.Dx()*box.Dy() {
			return io.EOF
		}
		x, y := box.Min.X+next%box.Dx(), box.Min.Y+next/box.Dx()
		if next++; p.indexed != nil {
			return coding.Put(out, samples.Number{Whole: uint64(p.indexed.ColorIndexAt(x, y))})
		}
		for i, value := range channelsAt(p.Image, x, y) {
			if i < p.channels || i == 3 && p.hasAlpha {
				if err := coding.Put(out, samples.Number{Whole: uint64(value >> (16 - p.depth))}); err != nil {
					return fmt.Errorf("pixel %d of row %d: %w", x+1, y+1, err)
				}
			}
		}
		return nil
	})
}
