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
)

// Format is the version of the folder's layout. It also rises when a unit's
// result changes meaning, so that old and new records are never mixed.
const Format = 1

const toolName = "drtsearch"

// Kind is the command that a run belongs to.
type Kind string

// The commands that keep a journal.
const (
	Search Kind = "search"
	Eval   Kind = "eval"
	Paper  Kind = "paper"
)

// ErrNoRun is wrapped by the error for a folder that is absent or has no manifest.
var ErrNoRun = errors.New("no drtsearch run")

// Manifest says what a run folder holds.
type Manifest struct {
	Format      int             `json:"version"`
	Tool        string          `json:"tool"`
	ToolVersion string          `json:"tool_version"`
	Kind        Kind            `json:"kind"`
	Shard       Shard           `json:"shard"`
	Settings    json.RawMessage `json:"settings"`
	Finished    bool            `json:"finished"`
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
	data, err := os.ReadFile(path)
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
	data = bytes.TrimPrefix(data, []byte("\ufeff"))

	// The version is read alone, as a newer format may give other fields other types.
	var head struct {
		Format int    `json:"version"`
		Tool   string `json:"tool"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return Manifest{}, fmt.Errorf("not a drtsearch manifest: %w", err)
	}
	switch {
	case head.Tool != toolName:
		return Manifest{}, errors.New("not a drtsearch manifest")
	case head.Format > Format:
		return Manifest{}, fmt.Errorf("format %d is newer than format %d, which this drtsearch reads; upgrade drtsearch", head.Format, Format)
	case head.Format != Format:
		return Manifest{}, fmt.Errorf("format %d is unknown; this drtsearch reads format %d", head.Format, Format)
	}

	var m Manifest
	if err := json.Unmarshal(data, &m); err != nil {
		return Manifest{}, fmt.Errorf("damaged manifest: %w", err)
	}
	if !slices.Contains([]Kind{Search, Eval, Paper}, m.Kind) || !m.Shard.valid() || m.Settings == nil {
		return Manifest{}, errors.New("damaged manifest: it needs a known kind, a valid shard and settings")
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

// differences lists how the experiment of m departs from that of other, shards aside.
func (m Manifest) differences(other Manifest) string {
	if m.Kind != other.Kind {
		return fmt.Sprintf("the command is %s, not %s", m.Kind, other.Kind)
	}
	return strings.Join(differingFields("", m.Settings, other.Settings), "; ")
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
		return []string{fmt.Sprintf("%s is %s, not %s", strings.TrimPrefix(path, "."), oneLine(have), oneLine(want))}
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
