package bitinput

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/arrays"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/packed"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/samples"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/text"
)

// MaxNesting is how many layers of compression, archives and base64 are opened.
const MaxNesting = 4

// opener takes off one layer after another, until it has bits.
type opener struct {
	Options
	// layers says what was opened, the innermost first.
	layers []string
	notes  []string

	// The result: bits is nil for raw bytes, which come straight from in.
	in    *stream.Input
	bits  *stream.Bits
	what  string
	width int
}

func (o *opener) open() error {
	for {
		sample, _, err := o.in.Sample(stream.SampleSize)
		if err != nil {
			return err
		}
		if len(sample) == 0 {
			return ErrEmpty
		}
		if o.Format == Binary {
			return o.openRaw(sample)
		}
		inside, where, err := packed.Open(o.in, sample, o.Member)
		if inside == nil && err == nil {
			inside, where, err = o.openUnpacked(sample)
		}
		if inside == nil || err != nil {
			return err
		}
		if o.in, o.layers = stream.NewInput(inside), slices.Insert(o.layers, 0, where); len(o.layers) > MaxNesting {
			return fmt.Errorf("the input is packed more than %d times over, which is the limit: unpack it yourself", MaxNesting)
		}
	}
}

// openUnpacked either settles the result, or returns one more layer.
func (o *opener) openUnpacked(sample []byte) (inside io.Reader, where string, _ error) {
	if o.Format == Auto {
		if err := refuseUnreadable(sample); err != nil {
			return nil, "", err
		}
		if data, err := arrays.Open(o.in, sample, o.Bits); data != nil || err != nil {
			return nil, "", o.take(data, err)
		}
	}
	wide, isText := text.Is(sample)
	// Binary 0101… is a run of the letter U.
	letterRun := wide == nil && !bytes.ContainsAny(sample, "0123456789abcdefABCDEF \t\r\n\uFEFF")
	if o.Format == Auto && (!isText || letterRun || damage(sample) != "" && wide != nil) {
		if header := puttyHeader.Find(sample); header != nil {
			o.notes = append(o.notes, "Skipped the line with which PuTTY starts a log. Unless it logged all session output, PuTTY has also dropped bytes.")
			o.in.Skip(len(header))
			sample = sample[len(header):]
		}
		return nil, "", o.openRaw(sample)
	}
	if wide != nil {
		o.in = stream.NewInput(wide.NewDecoder().Reader(o.in))
	}
	if o.Format == Auto || o.Format == Base64 {
		inside, where, notes, err := text.Decode(o.in, o.Format == Base64)
		if inside != nil || err != nil {
			o.Format, o.notes = Auto, append(o.notes, notes...)
			return inside, where, err
		}
	}
	return nil, "", o.take(text.Open(o.in, text.Options{
		Radix: map[Format]int{ASCII: 2, Decimal: 10, Hex: 16}[o.Format], Bits: o.Bits, Column: o.Column, Brief: o.Needed > 0,
	}))
}

// take settles for values. If they are bytes, they may yet hold narrower samples.
func (o *opener) take(data *stream.Data, err error) error {
	if err != nil {
		return err
	}
	o.in, o.bits, o.what, o.width, o.notes, o.Column = stream.NewInput(data), data.Bits, data.What, data.Width, append(o.notes, data.Notes...), ""
	if !data.IsBytes || o.Bits == 0 {
		o.bits.Limit = o.Needed
	}
	if !data.IsBytes {
		return nil
	}
	// A fault in the sample is left for the reading to find, as the sequences may end before it.
	sample, _ := o.in.Peek(stream.SampleSize / 8)
	if o.Bits == 0 {
		o.notes = append(o.notes, stuckBits(sample)...)
		return nil
	}
	o.layers = slices.Insert(o.layers, 0, data.What)
	return o.openSlots(sample, o.Bits)
}

func (o *opener) openRaw(sample []byte) error {
	if o.Bits > 0 || o.Format == Auto && holdsSingleBits(sample) {
		return o.openSlots(sample, max(o.Bits, 1))
	}
	o.what, o.width = "binary", 8
	_, isText := text.Is(sample)
	switch harm := damage(sample); {
	case harm != "":
		o.notes = append(o.notes, harm)
	case isText:
		o.notes = append(o.notes, "The input looks like text, but its bytes are tested as binary.")
	case textualStart.Match(sample):
		o.notes = append(o.notes, "The input starts with a line of text, which is tested as binary with the rest.")
	default:
		o.notes = append(o.notes, stuckBits(sample)...)
	}
	return nil
}

func (o *opener) openSlots(sample []byte, width int) error {
	slot, coding, fits := samples.Fit(sample, width)
	if !fits {
		return fmt.Errorf("the input has no bytes or words that each hold a number of %d bits: give their true width, or leave --bits out", width)
	}
	if coding.Note != "" {
		o.notes = append(o.notes, coding.Note)
	}
	o.bits = slot.Read(o.in, coding)
	o.in, o.bits.Limit, o.width = stream.NewInput(o.bits), o.Needed, width
	o.what = fmt.Sprintf("%s, one in each %v", coding.Describe("samples"), slot)
	if slot.Bytes > 1 {
		o.what += fmt.Sprintf(" of %d bits", 8*slot.Bytes)
	}
	return nil
}
