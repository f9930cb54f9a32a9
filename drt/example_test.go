package drt_test

import (
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/drt"
)

func Example() {
	op, err := drt.Parse(32, "(6, 2)")
	if err != nil {
		log.Fatal(err)
	}
	y := op.Apply(0x100)
	fmt.Printf("%v takes 0x100 to %#x, and back to %#x\n", op, y, op.Invert(y))
	// Output: 6:2 takes 0x100 to 0x4040, and back to 0x100
}

func ExampleOp_Dispersion() {
	ops, err := drt.ParseList(32, "r7,4:4")
	if err != nil {
		log.Fatal(err)
	}
	for _, op := range ops {
		d := op.Dispersion()
		fmt.Printf("%v: a flip changes %.2f bits; %d of 32 neighbour relations survive\n", op, d.MeanSpread, d.KeptNeighbours)
	}
	// Output:
	// r7: a flip changes 1.00 bits; 32 of 32 neighbour relations survive
	// 4:4: a flip changes 1.75 bits; 6 of 32 neighbour relations survive
}
