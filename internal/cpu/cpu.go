// Package cpu chooses the back end that the kernels run on.
package cpu

import (
	"fmt"
	"os"
	"strings"
)

// Level is a back end. A CPU that has one level has all those below it.
type Level uint8

const (
	// Generic is plain Go.
	Generic Level = iota
	// AVX2 also implies FMA, BMI1, BMI2 and POPCNT.
	AVX2
	// AVX512 implies the F, BW, DQ, VL and CD subsets.
	AVX512
)

// EnvVar names the environment variable that caps the back end.
const EnvVar = "DRTSEARCH_CPU"

var names = [...]string{Generic: "generic", AVX2: "avx2", AVX512: "avx512"}

func (l Level) String() string { return names[l] }

var active, errEnv = capped(detect(), os.Getenv(EnvVar))

// Active returns the back end in use.
func Active() Level { return active }

// EnvError reports a value of DRTSEARCH_CPU that names no back end. Libraries
// ignore such a value; the command refuses it.
func EnvError() error { return errEnv }

// Levels lists every back end this process may use, lowest first.
func Levels() []Level {
	return []Level{Generic, AVX2, AVX512}[:best+1]
}

var best = active

// Use switches the back end and returns a function that switches it back. It is
// for tests and benchmarks, and must not run while a kernel does.
func Use(l Level) (restore func()) {
	previous := active
	active = min(l, best)
	return func() { active = previous }
}

func capped(detected Level, limit string) (Level, error) {
	if limit == "" {
		return detected, nil
	}
	for level, name := range names {
		if strings.EqualFold(limit, name) {
			return min(detected, Level(level)), nil
		}
	}
	return detected, fmt.Errorf("%s=%q names no back end: use generic, avx2 or avx512", EnvVar, limit)
}
