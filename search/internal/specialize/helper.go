package specialize

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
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
// header has the fields below, the lengths of the words in and out, whether those
// are in shared memory, and then the flips, or the key and the IV. The reply is
// the words out, or one byte if they are in shared memory.
const (
	fixedWords  = 8
	headerWords = 4 * ciphers.LaneCount
	sharedBytes = 256 << 10 // for the words in, and as much again for the words out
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
	shared  []byte
}

func startHelper(ctx context.Context, dir string) (h *helper, err error) {
	cmd := exec.CommandContext(ctx, filepath.Join(dir, programName))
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
	h.shared = share(cmd, dir)
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(fmt.Errorf("%w (TMPDIR must be a folder whose programs may run)", err), h.release())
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
	in, out := bytesOf(r.in), bytesOf(r.out)
	if h.shared == nil || max(len(in), len(out)) > sharedBytes {
		return h.exchange(bytesOf(header[:]), in, out)
	}
	header[fixedWords-1] = 1
	// Callers flip one input again and again. Leaving it alone keeps it in the helper's cache.
	if !bytes.HasPrefix(h.shared, in) {
		copy(h.shared, in)
	}
	err := h.exchange(bytesOf(header[:]), nil, make([]byte, 1))
	copy(out, h.shared[sharedBytes:])
	return err
}

func (h *helper) exchange(header, body, reply []byte) error {
	h.message = append(append(h.message[:0], header...), body...)
	if _, err := h.stdin.Write(h.message); err != nil {
		return err
	}
	_, err := io.ReadFull(h.stdout, reply)
	return err
}

// release gives up the shared memory and its file.
func (h *helper) release() error {
	err := unshare(h.shared)
	for _, file := range h.cmd.ExtraFiles {
		err = errors.Join(err, file.Close())
	}
	return err
}

// stop closes the pipe, on which the helper exits, and returns what went wrong in it, if anything.
func (h *helper) stop() error {
	if err := errors.Join(h.stdin.Close(), h.cmd.Wait(), h.release()); err != nil {
		firstLine, _, _ := bytes.Cut(h.stderr.Bytes(), []byte("\n"))
		return fmt.Errorf("%w %s", err, firstLine)
	}
	return nil
}

func bytesOf[T uint32 | ciphers.Lanes](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}
