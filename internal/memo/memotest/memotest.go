// Package memotest is a store in memory, for tests.
package memotest

import (
	"encoding/json"
	"sync"
)

// Memory remembers what it had to compute. The zero value is empty.
type Memory struct {
	mu       sync.Mutex
	Values   map[string]json.RawMessage
	Computed []string
}

// Store is a memo.Store.
func (m *Memory) Store(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error) {
	m.mu.Lock()
	value, known := m.Values[key]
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
	if m.Values == nil {
		m.Values = map[string]json.RawMessage{}
	}
	m.Values[key], m.Computed = value, append(m.Computed, key)
	return value, nil
}
