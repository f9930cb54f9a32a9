package stream

import "io"

// Bits is a reader of packed bits, the first one highest. Its last byte may be padded with zeros.
type Bits struct {
	// Limit, if positive, ends it after so many bits, so that it waits for no more input than that takes.
	Limit int64

	fill    func(*Bits) error
	out     []byte
	read    int // bytes of out
	total   int64
	partial uint64
	pending int // bits in partial
	padding int
	err     error
}

// NewBits returns the bits that fill puts. It is called again and again, until it returns an error such as io.EOF.
func NewBits(fill func(*Bits) error) *Bits { return &Bits{fill: fill} }

// Put appends the low bits of x, the highest first.
func (b *Bits) Put(x uint64, bits int) {
	if bits > 32 {
		b.Put(x>>32, bits-32)
		bits = 32
	}
	b.partial, b.pending, b.total = b.partial<<bits|x&(1<<bits-1), b.pending+bits, b.total+int64(bits)
	for ; b.pending >= 8; b.pending -= 8 {
		b.out = append(b.out, byte(b.partial>>(b.pending-8)))
	}
}

// PutBytes appends whole bytes.
func (b *Bits) PutBytes(data []byte) {
	if b.pending == 0 {
		b.out, b.total = append(b.out, data...), b.total+8*int64(len(data))
		return
	}
	for _, x := range data {
		b.Put(uint64(x), 8)
	}
}

func (b *Bits) Read(p []byte) (int, error) {
	if b.read == len(b.out) {
		b.out, b.read = b.out[:0], 0
	}
	// It fills p only as far as one call asks for, and a caller asks for no more than it needs.
	for len(b.out)-b.read < min(len(p), SampleSize) && b.err == nil {
		if b.err = b.fill(b); b.Limit > 0 && b.total >= b.Limit {
			b.err = io.EOF
		}
		if b.err != nil && b.pending > 0 {
			b.padding = 8 - b.pending
			b.Put(0, b.padding)
		}
	}
	if b.read == len(b.out) {
		return 0, b.err
	}
	n := copy(p, b.out[b.read:])
	b.read += n
	return n, nil
}

// PaddingAt returns how many low bits of the byte with this number, from 1, are not data. A nil Bits has none.
func (b *Bits) PaddingAt(number int64) int {
	if b == nil || 8*number != b.total {
		return 0
	}
	return b.padding
}

// Data is an input as it is understood.
type Data struct {
	*Bits
	// What says so, as in "decimal numbers of 8 bits". Notes are sentences on what was skipped or looks suspect.
	What  string
	Notes []string
	// Width is the bits in one value. It is 8 for bytes, which may hold narrower samples.
	Width   int
	IsBytes bool
}
