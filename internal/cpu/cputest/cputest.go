// Package cputest runs one test or benchmark on every back end the CPU has.
// The back end is process-wide, so such a test must not be parallel.
package cputest

import "github.com/drtsearch/drtsearch/internal/cpu"

// Levels yields each back end, plain Go first, and uses it for that turn of the loop.
func Levels(yield func(cpu.Level) bool) {
	defer cpu.Use(cpu.Active())()
	for _, level := range cpu.Levels() {
		if cpu.Use(level); !yield(level) {
			return
		}
	}
}

// Each runs f as a subtest or sub-benchmark of t, once for each back end.
func Each[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	for level := range Levels {
		t.Run(level.String(), f)
	}
}
