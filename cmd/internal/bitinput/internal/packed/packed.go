// Package packed opens compressed data and archives. It knows each by enough of its header that random bytes do not pass for one.
package packed

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// maxWindow bounds the memory that a compressed stream may ask for. It is the most that zstd takes by default.
const maxWindow = 1 << 27

var compressions = []struct {
	name   string
	starts func(head []byte) bool
	open   func(io.Reader) (io.Reader, error)
}{
	{"gzip", isGzip, func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", isBzip2, func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"xz", isXZ, openXZ},
	{"zstd", isZstd, func(r io.Reader) (io.Reader, error) {
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	}},
	{"zlib", isZlib, func(r io.Reader) (io.Reader, error) { return zlib.NewReader(r) }},
}

// Open returns what is inside, and says where that is, as in "gzip data". It returns nil if the input is not packed.
// member names the file to take from an archive, and may be empty if there is only one.
func Open(in *stream.Input, head []byte, member string) (inside io.Reader, where string, err error) {
	switch {
	case isZip(head):
		return openZip(in, member)
	case isTar(head):
		return openTar(in, member)
	}
	for _, c := range compressions {
		if c.starts(head) {
			inside, err = c.open(in)
			return unpacking{inside, c.name}, c.name + " data", damaged(c.name, err)
		}
	}
	return nil, "", nil
}

// unpacking names the format in its errors.
type unpacking struct {
	io.Reader
	format string
}

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err == io.EOF { // A wrapped one is a file that is cut short.
		return n, err
	}
	return n, damaged(u.format, err)
}

func damaged(format string, err error) error {
	if err == nil || errors.Is(err, stream.ErrPaused) {
		return err
	}
	return fmt.Errorf("the %s data is damaged, cut short or past a limit (%s): get a whole copy or unpack it yourself, or test these very bytes with --input binary", format, err.Error())
}

func isGzip(head []byte) bool {
	const reservedFlags, lastSystem, unknownSystem = 0xe0, 19, 255
	return len(head) >= 10 && bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) && head[3]&reservedFlags == 0 &&
		head[8]&^6 == 0 && (head[9] <= lastSystem || head[9] == unknownSystem)
}

func isBzip2(head []byte) bool {
	return len(head) >= 10 && string(head[:3]) == "BZh" && (string(head[4:10]) == "1AY&SY" || string(head[4:10]) == "\x17rE8P\x90")
}

func isXZ(head []byte) bool {
	return len(head) >= 12 && string(head[:6]) == "\xfd7zXZ\x00" && crc32.ChecksumIEEE(head[6:8]) == binary.LittleEndian.Uint32(head[8:])
}

// openXZ looks at the first block's dictionary, which the library would allocate at any size.
func openXZ(r io.Reader) (io.Reader, error) {
	const lzma2Filter, largestCode = "\x21\x01", 30 // The code of maxWindow.
	in := stream.NewInput(r)
	head, _ := in.Peek(40)
	if _, after, found := bytes.Cut(head[12:], []byte(lzma2Filter)); found && len(after) > 0 && after[0] > largestCode && after[0] <= 40 {
		return nil, fmt.Errorf("its dictionary is over %d MiB", maxWindow>>20)
	}
	return xz.NewReader(in)
}

func isZstd(head []byte) bool {
	const maxBlock, maxPlausibleWindow = 1 << 17, 1 << 31
	var h zstd.Header
	if h.Decode(head) != nil {
		return false
	}
	if h.Skippable { // pzstd starts so.
		next := h.HeaderSize + int(h.SkippableSize)
		return next < len(head) && isZstd(head[next:])
	}
	const unusedFlag = 0x10
	return head[4]&unusedFlag == 0 && h.DictionaryID == 0 && h.WindowSize <= maxPlausibleWindow && h.FrameContentSize < 1<<48 &&
		h.FirstBlock.OK && h.FirstBlock.CompressedSize <= maxBlock && h.FirstBlock.DecompressedSize <= maxBlock
}

// isZlib has only two bytes of header to go by, so the whole sample must unpack.
func isZlib(head []byte) bool {
	const enough, least = 1 << 20, 1 << 12
	r, err := zlib.NewReader(bytes.NewReader(head))
	if err != nil {
		return false
	}
	n, err := io.CopyN(io.Discard, r, enough)
	return err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) && n >= least
}
