// Command counted does small jobs on each back end, between two marks that an emulator's trace shows. It prints their names.
package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/must"
	"github.com/drtsearch/drtsearch/sts"
)

// Only the first thread is counted.
func init() { runtime.LockOSThread() }

//go:noinline
func begin() {}

//go:noinline
func end() {}

func count(name string, job func()) {
	fmt.Println(name)
	job() // The first run allocates.
	for _, level := range cpu.Levels() {
		cpu.Use(level)
		begin()
		job()
		end()
	}
}

func main() {
	for _, c := range append(ciphers.All(), must.Get(design.Example("speck32")), must.Get(design.Example("siphash"))) {
		form, params := c.Forms[0], c.Named()[min(1, len(c.Named())-1)].Params
		e := must.Get(diffusion.NewExperiment(form, params, min(4, form.MaxRounds), diffusion.NewSeed(1)))
		e.Differences = e.Differences[:16]
		var m diffusion.Matrix
		count(c.Title+", diffusion", func() { must.Get(0, e.Count(context.Background(), &m, 256)) })
	}
	buffer := make([]byte, 16<<10)
	for _, c := range ciphers.All() {
		// A stream keeps the back end with which it starts.
		streams := map[cpu.Level]*ciphers.Stream{}
		for _, level := range cpu.Levels() {
			cpu.Use(level)
			streams[level] = must.Get(c.NewStream(c.Named()[0].Params, buffer[:slices.Max(c.KeySizes)], buffer[:slices.Max(c.IVSizes)], 0))
		}
		count(c.Title+", keystream", func() { streams[cpu.Active()].XORKeyStream(buffer, buffer) })
	}
	config := sts.DefaultConfig()
	config.Tests = []sts.Test{sts.Frequency, sts.BlockFrequency, sts.CumulativeSums, sts.Runs, sts.LongestRun, sts.Rank, sts.ApproximateEntropy, sts.Serial}
	config.Profile, config.SerialM, config.ApproximateEntropyM = sts.Corrected, 9, 8
	must.Get(rand.NewChaCha8([32]byte{}).Read(buffer))
	tester := must.Get(sts.NewTester(config, 1<<16))
	count("the NIST tests of the score", func() { tester.Test(buffer[:1<<13]) })
}
