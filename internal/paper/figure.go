package paper

import "github.com/drtsearch/drtsearch/drt"

// Figure1 returns the 8-bit operators of the paper's Figure 1, panels a to d.
func Figure1() []drt.Op {
	return must(drt.ParseList(8, "r2,2:2,r3,3:1"))
}

// must is for data compiled into the program, which the tests read in full.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
