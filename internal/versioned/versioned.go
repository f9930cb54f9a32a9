// Package versioned reads JSON files that carry their format's number in "version".
package versioned

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// Decode fills value from a file of format 1 to newest. A byte-order mark is ignored.
func Decode[T any](data []byte, newest int, value *T) error {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	// The version is read alone, as a newer format may give other fields other types.
	var head struct {
		Version int `json:"version"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return fmt.Errorf("%w: it is not a JSON object in UTF-8 with a version: %w", ErrForeign, err)
	}
	switch {
	case head.Version < 1:
		return fmt.Errorf("%w: it has no format version", ErrForeign)
	case head.Version > newest:
		return fmt.Errorf("format %d is newer than format %d, which this drtsearch reads; upgrade drtsearch", head.Version, newest)
	}
	return json.Unmarshal(data, value)
}

// ErrForeign is wrapped by the error for a file with no version to read.
var ErrForeign = errors.New("drtsearch did not write this file")
