package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/searchreport"
	"github.com/drtsearch/drtsearch/cmd/internal/tools/markers"
	"github.com/drtsearch/drtsearch/search"
)

const (
	tableSamples = 1 << 22
	// The README shows this cipher's first rows, and its heat maps.
	headlineCipher = "salsa20"
	headlineRows   = 3
	picturePath    = "docs/salsa20-heat-maps.png"
)

// longSearch returns the sweep behind a cipher's table, and its folder's name.
func longSearch(ctx context.Context, cipher *ciphers.Cipher) (name string, config search.Config, err error) {
	config = sweepConfig(cipher)
	switch cipher.Name {
	case "rabbit":
		// Every DRT in the key setup fails the check on two-bit key differences.
		config.Fix = "4=r16"
	case "hc128":
		config.Fix, err = bestUpdates(ctx, cipher)
	default:
		return cipher.Name + "-sweep", config, nil
	}
	return cipher.Name + "-fixed-sweep", config, err
}

// bestUpdates sweeps HC-128's g1, and fixes g1 at the best choice and g2 at the second best.
func bestUpdates(ctx context.Context, hc128 *ciphers.Cipher) (string, error) {
	const g1, g2 = 4, 7 // their first sites
	original, _ := hc128.Set(string(search.Original))
	config := sweepConfig(hc128)
	config.Fix = fmt.Sprintf("%v,*,*,*,%v", original[:g1], original[g2:])
	sweep, err := journalled(ctx, "hc128-g1-sweep", config, search.Select)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("*,*,*,*,%v,%v", sweep.Candidates[0].Params[g1:g2], sweep.Candidates[1].Params[g1:g2]), nil
}

func writeRecommended(ctx context.Context, chosen []*ciphers.Cipher) error {
	for _, cipher := range chosen {
		name, config, err := longSearch(ctx, cipher)
		if err != nil {
			return err
		}
		result, err := journalled(ctx, name, config, search.Run)
		if err != nil {
			return err
		}
		doc := slices.Concat(render.Document{searchreport.Command(result)}, searchreport.Tables(result),
			render.Document{render.Paragraph(searchreport.Findings(result)), namesOf(cipher, result)})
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
func namesOf(cipher *ciphers.Cipher, result *search.Result) render.Paragraph {
	first := result.Recommended[0].Params
	for _, set := range cipher.Named() {
		if slices.Equal(set.Params, first) {
			return render.Paragraph(fmt.Sprintf("The first set has the permanent name %s.", set.Name))
		}
	}
	log.Printf("%s: to ship %v, add it to gen/spec/sets.go under a new name, then run go generate ./... and this again", cipher.Title, first)
	return "The first set has no name yet."
}

func writeHeadline(ctx context.Context, result search.Result) error {
	picture, err := searchreport.Picture(ctx, &result, 1)
	if err != nil {
		return err
	}
	if err := os.WriteFile(picturePath, picture, 0o666); err != nil {
		return err
	}
	table := searchreport.Table(&result)
	table.Rows = slices.Delete(table.Rows, headlineRows, len(result.Recommended))
	return markers.Replace("README.md", "tables", "headline", render.Document{table}.Markdown())
}
