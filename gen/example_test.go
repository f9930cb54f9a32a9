package gen_test

import (
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
)

func Example() {
	x, y := spec.Var(0), spec.Var(1)
	round := []spec.Step{{Target: 0, Value: x.Add(y)}, {Target: 1, Value: y.Site(0).Xor(x)}}
	unit := gen.NewUnit("mix")
	fmt.Println(unit.Form("mix", spec.Program{Inputs: 2, Rounds: [][]spec.Step{round}, Outputs: []int{0, 1}}, nil))
	files, err := gen.Package("toy", unit)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range files {
		fmt.Println(f.Name)
	}
	// Output:
	// mixGo, mixVector, mixAVX512
	// mix.go
	// mix_amd64.go
	// mix_amd64.s
	// mix_arm64.go
	// mix_arm64.s
	// mix_other.go
	// words.go
}
