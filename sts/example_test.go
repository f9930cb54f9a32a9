package sts_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/drtsearch/drtsearch/sts"
)

func ExampleRun() {
	generator := rand.NewChaCha8([32]byte{})
	report, err := sts.Run(context.Background(), generator, sts.DefaultConfig(), sts.Options{Length: 1_000_000, Sequences: 5})
	if err != nil {
		log.Fatal(err)
	}
	first := report.Items[0]
	fmt.Printf("%d items, rejected: %t\n", len(report.Items), report.Verdict.Rejected)
	fmt.Printf("%v: %d of %d pass\n", first.Test, first.Passed, first.Total)
	// Output:
	// 188 items, rejected: false
	// Frequency: 5 of 5 pass
}

func ExampleTester() {
	config := sts.DefaultConfig()
	config.Tests = []sts.Test{sts.Frequency, sts.Universal}
	tester, err := sts.NewTester(config, 4096)
	if err != nil {
		log.Fatal(err)
	}
	results := tester.Test(make([]byte, 4096/8))
	fmt.Printf("p = %g, ln p = %.1f\n", results[0].P, results[0].LogP)
	fmt.Println(tester.Items()[1].NotApplicable)
	// Output:
	// p = 0, ln p = -2052.4
	// needs sequences of at least 387840 bits, for 64640 blocks of 6 bits
}
