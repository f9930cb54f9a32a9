package bitinput

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
)

// leastSample is the fewest bytes from which anything is concluded about raw data.
const leastSample = 256

// damage names what a program has done to raw bytes that it took for text, or returns "".
func damage(sample []byte) string {
	const spoiled = " The result says nothing of the source: "
	if len(sample) < leastSample {
		return ""
	}
	count := func(text string) int { return bytes.Count(sample, []byte(text)) }
	distinct, wide := map[rune]bool{}, 0
	for i := 2; i+1 < len(sample) && len(distinct) <= 300; i += 2 {
		r := rune(sample[i]) | rune(sample[i+1])<<8
		if distinct[r] = true; r >= utf8.RuneSelf {
			wide++
		}
	}
	varied := len(slices.Compact(slices.Sorted(slices.Values(sample[:min(len(sample), 1<<12)])))) > 120
	switch often := len(sample) / 16; {
	case !varied:
	case count("\xef\xbf\xbd") > often:
		return "The input is bytes that were decoded as UTF-8, which replaced about half of them." + spoiled + "save them in binary mode."
	case bytes.HasPrefix(sample, []byte("\xff\xfe")) && len(distinct) <= 300 && wide > often:
		return "The input is bytes that were saved as UTF-16 text, as PowerShell's > does." + spoiled + "redirect with cmd /c, or write the file from the program."
	case len(sample)-utf8.RuneCount(sample) > 3*often && utf8.Valid(sample[:len(sample)/2+slices.IndexFunc(append(slices.Clone(sample[len(sample)/2:]), 0), utf8.RuneStart)]):
		return "The input is bytes that were encoded as UTF-8 text, which lengthened half of them." + spoiled + "save them in binary mode."
	case count("?") > 4*often && slices.Max(sample[4:]) < utf8.RuneSelf:
		return "The input is bytes that were saved as ASCII text, with ? for half of them, as a PowerShell pipe does." + spoiled + "save them in binary mode."
	case count("\n") >= 4 && count("\r\n") == count("\n") && count("\r") > count("\n"):
		return "Every LF byte in the input follows a CR: it was written in text mode, or through a serial port that turns LF into CRLF." + spoiled + "save it in binary mode."
	case len(sample) >= 1<<13 && min(count("\r"), count("\n")) == 0 && max(count("\r"), count("\n")) >= 16:
		return "The input lacks all CR or all LF bytes, as if a program in text mode had changed its line ends." + spoiled + "save it in binary mode."
	}
	return ""
}

var (
	textualStart = regexp.MustCompile(`^[ -~\t]{16,}\r?\n`)
	puttyHeader  = regexp.MustCompile(`^(=~)+= PuTTY log [ -~]+=\r?\n`)
)

// unreadable are formats that would pass or fail whatever they hold. Each is known by five bytes or more.
var unreadable = []struct {
	name   string
	at     int
	starts []string
}{
	{"a JPEG image, which has lost the exact pixels", 6, []string{"JFIF\x00", "Exif\x00\x00"}},
	{"a WebP image", 8, []string{"WEBPVP8"}},
	{"a WAV recording", 8, []string{"WAVEfmt "}},
	{"a 7z archive", 0, []string{"7z\xbc\xaf\x27\x1c"}},
	{"a RAR archive", 0, []string{"Rar!\x1a\x07"}},
	{"LZ4 data", 0, []string{"\x04\x22\x4d\x18\x60", "\x04\x22\x4d\x18\x64", "\x04\x22\x4d\x18\x68", "\x04\x22\x4d\x18\x6c"}},
	{"LZMA data", 0, []string{"\x5d\x00\x00\x80\x00", "\x5d\x00\x00\x00\x04"}},
	{"an HDF5 file", 0, []string{"\x89HDF\r\n\x1a\n"}},
	{"a MATLAB file", 0, []string{"MATLAB 5.0 MAT-file", "MATLAB 7.3 MAT-file"}},
	{"a PDF document", 0, []string{"%PDF-1.", "%PDF-2."}},
	{"an old office document", 0, []string{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"}},
}

func refuseUnreadable(sample []byte) error {
	for _, format := range unreadable {
		if slices.ContainsFunc(format.starts, func(start string) bool { return bytes.HasPrefix(sample[min(format.at, len(sample)):], []byte(start)) }) {
			return fmt.Errorf("the input is %s: save the data in it as raw bytes, or test these very bytes with --input binary", format.name)
		}
	}
	return nil
}

// holdsSingleBits reports whether each byte, or each long word, is one bit. One bit in 16 may be a fault of real bytes.
func holdsSingleBits(sample []byte) bool {
	slot, _, fits := samples.Fit(sample, 1)
	return fits && slot.Bytes != 2 && len(sample) >= 64*slot.Bytes && 64*(len(sample)-bytes.Count(sample, []byte{0})) > len(sample)/slot.Bytes
}

// stuckBits returns a note if no byte or word of the sample uses its top bit.
func stuckBits(sample []byte) []string {
	for _, size := range []int{1, 2, 4, 8} {
		for _, slot := range []samples.Slot{{Bytes: size}, {Bytes: size, BigEndian: true}} {
			if len(sample) < max(leastSample, 64*size) || slot.Length(sample, false) == 8*size {
				continue
			}
			// A narrow sample in a wide slot also looks like narrow bytes.
			used, best := slot.Length(sample, false), slot
			if wider, _, fits := samples.Fit(sample, max(used, 1)); fits {
				best = wider
			}
			if other := (samples.Slot{Bytes: size, BigEndian: true}); other.Length(sample, false) < used {
				used, best = other.Length(sample, false), other
			}
			if used > 0 {
				return []string{samples.StuckNote(best.String(), 8*best.Bytes, used)}
			}
		}
	}
	return nil
}
