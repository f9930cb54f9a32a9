package paper

import (
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/internal/must"
)

// Figure1 returns the 8-bit operators of the paper's Figure 1, panels a to d.
func Figure1() []drt.Op {
	return must.Get(drt.ParseList(8, "r2,2:2,r3,3:1"))
}
