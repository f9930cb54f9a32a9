//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/drtsearch/drtsearch/internal/needs"
)

func TestShardsMergeToOneMachinesResult(t *testing.T) {
	each(t, allJobs, func(t *testing.T, j *job) {
		// The shards stand for unlike machines.
		var dirs []string
		for i, backEnd := range []string{"avx2", "avx512"} {
			dir := t.TempDir()
			cmd := j.command(t, dir, "--shard", fmt.Sprintf("%d/2", i+1), "--jobs", fmt.Sprint(i+1))
			cmd.Env = append(os.Environ(), "DRTSEARCH_CPU="+backEnd)
			output(t, cmd)
			if got, all := recordCount(dir), recordCount(j.reference(t).dir); got == 0 || got >= all {
				t.Errorf("shard %d computed %d of %d units", i+1, got, all)
			}
			dirs = append(dirs, dir)
		}

		merged := t.TempDir()
		got := output(t, drtsearch(t, "merge", dirs[1], dirs[0], "--format", "json", "--out", merged))
		sameText(t, "the output", got, j.reference(t).stdout)
		j.checkFiles(t, merged)
	})
}

// TestGNUParallel follows the recipe in docs/clusters.md.
func TestGNUParallel(t *testing.T) {
	parallel, dir := needs.Program(t, "parallel"), t.TempDir()
	shard := eval.command(t, filepath.Join(dir, "shard-{}"), "--jobs", "1", "--shard", "{}/4")
	cmd := exec.Command(parallel, slices.Concat([]string{"--quote"}, shard.Args, []string{":::", "1", "2", "3", "4"})...)
	cmd.Env = append(os.Environ(), "PARALLEL_HOME="+t.TempDir())
	output(t, cmd)
	sameText(t, "the output", output(t, drtsearch(t, "merge", dir, "--format", "json")), eval.reference(t).stdout)
}
