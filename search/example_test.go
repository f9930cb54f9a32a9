package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/search"
)

// A very short search; DefaultConfig alone gives the usual one.
func Example() {
	salsa, err := ciphers.Lookup("salsa20")
	if err != nil {
		log.Fatal(err)
	}
	config := search.DefaultConfig(salsa)
	config.Islands, config.Population, config.Generations = 1, 8, 2
	config.Finalists, config.Samples = 1, 4096
	config.Control, config.Checks, config.Attacks = false, false, false
	result, err := search.Run(context.Background(), config, search.Options{})
	if err != nil {
		log.Fatal(err)
	}
	original, _ := result.Baseline(search.Original)
	fmt.Println("first clean round:", result.Recommended[0].Forms[0].FirstCleanRound, "against", original.Forms[0].FirstCleanRound)
	// Output: first clean round: 4 against 5
}
