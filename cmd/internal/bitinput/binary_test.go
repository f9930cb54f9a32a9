package bitinput

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/text/encoding/charmap"

	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/internal/needs"
)

func check(err error) { must.Get(0, err) }

func packedBy[W io.WriteCloser](open func(io.Writer) W, content string) string {
	var out strings.Builder
	w := open(&out)
	must.Get(io.WriteString(w, content))
	check(w.Close())
	return out.String()
}

func gzipped(content string) string { return packedBy(gzip.NewWriter, content) }

func xzed(content string) string {
	return packedBy(func(w io.Writer) *xz.Writer { return must.Get(xz.WriterConfig{DictCap: 1 << 16}.NewWriter(w)) }, content)
}

func zstded(content string) string {
	return packedBy(func(w io.Writer) *zstd.Encoder { return must.Get(zstd.NewWriter(w)) }, content)
}

// zipped and tarred take names and contents in turn.
func zipped(files ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		must.Get(io.WriteString(must.Get(w.Create(file[0])), file[1]))
	}
	check(w.Close())
	return out.String()
}

func tarred(files ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		check(w.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))}))
		must.Get(io.WriteString(w, file[1]))
	}
	check(w.Close())
	return out.String()
}

func bytesOf[T any](order binary.ByteOrder, values []T) []byte {
	return must.Get(binary.Append(nil, order, values))
}

func numpy(kind, fortran, shape string, body []byte) string {
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", kind, fortran, shape), body)
}

func TestPackedData(t *testing.T) {
	data := randomBytes(72000)
	raw, ascii := string(data), each(data, "%08b")
	two := []string{"run/a.bin", "other", "run/b.bin", raw}
	checkAll(t, data, map[string]saved{
		"gzip":        {gzipped(ascii), Options{}, "ASCII bits, in gzip data"},
		"gzip, named": {gzipped(ascii), Options{Format: ASCII}, ""},
		"two gzips":   {input: gzipped(raw[:999]) + gzipped(raw[999:])},
		"xz":          {input: xzed(raw)},
		"zstd":        {input: zstded(ascii)},
		"raw zstd":    {input: zstded(raw)},
		"zlib":        {input: packedBy(zlib.NewWriter, raw)},
		"zip":         {input: zipped("bits.txt", ascii, "__MACOSX/._bits.txt", "x", "empty/", "")},
		"npz":         {zipped("seed.npy", "1", "data.npy", numpy("|u1", "False", "72000,", data)), Options{Member: "data"}, ""},
		"tar.gz":      {input: gzipped(tarred("._a", "x", "a", raw))},
		"tar member":  {tarred(two...), Options{Member: "b.bin"}, ""},
		"four deep":   {input: base64.StdEncoding.EncodeToString([]byte(gzipped(zstded(zipped("a", raw)))))},
	})
	checkRefusals(t, map[string]saved{
		"five deep":    {gzipped(gzipped(gzipped(gzipped(gzipped(raw))))), Options{}, "more than 4 times"},
		"cut gzip":     {gzipped(raw)[:70000], Options{}, "cut short"},
		"cut xz":       {xzed(raw)[:70000], Options{}, "cut short"},
		"cut zstd":     {zstded(ascii)[:9999], Options{}, "cut short"},
		"cut zip":      {zipped("a", raw)[:70000], Options{}, "cut short"},
		"wrong CRC":    {strings.Replace(gzipped(raw), raw[70000:70008], "damaged!", 1), Options{}, "damaged"},
		"two in a zip": {zipped(two...), Options{}, `["run/a.bin" "run/b.bin"] with --member`},
		"two in a tar": {tarred("a", raw, "b", raw), Options{}, "several files"},
		"no such file": {zipped(two...), Options{Member: "c"}, "no such file"},
		"no archive":   {raw, Options{Member: "c"}, "leave --member out"},
		"spreadsheet":  {zipped("[Content_Types].xml", "", "xl/workbook.xml", ""), Options{}, "export it as CSV"},
		"JPEG":         {"\xff\xd8\xff\xe0\x00\x10JFIF\x00" + raw, Options{}, "JPEG"},
	})
}

// Go has no writer of bzip2.
func TestBzip2(t *testing.T) {
	data, cmd := randomBytes(2000), exec.Command(needs.Program(t, "bzip2"))
	cmd.Stdin = bytes.NewReader(data)
	checkAll(t, data, map[string]saved{"bzip2": {input: string(must.Get(cmd.Output()))}})
}

