package search

import (
	"encoding/json"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/must"
)

// smallConfig is a whole search in a fraction of a second.
func smallConfig() Config {
	c := DefaultConfig(must.Get(ciphers.Lookup("chacha")))
	c.Islands, c.Population, c.Generations, c.Finalists, c.Samples = 2, 4, 3, 2, 1024
	c.Checks, c.Attacks, c.Control, c.TrailEffort = false, false, false, 0
	return c
}

func asJSON[T any](value T) string { return string(must.Get(json.MarshalIndent(value, "", " "))) }
