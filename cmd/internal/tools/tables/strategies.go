package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strconv"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/internal/numeric"
	"github.com/drtsearch/drtsearch/search"
)

const (
	// The genetic search meets a sweep under truthSeeds seeds, and the random search under the first pairedSeeds.
	truthSeeds  = 20
	pairedSeeds = 10
	// The sweep's seed is none of the searches', so they share no inputs with the truth.
	sweepSeed = 0
	// topShare is the part of the space that a search should reach.
	topShare = 0.0001
)

func sweepConfig(cipher *ciphers.Cipher) search.Config {
	config := search.DefaultConfig(cipher)
	config.Strategy, config.Seed = search.Exhaustive, sweepSeed
	return config
}

// groundTruth returns the sweep's ranking and the length of its top share, or nil if the space is too large.
func groundTruth(ctx context.Context, cipher *ciphers.Cipher) (ranking []search.Candidate, top int, err error) {
	config := sweepConfig(cipher)
	if _, tooLong := errors.AsType[*search.SweepTooLongError](search.Feasible(ctx, config, search.Options{})); tooLong {
		return nil, 0, nil
	}
	sweep, err := journalled(ctx, cipher.Name+"-sweep", config, search.Select)
	return sweep.Candidates, int(topShare * float64(sweep.SpaceSize)), err
}

// trial is one strategy's winners over all seeds.
type trial struct {
	winners     []search.Candidate
	evaluations uint64
}

func runTrial(ctx context.Context, cipher *ciphers.Cipher, strategy search.Strategy, seeds uint64) (trial, error) {
	var t trial
	for seed := range seeds {
		config := search.DefaultConfig(cipher)
		config.Strategy, config.Seed = strategy, seed+1
		selection, err := journalled(ctx, fmt.Sprintf("%s-%s-%d", cipher.Name, strategy, config.Seed), config, search.Select)
		if err != nil {
			return t, err
		}
		t.winners, t.evaluations = append(t.winners, selection.Candidates[0]), max(t.evaluations, selection.Evaluations)
		log.Printf("%s, %s, seed %d: %v", cipher.Title, strategy, config.Seed, selection.Candidates[0])
	}
	return t, nil
}

// hits counts the winners that are among the first top of the ranking.
func (t trial) hits(ranking []search.Candidate, top int) string {
	if ranking == nil {
		return "too many sets"
	}
	hits := 0
	for _, winner := range t.winners {
		if slices.ContainsFunc(ranking[:top], func(c search.Candidate) bool { return slices.Equal(c.Params, winner.Params) }) {
			hits++
		}
	}
	return fmt.Sprintf("%d of %d", hits, len(t.winners))
}

func writeStrategies(ctx context.Context, chosen []*ciphers.Cipher) error {
	table := render.Table{Columns: append(render.Left("cipher"), render.Right("evaluations",
		"genetic in the best 0.01%", "random in the best 0.01%", "genetic beats random", "by, in score")...)}
	for _, cipher := range chosen {
		ranking, top, err := groundTruth(ctx, cipher)
		if err != nil {
			return err
		}
		seeds := uint64(pairedSeeds)
		if ranking != nil {
			seeds = truthSeeds
		}
		genetic, err := runTrial(ctx, cipher, search.Genetic, seeds)
		if err != nil {
			return err
		}
		random, err := runTrial(ctx, cipher, search.Random, pairedSeeds)
		if err != nil {
			return err
		}
		wins, gains := 0, make([]float64, pairedSeeds)
		for i := range gains {
			if gains[i] = random.winners[i].Score - genetic.winners[i].Score; gains[i] > 0 {
				wins++
			}
		}
		gain, standardError := numeric.MeanAndError(gains)
		table.Add(cipher.Title, strconv.FormatUint(genetic.evaluations, 10), genetic.hits(ranking, top), random.hits(ranking, top),
			fmt.Sprintf("%d of %d", wins, pairedSeeds), fmt.Sprintf("%.3f ± %.3f", gain, standardError))
		log.Print(render.Document{table}.Text())
	}
	return markers.Replace("docs/search.md", "tables", "strategies", render.Document{table}.Markdown())
}
