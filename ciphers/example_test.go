package ciphers_test

import (
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/ciphers"
)

func Example() {
	c, err := ciphers.Lookup("rabbit")
	if err != nil {
		log.Fatal(err)
	}
	p, err := c.ParseParams("original")
	if err != nil {
		log.Fatal(err)
	}
	stream, err := c.NewStream(p, make([]byte, 16), nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	out := make([]byte, 8)
	stream.XORKeyStream(out, out)
	fmt.Printf("%s: %x\n", p, out)
	// Output: r16,r16,r8,r16: 02f74a1c26456bf5
}

// One set bit spreads through a quarter round of Salsa20, as in its specification.
func ExampleForm_Kernel() {
	c, err := ciphers.Lookup("salsa20")
	if err != nil {
		log.Fatal(err)
	}
	p, _ := c.Set("original")
	form := c.Forms[0]
	kernel, err := form.Kernel(p, 1)
	if err != nil {
		log.Fatal(err)
	}
	in, out := make([]ciphers.Lanes, len(form.Inputs)), make([]ciphers.Lanes, form.Outputs)
	flip := make([]uint32, len(form.Inputs))
	flip[0] = 1
	kernel.Apply(out, in, flip)
	fmt.Printf("%08x %08x %08x %08x\n", out[0][0], out[4][0], out[8][0], out[12][0])
	// Output: 08008145 00000080 00010200 20500000
}