func TestArraysAndNarrowSamples(t *testing.T) {
	data := randomBytes(72000)
	bits, w16 := bitsOf(data), convert(words(data, 2, binary.BigEndian), func(w uint64) uint16 { return uint16(w) })
	var columns []byte
	var twelves []uint16
	for i := range data {
		columns = append(columns, data[i%720*100+i/720])
	}
	for three := range slices.Chunk(data, 3) {
		twelves = append(twelves, uint16(three[0])<<4|uint16(three[1]>>4), uint16(three[1]&15)<<8|uint16(three[2]))
	}
	wideBits := bytesOf(binary.LittleEndian, convert(bits, func(b byte) int32 { return int32(b) }))
	signs := convert(bits, func(b byte) byte { return 2*b - 1 })
	checkAll(t, data, map[string]saved{
		"bool":           {input: numpy("|b1", "False", "576000,", bits)},
		"signs":          {input: numpy("|i1", "False", "576000,", signs)},
		"int8":           {input: numpy("|i1", "False", "720, 100", data)},
		"little-endian":  {input: numpy("<u2", "False", "36000,", bytesOf(binary.LittleEndian, w16))},
		"big-endian":     {input: numpy(">i8", "False", "9000,", data)},
		"bytes in int64": {input: numpy("<i8", "False", "72000,", bytesOf(binary.LittleEndian, convert(data, func(b byte) int64 { return int64(b) })))},
		"whole floats":   {input: numpy("<f4", "False", "72000,", bytesOf(binary.LittleEndian, convert(data, func(b byte) float32 { return float32(b) })))},
		"fractions":      {numpy("<f8", "False", "36000,", bytesOf(binary.LittleEndian, convert(w16, func(w uint16) float64 { return (float64(w) + 0.9) / 65536 }))), Options{Bits: 16}, ""},
		"Fortran order":  {input: numpy("|u1", "True", "720, 100", columns)},
		"version 3":      {input: "\x93NUMPY\x03\x00\x38\x00\x00\x00" + fmt.Sprintf("%-55s\n%s", "{'shape':(72000,),'descr':'|u1','fortran_order':False}", data)},

		"a bit a byte":     {input: string(bits)},
		"a bit an int":     {input: string(wideBits)},
		"a sign a byte":    {input: string(signs)},
		"named raw":        {string(bits), Options{Format: Binary, Bits: 1}, ""},
		"12 bits":          {string(bytesOf(binary.LittleEndian, twelves)), Options{Bits: 12}, "little-endian word of 16 bits"},
		"12 bits, reverse": {string(bytesOf(binary.BigEndian, twelves)), Options{Bits: 12}, "big-endian"},
		"12 signed bits":   {string(bytesOf(binary.LittleEndian, convert(twelves, func(w uint16) int16 { return int16(w<<4) >> 4 }))), Options{Bits: 12}, ""},
	})
	narrow := bytesOf(binary.LittleEndian, twelves)
	checkAll(t, narrow, map[string]saved{"12 bits, unnamed": {string(narrow), Options{}, "give --bits 12"}})
	checkRefusals(t, map[string]saved{
		"too wide":     {string(data), Options{Bits: 4}, "give their true width"},
		"a later byte": {string(bits) + "\x02", Options{}, "value 576001: 2 does not fit in 1 bit"},
		"cut array":    {numpy("|u1", "False", "72001,", data), Options{}, "cut short by 1"},
		"strings":      {numpy("<U8", "False", "1,", data), Options{}, "neither integers"},
		"huge":         {numpy("|u1", "True", "99999, 99999", data), Options{}, "at most 256 MiB"},
		"overflow":     {numpy("|u1", "False", "9999999999, 9999999999", data), Options{}, "damaged"},
	})
}

func encoded(encode func(io.Writer, image.Image) error, picture image.Image) string {
	var out strings.Builder
	check(encode(&out, picture))
	return out.String()
}

func picture[I interface{ Set(x, y int, c color.Color) }](canvas I, width int, colours []color.Color) I {
	for i, c := range colours {
		canvas.Set(i%width, i/width, c)
	}
	return canvas
}

