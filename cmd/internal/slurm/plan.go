// Package slurm submits the shards of a run to Slurm, as a job array and a merge
// that waits for it. Slurm does all the scheduling, and the journal all the
// remembering.
package slurm

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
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

	// Experiment is what Args give. Folders from an
	// earlier submission must agree with it.
	Experiment journal.Experiment

	// Design, if set, is the text of the design file that Args name. The tasks get a copy, so that its author can go on editing.
	Design string

	CPUs       int      // for each task, and for the merge
	MaxRunning int      // tasks at once; 0 leaves it to Slurm
	Options    []string // passed to sbatch for both jobs
}

// MergedDir is where the result appears.
func (s Submission) MergedDir() string { return filepath.Join(s.Dir, "merged") }

// LogDir holds what the tasks and the merge print.
func (s Submission) LogDir() string { return filepath.Join(s.Dir, "logs") }

func (s Submission) shardDir(index int) string {
	return filepath.Join(s.Dir, ShardPrefix+strconv.Itoa(index))
}

// Begun returns the experiment of the shards that dir already has, which is zero if it has none.
func Begun(dir string) journal.Experiment {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if begun, err := journal.Inspect(filepath.Join(dir, entry.Name())); err == nil {
			return begun.Experiment
		}
	}
	return journal.Experiment{}
}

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
	merged, err := journal.Finished(s.MergedDir(), s.Experiment, journal.Shard{})
	if err != nil || merged {
		return Plan{Submission: s, Merged: merged}, err
	}
	plan := Plan{Submission: s}
	for i := 1; i <= s.Shards; i++ {
		done, err := journal.Finished(s.shardDir(i), s.Experiment, journal.Shard{Index: i, Count: s.Shards})
		if err != nil {
			return Plan{}, err
		}
		if !done {
			plan.Unfinished = append(plan.Unfinished, i)
		}
	}
	return plan, nil
}

// arrayArgs returns sbatch's arguments for the unfinished shards.
func (p Plan) arrayArgs() []string {
	tasks := render.Ranges(p.Unfinished)
	if p.MaxRunning > 0 {
		tasks += "%" + strconv.Itoa(p.MaxRunning)
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	// Naming the method keeps the shards alike if the program is upgraded while they wait.
	command := fmt.Sprintf("%s --shard %s/%d --out %s%s --method-version %d", shell.Join(append([]string{p.Program}, p.Args...)...),
		task, p.Shards, shell.Quote(filepath.Join(p.Dir, ShardPrefix)), task, p.Experiment.Method)
	return append(p.jobArgs(p.optionsWithout("wait"), ShardPrefix+"%a.log", command), "--array="+tasks)
}

// mergeArgs returns sbatch's arguments for the merge, less its dependency and its cluster if it follows an array.
func (p Plan) mergeArgs() []string {
	options := p.Options
	if len(p.Unfinished) > 0 {
		options = p.optionsWithout("dependency", "clusters")
	}
	return p.jobArgs(options, "merge.log", shell.Join(p.Program, "merge", p.Dir, "--out", p.MergedDir(), "--jobs", strconv.Itoa(p.CPUs)))
}

// The merge waits for the tasks to end in any way. With afterok, one failed task
// would strand it for good, even if that task were requeued and then succeeded;
// this way its log names the shards that are unfinished.
const dependency = "--dependency=afterany:"

func (p Plan) jobArgs(options []string, log, command string) []string {
	// Of two options the last wins, so a default is left out where the user has chosen.
	unlessGiven := func(option string, names ...string) []string {
		given := func(other string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, optionName(other)) })
		}
		if slices.ContainsFunc(options, given) {
			return nil
		}
		return []string{option}
	}
	return slices.Concat(options,
		[]string{"--parsable", "--job-name=" + p.jobNames()[0], "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(p.CPUs)},
		unlessGiven("--requeue", "no-requeue"),
		unlessGiven("--output="+filepath.Join(strings.ReplaceAll(p.LogDir(), "%", "%%"), log), "output"),
		unlessGiven("--open-mode=append", "open-mode"),
		// With exec, Slurm's signals reach drtsearch and not a shell above it.
		[]string{"--chdir=" + p.WorkDir, "--wrap=exec " + command})
}
