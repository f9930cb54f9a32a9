// Package cputest runs one test or benchmark on every back end the CPU has.
package cputest

import "github.com/drtsearch/drtsearch/internal/cpu"

// Each runs f as a subtest or sub-benchmark of t, once for each back end. The
// back end is process-wide, so f must not be parallel.
func Each[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	for _, level := range cpu.Levels() {
		t.Run(level.String(), func(t T) {
			defer cpu.Use(level)()
			f(t)
		})
	}
}