func TestImages(t *testing.T) {
	const width = 30
	data := randomBytes(1440)
	box := func(pixels int) image.Rectangle { return image.Rect(0, 0, width, pixels/width) }
	colours := func(values []byte, size int, f func(p []byte) color.Color) []color.Color {
		return convert(slices.Collect(slices.Chunk(values, size)), f)
	}
	greys, bits := colours(data, 1, func(p []byte) color.Color { return color.Gray{p[0]} }), bitsOf(data)
	twoTone := colours(bits, 1, func(p []byte) color.Color { return color.Gray{255 * p[0]} })
	palette := color.Palette(convert(randomBytes(256), func(b byte) color.Color { return color.RGBA{b, 9, 0, 255} }))
	cases := map[string]saved{
		"PGM":       {input: "P5 # made by\n# a tool\n30 48\n255\n" + string(data)},
		"16-bit":    {input: "P5\n30 24\n65535\n" + string(data)},
		"PPM":       {input: "P6\n30 16\n255\n" + string(data)},
		"plain PPM": {input: "P3\n30 16\n255\n" + each(data, "%d ")},
		"plain PBM": {input: "P1\n30 384\n" + each(bits, "%d")},
		"PBM":       {input: "P4\n4 2880\n" + string(convert([]byte(fmt.Sprintf("%x", data)), func(c byte) byte { return byte(strings.IndexByte("0123456789abcdef", c))<<4 | 5 }))},
		"GIF":       {input: encoded(func(w io.Writer, p image.Image) error { return gif.Encode(w, p, nil) }, &image.Paletted{Pix: data, Stride: width, Rect: box(1440), Palette: palette})},
		"16 bits":   {input: encoded(png.Encode, &image.Gray16{Pix: data, Stride: 2 * width, Rect: box(720)})},
		"alpha":     {input: encoded(png.Encode, &image.NRGBA{Pix: data, Stride: 4 * width, Rect: box(360)})},
		"1-bit PNG": {input: encoded(png.Encode, picture(image.NewPaletted(box(len(bits)), color.Palette{color.White, color.Black}), width, twoTone))},
	}
	for format, encode := range map[string]func(io.Writer, image.Image) error{"PNG": png.Encode, "BMP": bmp.Encode, "TIFF": func(w io.Writer, p image.Image) error {
		return tiff.Encode(w, p, &tiff.Options{Compression: tiff.Deflate})
	}} {
		for kind, p := range map[string]image.Image{
			"grey":            picture(image.NewGray(box(1440)), width, greys),
			"grey as colour":  picture(image.NewRGBA(box(1440)), width, greys),
			"black and white": picture(image.NewGray(box(len(bits))), width, twoTone),
			"colour":          picture(image.NewRGBA(box(480)), width, colours(data, 3, func(p []byte) color.Color { return color.RGBA{p[0], p[1], p[2], 255} })),
		} {
			cases[kind+" "+format] = saved{input: encoded(encode, p)}
		}
	}
	checkAll(t, data, cases)

	huge := []byte(cases["grey PNG"].input)
	binary.BigEndian.PutUint64(huge[16:], 50000<<32|50000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	checkRefusals(t, map[string]saved{
		"huge":     {string(huge), Options{}, "50000 × 50000 pixels, and the limit is 2^26"},
		"cut PNG":  {cases["grey PNG"].input[:999], Options{}, "cannot be read"},
		"cut PGM":  {cases["PGM"].input[:999], Options{}, "cut short"},
		"greatest": {"P5\n30 48\n100\n" + string(data), Options{}, "not uniform"},
	})
}

func TestRawBytesStayRaw(t *testing.T) {
	random := randomBytes(20000)
	starts := []string{"\xff\xfe", "\xef\xbb\xbf", "\x1f\x8b\x08\x00", "BZh9", "\xfd7zXZ\x00", "\x28\xb5\x2f\xfd", "\x78\x9c", "PK\x03\x04",
		"\x93NUMPY", "\x89PNG\r\n\x1a\n", "BM", "II*\x00", "MM\x00*", "P5\n", ":10", "S1", "\xff\xd8\xff"}
	for _, start := range starts {
		for i := range 8 {
			data := append([]byte(start), random[i*1000:][:9000]...)
			checkAll(t, data, map[string]saved{fmt.Sprintf("%q", start): {input: string(data)}})
		}
	}
	text := must.Get(charmap.CodePage437.NewDecoder().String(string(random)))
	for input, note := range map[string]string{
		strings.Repeat("\x00", 500):                      "",
		strings.Repeat("\xff", 500):                      "",
		strings.Repeat("\x55", 500):                      "looks like text",
		strings.Repeat("\x00\x01", 500):                  "--bits 1",
		"Output of my device\n" + string(random):         "line of text",
		strings.ReplaceAll(string(random), "\n", "\r\n"): "text mode",
		strings.ReplaceAll(string(random), "\r", "\n"):   "text mode",
		wide("\uFEFF"+text, binary.LittleEndian):         "PowerShell",
		string([]rune(string(random))):                   "UTF-8",
		each(random, "%c"):                               "UTF-8",
		text:                                             "UTF-8",
		string(convert(random, func(b byte) byte { return []byte{b, '?'}[b>>7] })): "PowerShell",
	} {
		checkAll(t, []byte(input), map[string]saved{fmt.Sprintf("%.10q, %s", input, note): {input, Options{}, note}})
	}
	for _, input := range []string{gzipped(string(random)), numpy("|u1", "False", "20000,", random), string(bitsOf(random)), each(random, "%08b")} {
		checkAll(t, []byte(input), map[string]saved{"--input binary": {input, Options{Format: Binary}, "binary"}})
	}
}

func tinyImages() []string {
	p := &image.Gray{Pix: randomBytes(4), Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
	return []string{
		encoded(png.Encode, p), encoded(bmp.Encode, picture(image.NewRGBA(p.Rect), 2, []color.Color{color.White})),
		encoded(func(w io.Writer, p image.Image) error { return tiff.Encode(w, p, nil) }, p),
		encoded(func(w io.Writer, p image.Image) error { return gif.Encode(w, p, &gif.Options{NumColors: 2}) }, p),
	}
}
