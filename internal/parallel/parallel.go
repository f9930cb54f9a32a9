// Package parallel spreads numbered tasks over threads.
package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls task(0) to task(n-1), in rising order, on at most jobs goroutines.
// It starts no more after the first error or once ctx is done. A task's panic
// is raised again in the caller, who can recover from it.
func For(ctx context.Context, jobs, n int, task func(i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(max(jobs, 1), n) {
		group.Go(func() (err error) {
			defer func() {
				if value := recover(); value != nil {
					err = taskPanic{fmt.Errorf("%v\n\nin a worker's %s", value, debug.Stack())}
				}
			}()
			for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := task(i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	if p, ok := errors.AsType[taskPanic](err); ok {
		panic(p.error)
	}
	return err
}

type taskPanic struct{ error }

// Map returns f of each input, in the inputs' order, computed as For does.
func Map[In, Out any](ctx context.Context, jobs int, inputs []In, f func(In) (Out, error)) ([]Out, error) {
	outputs := make([]Out, len(inputs))
	err := For(ctx, jobs, len(inputs), func(i int) (err error) {
		outputs[i], err = f(inputs[i])
		return err
	})
	return outputs, err
}

// Await returns what call does, or ctx's error as soon as ctx ends. It is for
// calls that can block for ever, such as on a pipe, and leaves such a call running.
func Await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		return value, err
	}
}
