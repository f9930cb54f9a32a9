package trail_test

import (
	"context"
	"fmt"
	"log"

	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/trail"
)

func Example() {
	speck, err := design.Example("speck32")
	if err != nil {
		log.Fatal(err)
	}
	original, _ := speck.Set("original")
	target, err := trail.NewTarget(speck, speck.Forms[0], original)
	if err != nil {
		log.Fatal(err)
	}
	report, err := target.Search(context.Background(), trail.Settings{Kind: trail.Differential, Rounds: 3}, trail.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, round := range report.Rounds {
		fmt.Println(round.Round, *round.Weight, round.Optimal)
	}
	// Output:
	// 1 0 true
	// 2 1 true
	// 3 3 true
}
