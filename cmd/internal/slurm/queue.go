package slurm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/shell"
)

// clustersFile lists the clusters to which jobs for a folder were sent, one a line, so
// that a later submission looks there whatever its own options.
const clustersFile = ".drtsearch.clusters"

func (p Plan) recordCluster(cluster string) error {
	if cluster == "" {
		return nil
	}
	file, err := os.OpenFile(filepath.Join(p.Dir, clustersFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, cluster)
	return errors.Join(err, file.Close())
}

// jobNames are the same for every submission to one folder, by whichever link, which is how
// a later one finds the jobs of an earlier one. New jobs get the first.
func (s Submission) jobNames() []string {
	name := func(dir string) string {
		sum := sha256.Sum256([]byte(dir))
		return fmt.Sprintf("drtsearch-%x", sum[:6])
	}
	return slices.Compact([]string{name(withoutLinks(s.Dir)), name(s.Dir)})
}

// withoutLinks resolves the part of an absolute path that exists.
func withoutLinks(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil || filepath.Dir(path) == path {
		return cmp.Or(resolved, path)
	}
	return filepath.Join(withoutLinks(filepath.Dir(path)), filepath.Base(path))
}

// endedStates are those from which a job does not run again by itself.
var endedStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

// With --clusters, squeue prints a line for each cluster in spite of --noheader.
var stateLine = regexp.MustCompile(`(?m)^job (\w+) (\S+)$`)

// checkQueue fails if a job for the folder has not ended, on the local cluster or any that the folder has used.
func (p Plan) checkQueue(ctx context.Context) error {
	used, _ := os.ReadFile(filepath.Join(p.Dir, clustersFile)) // Most folders have none.
	clusters := append(strings.Fields(string(used)), "", p.clusters())
	for _, cluster := range slices.Compact(slices.Sorted(slices.Values(clusters))) {
		var where []string
		if cluster != "" {
			where = []string{"--clusters=" + cluster}
		}
		// Without --all and --states, squeue leaves out hidden partitions and suspended jobs.
		jobs, err := call(ctx, "squeue", append(where, "--all", "--states=all", "--noheader", "--format=job %T %j", "--name="+strings.Join(p.jobNames(), ","))...)
		if err != nil {
			return err
		}
		for _, job := range stateLine.FindAllStringSubmatch(jobs, -1) {
			if !slices.Contains(endedStates, job[1]) {
				return fmt.Errorf("jobs for %s are still queued or running; wait for them, or end them with: scancel %s",
					p.Dir, shell.Join(append(where, "--name="+job[2])...))
			}
		}
	}
	return nil
}
