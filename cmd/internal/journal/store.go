package journal

import "encoding/json"

// Store is Memo for callers that do their own encoding.
func (r *Run) Store(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error) {
	return Memo(r, key, compute)
}
