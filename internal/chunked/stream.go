package chunked

import (
	"cmp"
	"crypto/subtle"
)

// maxRun bounds one call into assembly, which the scheduler cannot interrupt.
const maxRun = 16 << 10

// zeros is what Read encrypts. It is small enough to stay in the cache.
var zeros [maxRun / 2]byte

// Stream is a keystream. It is a cipher.Stream and an io.Reader, which draw on
// the same bytes, and is not safe for concurrent use.
type Stream struct {
	xor    func(dst, src []byte) // takes one or more whole chunks
	chunk  []byte
	unread []byte // the end of chunk
}

// XORKeyStream sets dst to src XOR the next bytes of keystream. dst and src must
// overlap entirely or not at all. It panics if dst is shorter than src.
func (s *Stream) XORKeyStream(dst, src []byte) {
	if len(dst) < len(src) {
		panic("XORKeyStream: dst is shorter than src")
	}
	for len(src) > 0 {
		var n int
		switch {
		case len(s.unread) > 0:
			n = subtle.XORBytes(dst, src, s.unread)
			s.unread = s.unread[n:]
		case len(src) >= len(s.chunk):
			n = min(len(src), max(maxRun, len(s.chunk)))
			n -= n % len(s.chunk)
			s.xor(dst[:n], src[:n])
		default:
			clear(s.chunk)
			s.xor(s.chunk, s.chunk)
			s.unread = s.chunk
		}
		dst, src = dst[n:], src[n:]
	}
}

// Read fills p with the next bytes of keystream. It never fails.
func (s *Stream) Read(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), cmp.Or(len(s.unread), len(zeros)), len(zeros))
		s.XORKeyStream(rest, zeros[:n])
		rest = rest[n:]
	}
	return len(p), nil
}
