package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/shell"
)

// Jobs holds Slurm's job numbers. Array is empty if only the merge was left.
type Jobs struct {
	Array, Merge string
}

// Script returns shell commands that do what Submit does.
func (p Plan) Script() string {
	lines := []string{"set -e", shell.Join("mkdir", "-p", p.LogDir())}
	merge := "sbatch " + shell.Join(p.mergeArgs()...)
	if len(p.Unfinished) > 0 {
		lines = append(lines, "array=$(sbatch "+shell.Join(p.arrayArgs()...)+")")
		merge += " " + dependency + `"${array%%;*}"`
	}
	return strings.Join(append(lines, merge), "\n") + "\n"
}

// Submit queues the plan's jobs, unless jobs for its folder are still queued or running.
func (p Plan) Submit(ctx context.Context) (Jobs, error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return Jobs{}, errors.New("sbatch is not on the PATH; submit from a Slurm login node, or see the commands with --dry-run")
	}
	queued, err := call(ctx, "squeue", "--noheader", "--format=%i", "--name="+p.jobName())
	if err != nil {
		return Jobs{}, err
	}
	if queued != "" {
		return Jobs{}, fmt.Errorf("jobs for %s are still queued or running; wait for them, or end them with: scancel --name=%s", p.Dir, p.jobName())
	}
	// Slurm fails a job, with no message anywhere, if the folder of its log is missing.
	if err := os.MkdirAll(p.LogDir(), 0o777); err != nil {
		return Jobs{}, err
	}

	var jobs Jobs
	merge := p.mergeArgs()
	if len(p.Unfinished) > 0 {
		if jobs.Array, err = sbatch(ctx, p.arrayArgs()); err != nil {
			return Jobs{}, err
		}
		merge = append(merge, dependency+jobs.Array)
	}
	if jobs.Merge, err = sbatch(ctx, merge); err != nil && jobs.Array != "" {
		err = fmt.Errorf("the shards are queued as job %s, but their merge is not; submit again when they end: %w", jobs.Array, err)
	}
	return jobs, err
}

// With --parsable, sbatch prints the job's number and perhaps ";cluster". Some
// sites print a banner before it.
var jobLine = regexp.MustCompile(`(?m)^(\d+)(;\S*)?$`)

func sbatch(ctx context.Context, args []string) (job string, err error) {
	out, err := call(ctx, "sbatch", args...)
	if err != nil {
		if strings.Contains(err.Error(), "Invalid job array specification") {
			err = fmt.Errorf("%w\n--shards must be under the cluster's MaxArraySize; see: scontrol show config", err)
		}
		return "", err
	}
	match := jobLine.FindStringSubmatch(out)
	if match == nil {
		return "", fmt.Errorf("sbatch printed no job number: %q", out)
	}
	return match[1], nil
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	out, err := exec.CommandContext(ctx, program, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(string(exit.Stderr)))
	}
	return strings.TrimSpace(string(out)), err
}
