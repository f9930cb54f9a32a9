package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/markers"
	"github.com/drtsearch/drtsearch/internal/report"
	"github.com/drtsearch/drtsearch/internal/report/webpage"
	"github.com/drtsearch/drtsearch/search"
)

const (
	tableSamples = 1 << 22
	// The README shows this cipher's first rows, and its heat maps.
	headlineCipher = "salsa20"
	headlineRows   = 3
	picturePath    = "docs/salsa20-heat-maps.png"
)

// longSearch returns the search behind a cipher's table, and its folder's name.
func longSearch(cipher *ciphers.Cipher) (string, search.Config) {
	config := sweepConfig(cipher)
	switch {
	case cipher.Name == "rabbit":
		// Every DRT in the key setup fails the check on two-bit key differences.
		config.Fix = "4=r16"
		return "rabbit-fixed-sweep", config
	case !sweepable(cipher):
		config.Strategy, config.Islands, config.Generations = search.Genetic, 8, 2*config.Generations
		return cipher.Name + "-long", config
	}
	return cipher.Name + "-sweep", config
}

func writeRecommended(ctx context.Context, chosen []*ciphers.Cipher) error {
	for _, cipher := range chosen {
		name, config := longSearch(cipher)
		result, err := journalled(ctx, name, config, search.Run)
		if err != nil {
			return err
		}
		doc := slices.Concat(report.Document{report.SearchCommand(config)}, report.SearchTables(result),
			report.Document{report.Paragraph(report.SearchFindings(result)), namesOf(cipher, result)})
		if err := markers.Replace("docs/recommended.md", "tables", cipher.Name, doc.Markdown()); err != nil {
			return err
		}
		if cipher.Name == headlineCipher {
			if err := writeHeadline(ctx, *result); err != nil {
				return err
			}
		}
	}
	return nil
}

// namesOf says which permanent name the first set has. Giving it one is a decision, and is left to a maintainer.
func namesOf(cipher *ciphers.Cipher, result *search.Result) report.Paragraph {
	first := result.Recommended[0].Params
	for _, set := range cipher.Named() {
		if slices.Equal(set.Params, first) {
			return report.Paragraph(fmt.Sprintf("The first set has the permanent name %s.", set.Name))
		}
	}
	log.Printf("%s: to ship %v, add it to gen/spec/sets.go under a new name, then run go generate ./... and this again", cipher.Title, first)
	return "The first set has no name yet."
}

func writeHeadline(ctx context.Context, result search.Result) error {
	picture, err := webpage.SearchPicture(ctx, &result, 1)
	if err != nil {
		return err
	}
	if err := os.WriteFile(picturePath, picture, 0o666); err != nil {
		return err
	}
	table := report.SearchTable(&result)
	table.Rows = slices.Delete(table.Rows, headlineRows, len(result.Recommended))
	return markers.Replace("README.md", "tables", "headline", report.Document{table}.Markdown())
}
