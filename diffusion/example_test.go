package diffusion_test

import (
	"context"
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/diffusion"
)

// With the paper's parameters, one output bit of 4-round Salsa20 follows an input bit with certainty.
func Example() {
	salsa, err := ciphers.Lookup("salsa20")
	if err != nil {
		log.Fatal(err)
	}
	paper, _ := salsa.Set("paper")
	experiment, err := diffusion.NewExperiment(salsa.Forms[0], paper, 4, diffusion.NewSeed(1))
	if err != nil {
		log.Fatal(err)
	}
	summary, err := experiment.Measure(context.Background(), 4096, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("bias %.3f at %v, noise floor %.3f\n", summary.WorstBias, summary.WorstCell, summary.NoiseFloor)
	// Output: bias 1.000 at 7:30 → 6:0, noise floor 0.088
}
