// Package slurm submits the shards of a run to Slurm, as a job array and a merge
// that waits for it. Slurm does all the scheduling, and the journal all the
// remembering.
package slurm

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
)

// ShardPrefix and a shard's number name that shard's folder.
const ShardPrefix = "shard-"

// Submission is a run to be spread over a cluster. Its paths are absolute.
type Submission struct {
	Program string   // drtsearch, where the compute nodes see it
	Args    []string // the command, less the --shard and --out that each task adds
	WorkDir string   // what relative paths in Args refer to
	Dir     string   // holds the shards, the logs and the merged run
	Shards  int

	// Experiment has the kind and settings that Args give. Folders from an
	// earlier submission must agree with it.
	Experiment journal.Manifest

	CPUs       int      // for each task, and for the merge
	MaxRunning int      // tasks at once; 0 leaves it to Slurm
	Options    []string // passed to sbatch for both jobs
}

// MergedDir is where the result appears.
func (s Submission) MergedDir() string { return filepath.Join(s.Dir, "merged") }

// LogDir holds what the tasks and the merge print.
func (s Submission) LogDir() string { return filepath.Join(s.Dir, "logs") }

// Plan is what is left to do of a submission.
type Plan struct {
	Submission
	Unfinished []int // shards, counted from 1
	Merged     bool  // the result exists, so there is nothing to submit
}

// Plan looks at the folders. It changes nothing.
func (s Submission) Plan() (Plan, error) {
	if strings.Contains(filepath.ToSlash(s.Dir), `\`) {
		return Plan{}, fmt.Errorf("%s has a backslash, which Slurm drops from the names of logs; give --out another folder", s.Dir)
	}
	if _, err := journal.Inspect(s.Dir); !errors.Is(err, journal.ErrNoRun) {
		if err == nil {
			err = fmt.Errorf("%s holds a run of one machine; give --out another folder", s.Dir)
		}
		return Plan{}, err
	}
	merged, err := s.finished(s.MergedDir(), journal.Shard{})
	if err != nil || merged {
		return Plan{Submission: s, Merged: merged}, err
	}
	plan := Plan{Submission: s}
	for i := 1; i <= s.Shards; i++ {
		done, err := s.finished(filepath.Join(s.Dir, ShardPrefix+strconv.Itoa(i)), journal.Shard{Index: i, Count: s.Shards})
		if err != nil {
			return Plan{}, err
		}
		if !done {
			plan.Unfinished = append(plan.Unfinished, i)
		}
	}
	return plan, nil
}

func (s Submission) finished(dir string, shard journal.Shard) (bool, error) {
	want := s.Experiment
	want.Shard = shard
	return journal.Finished(dir, want)
}

// jobName is the same for every submission to one folder, which is how a later
// one finds the jobs of an earlier one.
func (s Submission) jobName() string {
	sum := sha256.Sum256([]byte(s.Dir))
	return fmt.Sprintf("drtsearch-%x", sum[:6])
}

// arrayArgs returns sbatch's arguments for the unfinished shards.
func (p Plan) arrayArgs() []string {
	tasks := journal.Ranges(p.Unfinished)
	if p.MaxRunning > 0 {
		tasks += "%" + strconv.Itoa(p.MaxRunning)
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	command := fmt.Sprintf("%s --shard %s/%d --out %s%s", shell.Join(append([]string{p.Program}, p.Args...)...),
		task, p.Shards, shell.Quote(filepath.Join(p.Dir, ShardPrefix)), task)
	return append(p.jobArgs(ShardPrefix+"%a.log", command), "--array="+tasks)
}

// mergeArgs returns sbatch's arguments for the merge, less its dependency.
func (p Plan) mergeArgs() []string {
	return p.jobArgs("merge.log", shell.Join(p.Program, "merge", p.Dir, "--out", p.MergedDir(), "--jobs", strconv.Itoa(p.CPUs)))
}

// The merge waits for the tasks to end in any way. With afterok, one failed task
// would strand it for good, even if that task were requeued and then succeeded;
// this way its log names the shards that are unfinished.
const dependency = "--dependency=afterany:"

func (p Plan) jobArgs(log, command string) []string {
	// The user's options come first, as the last of two wins.
	return slices.Concat(p.Options, []string{
		"--parsable",
		"--job-name=" + p.jobName(),
		"--ntasks=1",
		"--cpus-per-task=" + strconv.Itoa(p.CPUs),
		"--requeue",
		"--chdir=" + p.WorkDir,
		"--output=" + filepath.Join(strings.ReplaceAll(p.LogDir(), "%", "%%"), log),
		"--open-mode=append",
		// With exec, Slurm's signals reach drtsearch and not a shell above it.
		"--wrap=exec " + command,
	})
}
