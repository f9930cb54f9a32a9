package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/robustio"

	"github.com/drtsearch/drtsearch/internal/versioned"
)

// Format is the version of the folder's layout. Folders of every earlier format
// are read, and keep their format. What the records mean is a matter of the method.
const Format = 2

const toolName = "drtsearch"

// Kind is the command that a run belongs to.
type Kind string

// Experiment is everything that a run's results depend on.
type Experiment struct {
	Kind Kind `json:"kind"`
	// Method is the version, from 1, of the way in which the command computes its results.
	Method int `json:"method"`
	// Settings are compared as JSON, so they leave out whatever does not affect results.
	Settings json.RawMessage `json:"settings"`
}

// NewExperiment encodes the settings.
func NewExperiment[S any](kind Kind, method int, settings S) (Experiment, error) {
	raw, err := json.Marshal(settings)
	return Experiment{kind, method, raw}, err
}

// ErrNoRun is wrapped by the error for a folder that is absent or has no manifest.
var ErrNoRun = errors.New("no drtsearch run")

// Manifest says what a run folder holds.
type Manifest struct {
	Format      int    `json:"version"`
	Tool        string `json:"tool"`
	ToolVersion string `json:"tool_version"`
	Experiment
	Shard    Shard `json:"shard"`
	Finished bool  `json:"finished"`
	// JournalBytes is the journal's length at the finish. It exposes a copy
	// that was cut short.
	JournalBytes int64 `json:"journal_bytes,omitempty"`
}

// Inspect reads a folder's manifest. It takes no lock and changes nothing.
func Inspect(dir string) (Manifest, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return Manifest{}, fmt.Errorf("%s is a file; a run is a folder, the one given to --out", dir)
	}
	path := filepath.Join(dir, manifestName)
	data, err := robustio.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, fmt.Errorf("%w in %s: %s is missing", ErrNoRun, dir, manifestName)
	}
	if err != nil {
		return Manifest{}, err
	}
	m, err := parseManifest(data)
	if err != nil {
		return Manifest{}, fmt.Errorf("%s: %w", path, err)
	}
	if info, err := os.Stat(filepath.Join(dir, journalName)); err != nil || info.Size() < m.JournalBytes {
		m.Finished = false
	}
	return m, nil
}

func parseManifest(data []byte) (Manifest, error) {
	var m Manifest
	err := versioned.Decode(data, Format, &m)
	if m.Format == 1 {
		m.Method = 1
	}
	switch {
	case errors.Is(err, versioned.ErrForeign) || err == nil && m.Tool != toolName:
		return Manifest{}, errors.Join(errors.New("not a drtsearch manifest"), err)
	case err != nil:
		return Manifest{}, err
	case m.Kind == "" || m.Method < 1 || !m.Shard.valid() || m.Settings == nil:
		return Manifest{}, errors.New("damaged manifest: it needs a kind, a method, a valid shard and settings")
	}
	return m, nil
}

func (m Manifest) write(dir string) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return writeAtomic(dir, manifestName, append(data, '\n'))
}

// differences lists how e departs from other.
func (e Experiment) differences(other Experiment) string {
	if e.Kind != other.Kind {
		return fmt.Sprintf("the command is %s, not %s", e.Kind, other.Kind)
	}
	if e.Method != other.Method {
		return fmt.Sprintf("--method-version is %d, not %d", e.Method, other.Method)
	}
	return strings.Join(differingFields("", e.Settings, other.Settings), "; ")
}

// differingFields compares JSON as text, because 64-bit seeds do not survive float64.
func differingFields(path string, have, want json.RawMessage) []string {
	var haveFields, wantFields map[string]json.RawMessage
	if json.Unmarshal(have, &haveFields) != nil || json.Unmarshal(want, &wantFields) != nil || haveFields == nil || wantFields == nil {
		if oneLine(have) == oneLine(want) {
			return nil
		}
		if path == "" {
			path = "the setting"
		}
		const longest = 200 // A design is a whole file.
		if max(len(have), len(want)) > longest && have != nil && want != nil {
			return []string{"the " + strings.TrimPrefix(path, ".") + " is not the same"}
		}
		return []string{fmt.Sprintf("%s is %.200s, not %.200s", strings.TrimPrefix(path, "."), oneLine(have), oneLine(want))}
	}
	all := maps.Clone(haveFields)
	maps.Copy(all, wantFields)
	var found []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		found = append(found, differingFields(path+"."+name, haveFields[name], wantFields[name])...)
	}
	return found
}

func oneLine(value json.RawMessage) string {
	var line bytes.Buffer
	if json.Compact(&line, value) != nil {
		return "unset"
	}
	return line.String()
}
