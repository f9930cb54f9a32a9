// Package specialize compiles the code of a batch of parameter sets, with their
// shifts as immediates, into one helper program, and drives it over pipes.
package specialize

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"sync"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

// Options adjust a batch.
type Options struct {
	// FormsOnly leaves out the streams, which only timing and Check use.
	FormsOnly bool
	// Jobs bounds the compilers and the helper processes. Zero means one a core.
	Jobs int
}

// Batch is a compiled helper. It is safe for concurrent use, and must be closed.
type Batch struct {
	ctx       context.Context
	cipher    *ciphers.Cipher
	sets      []ciphers.Params
	formsOnly bool
	module    *toolchain.Module
	// idle holds a token for each process that may run. A nil one is not started yet.
	idle chan *helper

	mu    sync.Mutex
	err   error
	close func() error
}

// programName ends in .exe because Windows needs that, and others do not mind.
const programName = "helper.exe"

var errClosed = errors.New("the batch is closed")

// Compile builds the sets for the active back end. Once ctx ends, so does all the batch's work.
func Compile(ctx context.Context, c *ciphers.Cipher, sets []ciphers.Params, opts Options) (*Batch, error) {
	b := &Batch{ctx: ctx, cipher: c, formsOnly: opts.FormsOnly}
	for _, p := range sets {
		if err := c.Validate(p); err != nil {
			return nil, err
		}
		b.sets = append(b.sets, slices.Clone(p))
	}
	if opts.Jobs < 1 {
		opts.Jobs = runtime.GOMAXPROCS(0)
	}
	files, err := source(ctx, runtime.GOOS, c, sets, opts)
	if err != nil {
		return nil, err
	}
	if b.module, err = toolchain.NewModule(ctx, files); err != nil {
		return nil, err
	}
	if err := build(ctx, b.module, opts.Jobs); err != nil {
		b.module.Remove()
		return nil, err
	}
	b.idle, b.close = make(chan *helper, opts.Jobs), sync.OnceValue(b.shutDown)
	for range opts.Jobs {
		b.idle <- nil
	}
	return b, nil
}

func build(ctx context.Context, module *toolchain.Module, jobs int) error {
	cmd := exec.CommandContext(ctx, "go", "build", "-p", strconv.Itoa(jobs), "-ldflags=-s -w", "-o", programName)
	cmd.Dir, cmd.Env = module.Dir, module.Env
	isolate(cmd)
	out, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("compiling specialised code: %w: %.500s", err, bytes.TrimSpace(out))
	}
	return nil
}

// Err returns the first failure of a kernel, or the end of the context. After
// one, kernels write zeros: check it before trusting their results.
func (b *Batch) Err() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.err
}

func (b *Batch) fail(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err == nil {
		b.err = err
	}
}

// call serves a request on an idle helper. A failure goes to Err.
func (b *Batch) call(r request) {
	h, open := <-b.idle
	if !open {
		b.fail(errClosed)
		clear(r.out)
		return
	}
	defer func() { b.idle <- h }()
	b.fail(b.ctx.Err())
	if b.Err() != nil {
		clear(r.out)
		return
	}
	var err error
	if h == nil {
		h, err = startHelper(b.ctx, b.module.Dir)
	}
	if err == nil {
		if err = h.serve(r); err != nil {
			err, h = errors.Join(err, h.stop()), nil
		}
	}
	if err != nil {
		b.fail(b.ctx.Err())
		b.fail(fmt.Errorf("running specialised code: %w", err))
		clear(r.out)
	}
}

// Close waits for calls under way, ends the helpers and removes their files.
func (b *Batch) Close() error { return b.close() }

func (b *Batch) shutDown() error {
	defer b.module.Remove()
	defer close(b.idle)
	var errs []error
	for range cap(b.idle) {
		if h := <-b.idle; h != nil {
			if err := h.stop(); b.ctx.Err() == nil {
				errs = append(errs, err)
			}
		}
	}
	return errors.Join(errs...)
}

// Kernel returns the specialised kernel of set i. Its results are those of f.Kernel.
func (b *Batch) Kernel(i int, f *ciphers.Form, rounds int) (ciphers.Kernel, error) {
	form := slices.Index(b.cipher.Forms, f)
	if i < 0 || i >= len(b.sets) || form < 0 {
		return nil, fmt.Errorf("the batch has no set %d with that form: it has %d sets of %s", i, len(b.sets), b.cipher.Name)
	}
	if _, err := f.Kernel(b.sets[i], rounds); err != nil {
		return nil, err
	}
	return &kernel{b, f, request{action: actionApply, set: i, form: form, rounds: rounds}}, nil
}

type kernel struct {
	batch   *Batch
	form    *ciphers.Form
	request request
}

// CostlyCalls tells callers that a call is a round trip to another process, so
// that a few long ones beat many that fit the cache.
func (k *kernel) CostlyCalls() {}

func (k *kernel) Apply(dst, src []ciphers.Lanes, flip []uint32) {
	inputs := len(k.form.Inputs)
	outputs := len(src) / inputs * k.form.Outputs
	if len(src)%inputs != 0 || len(dst) < outputs || len(flip) != inputs {
		panic("specialize: the lengths given to Apply do not fit the form")
	}
	if outputs > 0 && k.batch.cipher.Design() != nil {
		k.applyDesign(dst[:outputs], src, flip)
	} else if r := k.request; outputs > 0 {
		r.small, r.in, r.out = flip, src, dst[:outputs]
		k.batch.call(r)
	}
}
