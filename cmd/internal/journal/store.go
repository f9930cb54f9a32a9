package journal

import (
	"encoding/json"
	"time"

	"github.com/drtsearch/drtsearch/internal/memo"
)

// Store returns the journal as a store of finished units. It is nil for a nil run.
func (r *Run) Store() memo.Store {
	if r == nil {
		return nil
	}
	return func(key string, compute func() (json.RawMessage, error)) (json.RawMessage, error) {
		if at, ok := r.locate(key); ok {
			rec, err := at.read()
			return rec.Value, err
		}
		value, err := compute()
		if err != nil {
			return nil, err
		}
		return value, r.add(record{key, value})
	}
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
	if key != bindingKey {
		r.index[key] = location{r.file.Name(), r.end, len(line)}
	}
	r.end += int64(len(line))
	if time.Since(r.synced) < syncInterval {
		return false, nil
	}
	r.synced = time.Now()
	return true, nil
}
