package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/number"
	"github.com/drtsearch/drtsearch/internal/names"
)

type integer interface{ int | int64 | uint64 | uint8 }

// countValue is a flag for a whole number, in any spelling that package number reads.
type countValue[T integer] struct {
	value     *T
	low, high T
}

func countIn[T integer](value *T, low, high T) countValue[T] { return countValue[T]{value, low, high} }

// count leaves the range to whatever uses the number.
func count(value *int) countValue[int] { return countIn(value, 0, math.MaxInt32) }

func (c countValue[T]) String() string { return fmt.Sprint(*c.value) }

func (c countValue[T]) Type() string { return "int" }

func (c countValue[T]) Set(text string) error {
	n, err := number.Parse(text, uint64(c.low), uint64(c.high))
	if err == nil {
		*c.value = T(n)
	}
	return err
}

// countList is a flag for numbers joined by commas. It may be repeated.
type countList []int

func (l *countList) String() string { return strings.Trim(fmt.Sprint([]int(*l)), "[]") }

func (l *countList) Type() string { return "ints" }

func (l *countList) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		*l = append(*l, 0)
		if err := count(&(*l)[len(*l)-1]).Set(item); err != nil {
			return err
		}
	}
	return nil
}

func addSamplingFlags(cmd *cobra.Command, seed, samples *uint64, samplesHelp string) {
	cmd.Flags().Var(countIn(seed, 0, math.MaxUint64), "seed", "the same seed gives the same results")
	cmd.Flags().Var(countIn(samples, 0, math.MaxUint64), "samples", samplesHelp+", as in 65536 or 2^20")
}

// nameValue is a flag for one of some names, in any case. Another is kept as typed, for the settings' own check to refuse.
type nameValue[T ~string] struct {
	value *T
	known []T
}

func oneOf[T ~string](value *T, known ...T) nameValue[T] { return nameValue[T]{value, known} }

func (n nameValue[T]) String() string { return string(*n.value) }

func (n nameValue[T]) Type() string { return "name" }

func (n nameValue[T]) Set(text string) error {
	*n.value = T(text)
	if i := slices.IndexFunc(n.known, func(name T) bool { return names.Same(string(name), text) }); i >= 0 {
		*n.value = n.known[i]
	}
	return nil
}

// pathValue is a flag for a file or folder.
type pathValue string

func (p *pathValue) String() string { return string(*p) }

func (p *pathValue) Type() string { return "path" }

func (p *pathValue) Set(text string) error {
	switch {
	case text == "":
		return errors.New("the path is empty, as from a shell variable that is not set: name one, or leave the flag out")
	case strings.HasPrefix(text, "--"):
		return fmt.Errorf("the path is missing; for one of that name, write ./%s", text)
	}
	*p = pathValue(text)
	return nil
}

func addPathFlag(cmd *cobra.Command, path *string, name, help string) {
	cmd.Flags().Var((*pathValue)(path), name, help)
}
