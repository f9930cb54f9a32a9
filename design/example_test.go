package design_test

import (
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/design"
)

func ExampleParse() {
	cipher, err := design.Parse("toy.go", []byte(`package toy

import "math/bits"

func Round(x *[2]uint16, r int) {
	x[0] = bits.RotateLeft16(x[0], -7) + x[1]
	x[1] = bits.RotateLeft16(x[1], 2) ^ x[0]
}`))
	if err != nil {
		log.Fatal(err)
	}
	// The cipher goes wherever a built-in one does, such as to search.DefaultConfig.
	original, _ := cipher.Set("original")
	state, err := cipher.Permute(original, []uint64{0x0080, 0x0001}, 1)
	fmt.Println(original, state, err)
	// Output: r9,r2 [2 6] <nil>
}
