// Package cpu chooses the back end that the kernels run on.
package cpu

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// Level is a back end.
type Level uint8

const (
	// Generic is plain Go.
	Generic Level = iota
	// AVX2 also implies FMA, BMI1, BMI2 and POPCNT.
	AVX2
	// AVX512 implies the F, BW, DQ, VL and CD subsets.
	AVX512
	// NEON is part of every arm64 processor.
	NEON
)

// Architectures lists the back ends of each that has any assembly, the plainest first. A CPU that has one has all before it.
var Architectures = map[string][]Level{"amd64": {Generic, AVX2, AVX512}, "arm64": {Generic, NEON}}

// Place is the back end's in the list of its architecture, and so in a table of kernels.
func (l Level) Place() int { return [...]int{Generic: 0, AVX2: 1, AVX512: 2, NEON: 1}[l] }

// EnvVar names the environment variable that caps the back end.
const EnvVar = "DRTSEARCH_CPU"

var names = [...]string{Generic: "generic", AVX2: "avx2", AVX512: "avx512", NEON: "neon"}

func (l Level) String() string { return names[l] }

var (
	usable, errEnv = capped(detect(), os.Getenv(EnvVar))
	active         = usable[len(usable)-1]
)

// Active returns the back end in use.
func Active() Level { return active }

// EnvError reports a value of DRTSEARCH_CPU that names no back end. Libraries
// ignore such a value; the command refuses it.
func EnvError() error { return errEnv }

// Levels lists every back end this process may use, the plainest first.
func Levels() []Level { return slices.Clone(usable) }

// Use switches to one of Levels, and returns a function that switches back. It is
// for tests and benchmarks, and must not run while a kernel does.
func Use(l Level) (restore func()) {
	previous := active
	if slices.Contains(usable, l) {
		active = l
	}
	return func() { active = previous }
}

// capped ignores a back end that the CPU lacks, so that one setting serves a cluster of unlike machines.
func capped(detected []Level, limit string) ([]Level, error) {
	level := slices.IndexFunc(names[:], func(name string) bool { return strings.EqualFold(limit, name) })
	if level < 0 && limit != "" {
		return detected, fmt.Errorf("%s=%q names no back end: use generic, avx2, avx512 or neon", EnvVar, limit)
	}
	if i := slices.Index(detected, Level(level)); i >= 0 {
		return detected[:i+1], nil
	}
	return detected, nil
}
