package journal

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// Merge joins finished shards, given in any order, into a whole run. With an
// out folder, that run is an ordinary one there and no longer needs the shards.
// With out empty it only reads them, and nothing is written. A single whole run
// merges to itself, which is how to read one.
func Merge(ctx context.Context, dirs []string, out string) (*Run, error) {
	parts, err := inspectShards(dirs)
	if err != nil {
		return nil, err
	}
	index := map[string]location{}
	for _, p := range parts {
		if err := p.addTo(index); err != nil {
			return nil, err
		}
	}

	if out == "" {
		return &Run{manifest: newManifest(parts[0].Experiment, Shard{}), index: index}, nil
	}
	r, err := Open(ctx, out, parts[0].Experiment, Shard{})
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(index)) {
		rec, err := index[key].read()
		if err == nil {
			err = r.add(rec)
		}
		if err != nil {
			return nil, errors.Join(err, r.Close())
		}
	}
	return r, nil
}

type part struct {
	Manifest
	dir string
}

// inspectShards returns one full set of shards in order, or names all that is wrong.
func inspectShards(dirs []string) ([]part, error) {
	if len(dirs) == 0 {
		return nil, errors.New("no folder to merge")
	}
	var parts []part
	var problems []string
	for _, dir := range dirs {
		m, err := Inspect(dir)
		if err != nil {
			problems = append(problems, err.Error())
			continue
		}
		parts = append(parts, part{m, dir})
	}
	problems = append(problems, checkSet(parts)...)
	switch len(problems) {
	case 0:
		slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(a.Shard.Index, b.Shard.Index) })
		return parts, nil
	case 1:
		return nil, errors.New(problems[0])
	}
	return nil, fmt.Errorf("these folders are not one finished run:\n  %s", strings.Join(problems, "\n  "))
}

func checkSet(parts []part) (problems []string) {
	if len(parts) == 0 {
		return nil
	}
	first := parts[0]
	seen := map[int]string{}
	for _, p := range parts {
		if diff := p.mismatch(first); diff != "" {
			problems = append(problems, fmt.Sprintf("mismatched: %s does not belong with %s (%s)", p.dir, first.dir, diff))
			continue
		}
		if other, ok := seen[p.Shard.Index]; ok {
			problems = append(problems, fmt.Sprintf("duplicate: %s is in both %s and %s", p.Shard.describe(), other, p.dir))
			continue
		}
		seen[p.Shard.Index] = p.dir
		if !p.Finished {
			problems = append(problems, p.unfinished().Error())
		}
	}
	var missing []int
	for i := 1; i <= first.Shard.Count; i++ {
		if _, ok := seen[i]; !ok {
			missing = append(missing, i)
		}
	}
	if len(missing) > 0 {
		problems = append(problems, fmt.Sprintf("missing: shard %s of %d", render.Ranges(missing), first.Shard.Count))
	}
	return problems
}

func (p part) mismatch(other part) string {
	switch diff := p.differences(other.Experiment); {
	case diff != "":
		return diff
	case p.Shard.Count != other.Shard.Count:
		return fmt.Sprintf("the number of shards is %d, not %d", p.Shard.Count, other.Shard.Count)
	}
	return ""
}

func (p part) unfinished() error {
	return fmt.Errorf("unfinished: %s in %s; run its command again to complete it", p.Shard.describe(), p.dir)
}

// addTo indexes the shard's records. Units that several shards compute must
// agree, which checks the machines against each other.
func (p part) addTo(index map[string]location) error {
	end, _, err := scanRun(p.dir, p.Manifest, func(rec record, at location) error {
		earlier, ok := index[rec.Key]
		if !ok {
			index[rec.Key] = at
			return nil
		}
		other, err := earlier.read()
		if err == nil && !bytes.Equal(other.Value, rec.Value) {
			err = fmt.Errorf("mismatched: %s and %s have different results for %q", earlier.path, at.path, rec.Key)
		}
		return err
	})
	if err == nil && end < p.JournalBytes {
		return p.unfinished()
	}
	return err
}
