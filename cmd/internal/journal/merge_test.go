package journal

import (
	"errors"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func TestEachUnitHasOneOwner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count, unit := rapid.IntRange(1, 50).Draw(t, "count"), rapid.IntMin(0).Draw(t, "unit")
		owners := 0
		for i := 1; i <= count; i++ {
			var s Shard
			if err := s.Set(Shard{i, count}.String()); err != nil {
				t.Fatal(err)
			}
			if s.Owns(unit) {
				owners++
			}
		}
		if owners != 1 {
			t.Fatalf("%d owners", owners)
		}
	})
}

func TestBadShards(t *testing.T) {
	for _, text := range []string{"", "3", "0/3", "4/3", "-1/3", "0/0", "1/2/3", "a/b", "1/100001"} {
		wantError(t, new(Shard).Set(text), "such as 3/8")
	}
}

func TestMergeLeavesNothingToCompute(t *testing.T) {
	dirs := []string{finished(t, usual, Shard{3, 3}), finished(t, usual, Shard{1, 3}), finished(t, usual, Shard{2, 3})}
	out := t.TempDir()
	for _, target := range []string{"", out, out} {
		r, err := Merge(t.Context(), dirs, target)
		check(t, err)
		diff := r.Manifest().differences(experiment(Search, usual))
		if computed := squares(t, r); diff != "" || !r.Shard().Whole() || computed != 0 {
			t.Errorf("%s; shard %v, computed %d", diff, r.Shard(), computed)
		}
		check(t, errors.Join(r.Finish(), r.Close()))
	}

	for _, dir := range dirs {
		check(t, os.RemoveAll(dir))
	}
	if computed := squares(t, mustOpen(t, out, usual, Shard{})); computed != 0 {
		t.Errorf("the merged folder lacks %d units", computed)
	}
}

func TestMergeNamesEveryProblem(t *testing.T) {
	first, unfinished, newMethod := finished(t, usual, Shard{1, 7}), t.TempDir(), finished(t, usual, Shard{7, 7})
	mustOpen(t, unfinished, usual, Shard{6, 7})
	edit(t, newMethod, manifestName, `"method": 1`, `"method": 2`)
	_, err := Merge(t.Context(), []string{
		first, finished(t, usual, Shard{1, 7}), unfinished, newMethod, t.TempDir(),
		finished(t, settings{"salsa20", 5}, Shard{2, 7}), finished(t, usual, Shard{3, 4}),
	}, "")
	wantError(t, err, "duplicate: shard 1/7 is in both "+first, "unfinished: shard 6/7 in "+unfinished, "--method-version is 2, not 1",
		"no drtsearch run in", "seed is 5, not", "the number of shards is 4, not 7", "missing: shard 2-5,7 of 7")
}

func TestMergeChecksRecords(t *testing.T) {
	dirs := []string{finished(t, usual, Shard{1, 2}), finished(t, usual, Shard{2, 2})}
	for i, dir := range dirs {
		r := mustOpen(t, dir, usual, Shard{i + 1, 2})
		_, err := remember(r, "common", func() (int, error) { return i, nil })
		check(t, errors.Join(err, r.Finish(), r.Close()))
	}
	_, err := Merge(t.Context(), dirs, "")
	wantError(t, err, `different results for "common"`)

	edit(t, dirs[1], journalName, `"common"`, `"commom"`)
	_, err = Merge(t.Context(), dirs, "")
	wantError(t, err, "unfinished: shard 2/2")
}
