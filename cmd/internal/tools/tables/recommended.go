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
	// The README shows this cipher's table, and its heat maps.
	headlineCipher = "salsa20"
	picturePath    = "docs/salsa20-heat-maps.png"
)

// defaultSearch is what the command does with no other flag than the cipher. Its folder can be that command's --out.
func defaultSearch(ctx context.Context, cipher *ciphers.Cipher) (*search.Result, error) {
	config := search.DefaultConfig(cipher)
	config.Specialize = search.SpecializeFinalists
	return journalled(ctx, cipher.Name, config, search.Run)
}

func writeRecommended(ctx context.Context, chosen []*ciphers.Cipher) error {
	for _, cipher := range chosen {
		result, err := defaultSearch(ctx, cipher)
		if err != nil {
			return err
		}
		doc := render.Document{render.Paragraph(adviceFor(cipher, result) + " " + searchreport.Evidence(result)), searchreport.Table(result)}
		if err := markers.Replace("docs/recommended.md", "tables", cipher.Name, doc.Markdown()); err != nil {
			return err
		}
		if cipher.Name == headlineCipher {
			if err := writeHeadline(ctx, result); err != nil {
				return err
			}
		}
	}
	return nil
}

// adviceFor gives the winner's permanent name. Naming a set is a decision, and is left to a maintainer.
func adviceFor(cipher *ciphers.Cipher, result *search.Result) string {
	winner, found := result.Winner()
	if !found {
		return "Keep the original."
	}
	for _, set := range cipher.Named() {
		if slices.Equal(set.Params, winner.Params) {
			if set.Name != cipher.Description().Recommended() {
				log.Printf("%s: %s is the best set, but gen/spec/sets.go recommends another", cipher.Title, set.Name)
			}
			return fmt.Sprintf("The best set found is %v, named %s.", winner.Params, set.Name)
		}
	}
	log.Printf("%s: to ship %v, add it to gen/spec/sets.go under a new name, then run go generate ./... and this again", cipher.Title, winner.Params)
	return fmt.Sprintf("The best set found is %v.", winner.Params)
}

func writeHeadline(ctx context.Context, result *search.Result) error {
	picture, err := searchreport.Picture(ctx, result, 1)
	if err != nil {
		return err
	}
	if err := os.WriteFile(picturePath, picture, 0o666); err != nil {
		return err
	}
	return markers.Replace("README.md", "tables", "headline", render.Document{searchreport.Table(result)}.Markdown())
}
