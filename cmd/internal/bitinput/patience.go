package bitinput

import (
	"bytes"
	"io"
	"time"

	"github.com/drtsearch/drtsearch/cmd/internal/bitinput/internal/stream"
)

// patience is how long a pipe may pause before what has come is tried. A fast one fills the sample first, and so is read as a file would be.
const patience = 100 * time.Millisecond

type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

// untilEnough waits for a sample of r. If r is slower than that, and what has come gives all the bits that are needed, that is the whole input.
func untilEnough(r io.Reader, options Options) io.Reader {
	type part struct {
		data []byte
		err  error
	}
	var sample []byte
	soFar := func(err error) io.Reader { return io.MultiReader(bytes.NewReader(sample), failingReader{err}) }
	enough := func() bool {
		trial, err := newReader(soFar(stream.ErrPaused), options)
		if err != nil {
			return false
		}
		bits, _ := trial.Lookahead(int(min(options.Needed, 1<<30)))
		return int64(bits) == options.Needed
	}
	ticker := time.NewTicker(patience)
	defer ticker.Stop()
	for tried := 0; len(sample) < stream.SampleSize; {
		parts, buffer := make(chan part, 1), make([]byte, stream.SampleSize-len(sample))
		go func() {
			n, err := r.Read(buffer)
			parts <- part{buffer[:n], err}
		}()
		for waiting := true; waiting; {
			select {
			case p := <-parts:
				if sample, waiting = append(sample, p.data...), false; p.err != nil {
					return soFar(p.err)
				}
			case <-ticker.C:
				if len(sample) > tried && enough() {
					return soFar(stream.ErrPaused)
				}
				tried = len(sample)
			}
		}
	}
	return io.MultiReader(bytes.NewReader(sample), r)
}
