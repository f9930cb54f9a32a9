package specialize

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"unsafe"

	"github.com/drtsearch/drtsearch/ciphers"
)

// action is what a request asks of the helper.
type action uint32

const (
	actionApply     action = iota // run a form
	actionKeystream               // return the first streamBytes of keystream
	actionTime                    // return a count of streamBytes buffers, and the nanoseconds they took
)

// A request is a header and then its words, in the machine's own byte order. The
// header has the fields below, the lengths of the words in and out, and then the
// flips, or the key and the IV.
const (
	fixedWords  = 7
	headerWords = 4 * ciphers.LaneCount
)

type request struct {
	action            action
	set, form, rounds int
	small             []uint32
	in, out           []ciphers.Lanes
}

// helper is one running process. It serves one request at a time.
type helper struct {
	cmd     *exec.Cmd
	stdin   io.WriteCloser
	stdout  io.ReadCloser
	stderr  bytes.Buffer
	message []byte
}

func startHelper(cmd *exec.Cmd) (h *helper, err error) {
	h = &helper{cmd: cmd}
	cmd.Stderr = &h.stderr
	isolate(cmd)
	if h.stdin, err = cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if h.stdout, err = cmd.StdoutPipe(); err != nil {
		return nil, err
	}
	block(h.stdin)
	block(h.stdout)
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("%w (TMPDIR must be a folder whose programs may run)", err)
	}
	return h, nil
}

// block makes a pipe wait in the kernel, as a side effect of Fd. A round trip
// through Go's poller takes half as long again.
func block(pipe io.Closer) {
	if file, ok := pipe.(*os.File); ok {
		file.Fd()
	}
}

func (h *helper) serve(r request) error {
	header := [headerWords]uint32{
		uint32(r.action), uint32(r.set), uint32(r.form), uint32(r.rounds), uint32(len(r.small)), uint32(len(r.in)), uint32(len(r.out)),
	}
	copy(header[fixedWords:], r.small)
	h.message = append(append(h.message[:0], bytesOf(header[:])...), bytesOf(r.in)...)
	if _, err := h.stdin.Write(h.message); err != nil {
		return err
	}
	_, err := io.ReadFull(h.stdout, bytesOf(r.out))
	return err
}

// stop closes the pipe, on which the helper exits, and returns what went wrong in it, if anything.
func (h *helper) stop() error {
	if err := errors.Join(h.stdin.Close(), h.cmd.Wait()); err != nil {
		firstLine, _, _ := bytes.Cut(h.stderr.Bytes(), []byte("\n"))
		return fmt.Errorf("%w %s", err, firstLine)
	}
	return nil
}

func bytesOf[T uint32 | ciphers.Lanes](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}
