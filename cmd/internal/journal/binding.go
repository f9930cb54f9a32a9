package journal

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// bindingKey holds the experiment that a journal was begun for. Unlike the
// manifest it has a checksum, so an edit of the settings cannot relabel old figures.
const bindingKey = "experiment"

// scanRun is scan for the journal in dir, which must belong to the manifest. It visits only the units.
func scanRun(dir string, m Manifest, visit func(record, location) error) (end int64, bound bool, err error) {
	check := func(file string, begun Experiment) error {
		if diff := m.differences(begun); diff != "" {
			return fmt.Errorf("%s does not match the %s beside it (in the manifest, %s); undo the change, or give --out another folder",
				filepath.Join(dir, manifestName), file, diff)
		}
		return nil
	}
	// Format 1 has no binding, but its result repeats the settings.
	if m.Format == 1 {
		var begun Experiment
		if data, err := os.ReadFile(filepath.Join(dir, ResultsName)); err == nil && json.Unmarshal(data, &begun) == nil && begun.Settings != nil {
			if err := check(ResultsName, Experiment{m.Kind, m.Method, begun.Settings}); err != nil {
				return 0, false, err
			}
		}
	}
	end, err = scan(filepath.Join(dir, journalName), func(rec record, at location) error {
		if rec.Key != bindingKey {
			return visit(rec, at)
		}
		var begun Experiment
		bound = true
		if err := json.Unmarshal(rec.Value, &begun); err != nil {
			return err
		}
		return check(journalName, begun)
	})
	return end, bound, err
}

func (r *Run) bind() error {
	value, err := json.Marshal(r.manifest.Experiment)
	if err != nil {
		return err
	}
	return r.add(record{bindingKey, value})
}
