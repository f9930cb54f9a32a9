package search

import (
	"encoding/json"
	"sync"
	"testing"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func cipherAndSet(name, set string) (*ciphers.Cipher, ciphers.Params) {
	cipher := must(ciphers.Lookup(name))
	return cipher, must(cipher.ParseParams(set))
}

// smallConfig is a whole search in a fraction of a second.
func smallConfig() Config {
	c := DefaultConfig(must(ciphers.Lookup("chacha")))
	c.Islands, c.Population, c.Generations, c.Finalists, c.Samples = 2, 4, 3, 2, 1024
	c.Checks, c.Control = false, false
	return c
}

// skipIfSlow spares -short and plain Go the long tests. Their results are the same on every back end.
func skipIfSlow(t *testing.T) {
	t.Helper()
	if testing.Short() || cpu.Active() == cpu.Generic {
		t.Skip("too much computation for -short, or without vector kernels")
	}
}

func asJSON[T any](value T) string { return string(must(json.MarshalIndent(value, "", " "))) }

// memoryStore counts what it had to compute.
type memoryStore struct {
	mu       sync.Mutex
	values   map[string]json.RawMessage
	computed []string
}

func (m *memoryStore) store(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error) {
	m.mu.Lock()
	value, known := m.values[key]
	m.mu.Unlock()
	if known {
		return value, nil
	}
	value, err := compute()
	if err != nil {
		return nil, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil {
		m.values = map[string]json.RawMessage{}
	}
	m.values[key], m.computed = value, append(m.computed, key)
	return value, nil
}
