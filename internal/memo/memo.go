// Package memo keeps the results of finished work, as JSON, in a store such as a journal.
package memo

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
)

// Store returns the value stored under key, or else computes and stores it. A nil Store keeps nothing.
type Store func(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error)

// Key names a record.
type Key struct {
	// Name says what was measured: it has everything that the value depends on.
	Name string
	// Former, if set, is where run folders of format 1 have the same value. It is read, and never written.
	Former string
}

// Get returns the stored value, or computes and stores it. After an error from
// compute nothing is stored, so interrupted work must return one.
//
// T must survive JSON: no NaN, infinity or unexported field. A fresh value is
// returned through JSON too, so that a resumed run cannot differ from an unbroken one.
func Get[T any](store Store, key Key, compute func() (T, error)) (T, error) {
	if store == nil {
		return compute()
	}
	value, found, err := Find[T](store, Key{Former: key.Former})
	if found || err != nil {
		return value, err
	}
	raw, err := store(key.Name, func() (json.RawMessage, error) {
		computed, err := compute()
		if err != nil {
			return nil, err
		}
		return json.Marshal(computed)
	})
	if err != nil {
		return value, err
	}
	return decode[T](key.Name, raw)
}

var errAbsent = errors.New("the record is not stored")

// Find returns the stored value, if there is one.
func Find[T any](store Store, key Key) (value T, found bool, err error) {
	for _, name := range []string{key.Former, key.Name} {
		if store == nil || name == "" {
			continue
		}
		found = true
		raw, err := store(name, func() (json.RawMessage, error) {
			found = false
			return nil, errAbsent
		})
		if !found {
			continue
		}
		if err == nil {
			value, err = decode[T](name, raw)
		}
		return value, true, err
	}
	return value, false, nil
}

func decode[T any](name string, raw json.RawMessage) (value T, err error) {
	if err := json.Unmarshal(raw, &value); err != nil {
		return value, fmt.Errorf("the stored record %q cannot be read: %w", name, err)
	}
	return value, nil
}

// Digest stands in a key for a list that is too long to spell out.
func Digest[T any](items []T) string {
	sum := sha256.Sum256(fmt.Append(nil, items))
	return hex.EncodeToString(sum[:12])
}
