package journal

import (
	"encoding/json"
	"fmt"
	"time"
)

// Memo returns the unit's result from the journal, or computes and records it.
// An error from compute is returned and nothing is recorded, so an interrupted
// unit must return one.
//
// T must survive JSON: no NaN, infinity or unexported field. A fresh result is
// returned through JSON too, so that a resumed run cannot differ from an
// unbroken one.
func Memo[T any](r *Run, key string, compute func() (T, error)) (T, error) {
	if r == nil {
		return compute()
	}
	var result T
	rec, err := r.obtain(key, func() (json.RawMessage, error) {
		value, err := compute()
		if err != nil {
			return nil, err
		}
		return json.Marshal(value)
	})
	if err != nil {
		return result, err
	}
	if err := json.Unmarshal(rec.Value, &result); err != nil {
		return result, fmt.Errorf("journal record %q: %w", key, err)
	}
	return result, nil
}

// Has reports whether the unit is in the journal.
func (r *Run) Has(key string) bool {
	if r == nil {
		return false
	}
	_, ok := r.locate(key)
	return ok
}

// Len returns the number of units in the journal.
func (r *Run) Len() int {
	if r == nil {
		return 0
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.index)
}

func (r *Run) locate(key string) (location, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	at, ok := r.index[key]
	return at, ok
}

func (r *Run) obtain(key string, compute func() (json.RawMessage, error)) (record, error) {
	if at, ok := r.locate(key); ok {
		return at.read()
	}
	value, err := compute()
	if err != nil {
		return record{}, err
	}
	rec := record{key, value}
	return rec, r.add(rec)
}

func (r *Run) add(rec record) error {
	if r.dir == "" {
		return nil
	}
	line, err := rec.encode()
	if err != nil {
		return err
	}
	syncDue, err := r.appendLine(rec.Key, line)
	if err != nil || !syncDue {
		return err
	}
	return r.sync() // Outside the lock, so that other workers do not wait for the disk.
}

func (r *Run) appendLine(key string, line []byte) (syncDue bool, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, ok := r.index[key]; ok {
		return false, nil
	}
	// Whatever a failed write leaves lies past r.end, where the next write or
	// the next Open removes it.
	if _, err := r.file.WriteAt(line, r.end); err != nil {
		return false, writeError(r.file.Name(), err)
	}
	r.index[key] = location{r.file.Name(), r.end, len(line)}
	r.end += int64(len(line))
	if time.Since(r.synced) < syncInterval {
		return false, nil
	}
	r.synced = time.Now()
	return true, nil
}
